/* The command that starts a job, with the settings that make each launcher let survivors live. */
#ifndef FTCT_LAUNCHER_H
#define FTCT_LAUNCHER_H

#include "src/launch/argv.h"

/* Starts zeroed. */
typedef struct {
    Argv argv, environment;
    bool is_hydra;
} Launcher;

/* FTCT_BAD_INPUT unless `program` is an executable file, directly or on the PATH. */
ftct_status launcher_check_program(const char *program);

/* Takes the user's command, or the default if that is empty. */
ftct_status launcher_choose(Launcher *launcher, const Argv *named);

/* `mpi_files` is a directory for MPI's own working files, or NULL. */
ftct_status launcher_set_environment(Launcher *launcher, bool named, const char *mpi_files);

/* Adds to `command` what starts `size` ranks of `program`, which will read that invitation. */
ftct_status launcher_command(const Launcher *launcher, int size, const char *invitation_path,
                             const char *const *program, Argv *command);

void launcher_clear(Launcher *launcher);

#endif
