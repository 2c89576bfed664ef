/* A record of tasks, as text: events for Perfetto, and nodes and edges for Graphviz. Its callers
 * hold the graph's lock. Names and labels are ftct's own, and need no escaping. */
#ifndef FTCT_JOURNAL_H
#define FTCT_JOURNAL_H

#include <stdio.h>

#include "ftct/status.h"

/* Text that grows in memory. */
typedef struct {
    FILE *stream; /* NULL while nothing is recorded */
    char *text;
    size_t size;
} Page;

ftct_status page_open(Page *page);

/* Ends the recording, if it has not ended, and leaves the text. */
ftct_status page_close(Page *page);

typedef struct {
    int rank;
    double origin; /* the clock's reading at time 0 of the trace */
    int64_t node_count;
    Page trace, drawing;
} Journal;

void journal_clear(Journal *journal);

typedef struct {
    const char *name, *label;
    int64_t round;
    int attempt, worker;
    double start, end;
    bool failed;
} Event;

void journal_name_rank(Journal *journal, int worker_count);
void journal_event(Journal *journal, const Event *event);

/* Adds a node, and gives its number, from 1. */
int64_t journal_node(Journal *journal, const char *name, const char *label);

/* Node 0 stands for what came before the drawing, and gets no edge. */
void journal_edge(Journal *journal, int64_t from, int64_t to);

/* Joins a node to the message that it sends or receives, which both ranks name alike. */
void journal_message(Journal *journal, int64_t node, bool sends, int peer, int64_t tag);

#endif
