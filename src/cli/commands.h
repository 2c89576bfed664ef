/* The commands. Each takes its own name as argv[0], and returns the exit status. */
#ifndef FTCT_COMMANDS_H
#define FTCT_COMMANDS_H

int command_run(int argc, char **argv);
int command_scheme(int argc, char **argv);
int command_launch(int argc, char **argv);
int command_study(int argc, char **argv);
int command_eval(int argc, char **argv);
int command_bench(int argc, char **argv);

#endif
