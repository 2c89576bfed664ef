#include "src/launch/launcher.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/launch/protocol.h"

static const char hydra_goes_on[] = "-disable-auto-cleanup";

static bool is_executable(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode) && access(path, X_OK) == 0;
}

static bool find_program(const char *program, char path[PATH_MAX])
{
    (void)snprintf(path, PATH_MAX, "%s", program);
    if (strchr(program, '/'))
        return is_executable(path);
    for (const char *at = getenv("PATH"); at; at = strchr(at, ':') ? strchr(at, ':') + 1 : NULL) {
        const int length = (int)strcspn(at, ":");
        (void)snprintf(path, PATH_MAX, "%.*s%s%s", length, at, length ? "/" : "", program);
        if (is_executable(path))
            return true;
    }
    return false;
}

ftct_status launcher_check_program(const char *program)
{
    char path[PATH_MAX];
    if (find_program(program, path))
        return FTCT_OK;
    if (strchr(program, '/'))
        return ftct_fail(FTCT_BAD_INPUT, "%s is not an executable file; check the path", program);
    return ftct_fail(FTCT_BAD_INPUT, "no program '%s' is on the PATH; give its path", program);
}

ftct_status launcher_choose(Launcher *launcher, const Argv *named)
{
    Argv *argv = &launcher->argv;
    for (size_t i = 0; i < named->count; i++) {
        FTCT_TRY(argv_add(argv, "%s", named->items[i]));
        launcher->is_hydra |= strstr(named->items[i], hydra_goes_on) != NULL;
    }
    if (named->count == 0)
        FTCT_TRY(argv_split(argv, FTCT_MPIEXEC));
    char path[PATH_MAX], target[PATH_MAX];
    if (!find_program(argv->items[0], path))
        return ftct_fail(FTCT_BAD_INPUT, "cannot run the launcher '%s'; name one with --launcher",
                         argv->items[0]);
    /* Hydra's other names are links to this one. It has no variable for the flag. */
    if (launcher->is_hydra || !realpath(path, target) ||
        strcmp(basename(target), "mpiexec.hydra") != 0)
        return FTCT_OK;
    launcher->is_hydra = true;
    return argv_add(argv, "%s", hydra_goes_on);
}

typedef struct {
    const char *name, *value;
} Default;

static ftct_status add_defaults(Argv *environment, const Default *defaults, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (defaults[i].value && !getenv(defaults[i].name))
            FTCT_TRY(argv_add(environment, "%s=%s", defaults[i].name, defaults[i].value));
    return FTCT_OK;
}

/* Launchers are set through the environment: that passes through wrapper scripts, means nothing to
 * other launchers, and yields to the user's own flags and variables. */
ftct_status launcher_set_environment(Launcher *launcher, bool named, const char *mpi_files)
{
    const Default always[] = {
        {"OMPI_MCA_orte_enable_recovery", "1"},
        {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
        /* A busy mpirun can see a rank's exit before its MPI_Finalize, and calls that improper. */
        {"OMPI_MCA_orte_allowed_exit_without_sync", "1"},
        /* What a killed mpirun would leave behind goes where it can be found. */
        {"OMPI_MCA_orte_tmpdir_base", mpi_files},
        {"OMPI_MCA_btl_vader_backing_directory", mpi_files},
        /* A step outlives a task and a node. The next does not wait for the cores of the last,
         * which holds them for as long as Slurm hopes to hear from a lost node. */
        {"SLURM_KILL_BAD_EXIT", "0"},
        {"SLURM_NO_KILL", "set"},
        {"SLURM_OVERLAP", "1"},
    };
    /* Who names no launcher wants the ranks asked for, whatever the user and the core count. */
    const Default unnamed[] = {
        {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
        {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
        {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
        {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
    };
    for (char **entry = environ; *entry; entry++)
        FTCT_TRY(argv_add(&launcher->environment, "%s", *entry));
    FTCT_TRY(add_defaults(&launcher->environment, always, COUNT_OF(always)));
    return add_defaults(&launcher->environment, unnamed, named ? 0 : COUNT_OF(unnamed));
}

ftct_status launcher_command(const Launcher *launcher, int size, const char *invitation_path,
                             const char *const *program, Argv *command)
{
    /* Hydra kills a host's other ranks when one dies by a signal, so it must see only a shell that
     * ends well. It also tells the survivors by SIGUSR1, which would end that shell. */
    static const char *const shell[] = {"sh", "-c", "trap '' USR1; \"$@\"; exit 0", "sh", NULL};
    for (size_t i = 0; i < launcher->argv.count; i++)
        FTCT_TRY(argv_add(command, "%s", launcher->argv.items[i]));
    FTCT_TRY(argv_add(command, "-n"));
    FTCT_TRY(argv_add(command, "%d", size));
    if (launcher->is_hydra)
        FTCT_TRY(argv_add_all(command, shell));
    FTCT_TRY(argv_add(command, "env"));
    FTCT_TRY(argv_add(command, LINK_VARIABLE "=%s", invitation_path));
    if (strchr(program[0], '=')) /* env would take it for a variable */
        FTCT_TRY(argv_add_all(command, (const char *[]){"nice", "-n", "0", NULL}));
    return argv_add_all(command, program);
}

void launcher_clear(Launcher *launcher)
{
    argv_clear(&launcher->argv);
    argv_clear(&launcher->environment);
}
