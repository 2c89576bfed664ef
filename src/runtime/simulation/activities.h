/* A graph of timed tasks and of messages, to be replayed. */
#ifndef FTCT_ACTIVITIES_H
#define FTCT_ACTIVITIES_H

#include <stddef.h>
#include <stdint.h>

#include "ftct/status.h"

/* Activities and successors are numbered from 1, and 0 stands for none. */
typedef uint32_t ActivityId;

/* A rank takes the ready task that comes first here. */
typedef enum {
    URGENCY_SHARED,
    URGENCY_OWN_SUM,
    URGENCY_STARTED_GRID,
    URGENCY_NEW_GRID,
    URGENCY_COUNT
} Urgency;

typedef struct {
    int rank, receiver; /* of a message; -1 for a task */
    Urgency urgency;
    uint32_t awaited, first_successor;
    ActivityId next; /* in a queue of the replay */
    double amount;   /* seconds of a task, or bytes of a message */
} Activity;

typedef struct {
    ActivityId activity;
    uint32_t next;
} Successor;

/* After a failure, which `status` keeps, nothing more is added. */
typedef struct {
    int ranks;
    size_t count, capacity;
    Activity *items;
    size_t successor_count, successor_capacity;
    Successor *successors;
    ftct_status status;
} Activities;

ActivityId activities_add_task(Activities *graph, int rank, Urgency urgency, double seconds);
ActivityId activities_add_message(Activities *graph, int from, int to, double bytes);

/* Makes `later` wait for `earlier`, unless either is 0. */
void activities_order(Activities *graph, ActivityId earlier, ActivityId later);

void activities_clear(Activities *graph);

#endif
