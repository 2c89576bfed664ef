#ifndef FTCT_SUMMARY_H
#define FTCT_SUMMARY_H

#include "ftct.h"

/* Prints the notes of a run on standard error. */
ftct_status print_notes(ftct_run *run);

/* Prints the report of a run, as JSON or for people to read. */
ftct_status print_report(ftct_run *run, bool as_json);

#endif
