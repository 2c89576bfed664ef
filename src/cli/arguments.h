/* What all commands share: reading flags, printing help, and ending with the right status. */
#ifndef FTCT_ARGUMENTS_H
#define FTCT_ARGUMENTS_H

#include "ftct.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

/* A flag of one command, as against an option of the library. */
typedef struct {
    const char *name;     /* without dashes */
    char letter;          /* for a short form, or 0 */
    const char *argument; /* its placeholder in the help; NULL for a switch */
    const char *help;
    const char **value; /* receives the argument, or "" for a switch */
} Flag;

typedef struct {
    const char *usage; /* such as "run [FILE] [OPTION]..." */
    const char *summary, *examples;
    const Flag *flags;
    size_t flag_count;
    bool takes_options; /* the library's options are flags too, and FILE is a parameter file */
    bool takes_command; /* the arguments after "--" are left in `rest` */
} Command;

typedef struct {
    bool help;             /* --help was given, and the caller should print_help */
    const char *file;      /* the one operand, or NULL */
    ftct_options *options; /* under takes_options: the file, then the flags. The caller frees it */
    char **rest;           /* under takes_command: ends with NULL */
} Arguments;

/* Prints nothing, so that one rank can speak for all. */
ftct_status read_arguments(const Command *command, int argc, char **argv, Arguments *arguments);
void print_help(const Command *command);

/* The same, and then the parameters and defaults of a solver that `options` name. They may be NULL.
 */
void print_help_with_solver(const Command *command, const ftct_options *options);

/* On standard error, for a command that has no run to report them. */
void print_option_notes(ftct_options *options);

/* Lists the keys of a parameter file that are ignored, if any, on standard error. */
void print_ignored(ftct_options *options);

/* Prints the message of a failure if this rank `speaks`, checks that standard output was written,
 * and gives the exit status. */
int exit_status(ftct_status status, bool speaks);

#endif
