/* The supervisor's ends of the lines, and what it has heard of each rank of a job. */
#ifndef FTCT_ROSTER_H
#define FTCT_ROSTER_H

#include <poll.h>

#include "src/launch/listener.h"

/* Bits, so that several states can be counted at once. */
typedef enum {
    RANK_STRANGER = 1, /* has yet to show the token */
    RANK_RUNNING = 2,
    RANK_DRAINED = 4,
    RANK_EXITED = 8,  /* by itself, with a status */
    RANK_CLOSED = 16, /* its line ended without a word */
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
    int exit_status;
    bool busy;
    double silence, died_at;

    int socket; /* -1 once closed */
    unsigned char partial[sizeof(Hello)];
    size_t partial_size; /* of the message that is coming in */
} Rank;

typedef struct {
    const Listener *listener;
    const Invitation *invitation;
    Rank *ranks;
    struct pollfd *waits;
    size_t count, capacity;
    unsigned standing_orders; /* a bit for each, repeated to ranks that arrive late */
    bool progressed;
    double clock, since_beat, since_arrival;
} Roster;

ftct_status roster_open(Roster *roster, const Listener *listener, const Invitation *invitation,
                        int size);

/* Closes the lines; the ranks' states can still be read. */
void roster_hang_up(Roster *roster);
void roster_close(Roster *roster);

/* Waits briefly for news from the ranks or on the file `other`, and takes in the ranks'. Gives the
 * seconds that this took. */
double roster_listen(Roster *roster, int other);

/* Gives every rank the order, once. */
void roster_order(Roster *roster, Order order);

int roster_count(const Roster *roster, unsigned states);

#endif
