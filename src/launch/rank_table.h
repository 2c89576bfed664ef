/* The supervisor's ends of the links, and what it has heard of each rank of a job. */
#ifndef FTCT_RANK_TABLE_H
#define FTCT_RANK_TABLE_H

#include <poll.h>

#include "src/launch/listener.h"

/* Bits, so that several states can be counted at once. */
typedef enum {
    RANK_STRANGER = 1, /* has yet to show the token */
    RANK_RUNNING = 2,
    RANK_DRAINED = 4,
    RANK_EXITED = 8,  /* by itself, with a status */
    RANK_CLOSED = 16, /* its link ended without a word */
    RANK_SILENT = 32, /* for longer than the timeout */
    RANK_ALIVE = RANK_RUNNING | RANK_DRAINED,
    RANK_SURVIVED = RANK_ALIVE | RANK_EXITED,
    RANK_DEAD = RANK_CLOSED | RANK_SILENT,
    RANK_ARRIVED = RANK_SURVIVED | RANK_DEAD
} RankState;

typedef struct {
    RankState state;
    Hello hello;
    char address[ADDRESS_SIZE]; /* empty on the supervisor's host */
    Stage stage;
    int exit_status;
    bool busy;
    double silence, died_at;

    int socket; /* -1 once closed */
    unsigned char partial[sizeof(Hello)];
    size_t partial_size; /* of the message that is coming in */
} RankEntry;

typedef struct {
    const Listener *listener;
    const Invitation *invitation;
    RankEntry *ranks;
    struct pollfd *waits;
    size_t count, capacity;
    unsigned standing_directives; /* a bit for each, repeated to ranks that arrive late */
    bool progressed, abandoned;   /* some rank has reported so */
    double clock, since_beat, since_arrival;
} RankTable;

ftct_status rank_table_open(RankTable *table, const Listener *listener,
                            const Invitation *invitation, int size);

/* Closes the links; the ranks' states can still be read. */
void rank_table_hang_up(RankTable *table);
void rank_table_close(RankTable *table);

/* Waits briefly for news from the ranks or on the file `other`, and takes in the ranks'. Gives the
 * seconds that this took. */
double rank_table_listen(RankTable *table, int other);

/* Gives every rank the directive, once. */
void rank_table_direct(RankTable *table, DirectiveKind kind);

int rank_table_count(const RankTable *table, unsigned states);

#endif
