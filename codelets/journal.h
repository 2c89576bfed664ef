/* A record of tasks, as text: events for Perfetto, and nodes and edges for Graphviz. Each worker
 * writes its events to a page of its own. Who adds to the drawing holds the graph's lock. Names and
 * labels are ftct's own, and need no escaping. */
#ifndef FTCT_JOURNAL_H
#define FTCT_JOURNAL_H

#include <stdatomic.h>
#include <stdio.h>

#include "ftct/status.h"

/* Text that grows in memory. */
typedef struct {
    FILE *stream; /* NULL while nothing is recorded */
    char *text;
    size_t size;
} Page;

typedef struct {
    int rank, trace_count;
    double origin; /* the clock's reading at time 0 of the trace */
    Page *traces;  /* one a worker; NULL while none is recorded */
    Page trace;    /* all of them, once the trace has ended */

    atomic_bool draws; /* may be read without the lock */
    int64_t node_count;
    Page drawing;
} Journal;

void journal_clear(Journal *journal);

/* No task may be pending at either end of a trace. Ending what has ended does nothing. */
ftct_status journal_begin_trace(Journal *journal, int worker_count, double now);
ftct_status journal_end_trace(Journal *journal);

ftct_status journal_begin_drawing(Journal *journal);
ftct_status journal_end_drawing(Journal *journal);

typedef struct {
    const char *name, *label;
    int64_t round;
    int attempt, worker;
    double start, end;
    bool failed;
} Event;

void journal_event(Journal *journal, const Event *event);

/* Adds a node, and gives its number, from 1. */
int64_t journal_node(Journal *journal, const char *name, const char *label);

/* Node 0 stands for what came before the drawing, and gets no edge. */
void journal_edge(Journal *journal, int64_t from, int64_t to);

/* Joins a node to the message that it sends or receives, which both ranks name alike. */
void journal_message(Journal *journal, int64_t node, bool sends, int peer, int64_t tag);

#endif
