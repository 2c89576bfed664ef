/* Finding the solver that the options name. */
#include <string.h>
#include <strings.h>

#include "src/base/base.h"
#include "src/solvers/activity.h"
#include "src/solvers/advection.h"
#include "src/solvers/plugin_file.h"
#include "src/solvers/sleep.h"
#include "src/solvers/solver.h"

typedef ftct_status Definition(ftct_options *options, ftct_solver *solver);

static ftct_status define_plugin(const char *path, ftct_options *options, ftct_solver *solver)
{
    FTCT_TRY(plugin_file_open(path, "solver", &solver->plugin));
    Definition *define = (Definition *)plugin_file_function(solver->plugin, "ftct_plugin");
    if (!define)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is no ftct plugin; define ftct_plugin in it, as ftct.h declares it",
                         path);

    ftct_fail(FTCT_OK, "the plugin %s refused its options, and gave no reason", path);
    return define(options, solver);
}

static ftct_status define_solver(ftct_options *options, ftct_solver *solver)
{
    const char *name = ftct_options_get(options, "solver");
    if (!name || strcasecmp(name, "lax-wendroff") == 0)
        return lax_wendroff_define(options, solver);
    if (strcasecmp(name, "upwind") == 0)
        return upwind_define(options, solver);
    if (strcasecmp(name, "sleep") == 0)
        return sleep_define(options, solver);
    if (plugin_file_is_named(name)) {
        ftct_solver_set_name(solver, basename(name));
        activity_begin(solver->name, "ftct_plugin", NULL, 0);
        const ftct_status status = define_plugin(name, options, solver);
        activity_end();
        return status;
    }
    return ftct_fail(
        FTCT_BAD_INPUT,
        "unknown solver '%s'; use lax-wendroff, upwind, sleep, or a plugin such as ./mine.so",
        name);
}

ftct_status ftct_solver_load(ftct_options *options, ftct_solver **solver)
{
    FTCT_TRY(ftct_solver_create(solver));
    const ftct_status status = define_solver(options, *solver);
    if (status != FTCT_OK) {
        ftct_solver_free(*solver);
        *solver = NULL;
    }
    return status;
}
