/* The ranks of a run, as its calling thread talks to them. Everything goes through StarPU-MPI, so
 * one thread alone calls MPI, and no wait outlasts the death of a rank. */
#ifndef FTCT_COMMUNICATOR_H
#define FTCT_COMMUNICATOR_H

#include "codelets/transfer.h"

/* Each kind of traffic numbers its messages by itself. StarPU-MPI keeps some memory for every tag
 * that it has ever seen, so all rounds use the same numbers. That is safe because the ranks agree
 * between any two uses of one. */
typedef enum {
    CHANNEL_ALLREDUCE,
    CHANNEL_STREAM,
    CHANNEL_HALO,
    CHANNEL_BUNDLE,
    CHANNEL_LOAN,
    CHANNEL_COUNT
} Channel;

typedef struct MessageBuffer MessageBuffer;

typedef struct {
    MPI_Comm mpi;
    int rank, size;
    Latch messages;
    MessageBuffer *buffers;
    Meter sent[CHANNEL_COUNT];
    bool broken; /* every call fails at once: a rank has died, or this one has been abandoned */
    atomic_bool abandoned; /* it has failed, and the others cannot hear; the graph has the cause */

    void (*tick)(void *context); /* called during waits */
    void *context;
} Communicator;

/* Needs `mpi`, `rank` and `size` to be set. */
ftct_status comm_open(Communicator *comm, Graph *graph);
void comm_close(Communicator *comm);

Address comm_address(Communicator *comm, Direction direction, int peer, Channel channel,
                     size_t number);

/* FTCT_OK unless the communicator has broken. */
ftct_status comm_check(Communicator *comm);

/* Waits for one tick at most, broken or not. True if the latch has closed. */
bool comm_wait_a_moment(Communicator *comm, const Latch *latch);

ftct_status comm_wait(Communicator *comm, const Latch *latch);

/* Waits until no task or transfer is pending on this rank. */
ftct_status comm_settle(Communicator *comm);

/* The same, but for `seconds` at most. */
ftct_status comm_settle_within(Communicator *comm, double seconds);

/* Sends or receives, and waits for that. */
ftct_status comm_transfer(Communicator *comm, Address address, void *bytes, size_t size);

/* The same for a message that says only "now". */
ftct_status comm_signal(Communicator *comm, Address address);

typedef enum { ALLREDUCE_SUM, ALLREDUCE_MAX } AllreduceKind;

/* Collective: reduces `values` over the ranks, to the same bits on all. Gives the failure of the
 * lowest rank that has one, in `status` or in its graph. */
ftct_status comm_allreduce(Communicator *comm, ftct_status status, AllreduceKind kind,
                           double *values, size_t count);
ftct_status comm_agree(Communicator *comm, ftct_status status);

/* `count` ranks, `stride` apart. The first is less than the stride. */
typedef struct {
    int first, stride, count;
} RankSet;

static inline int rank_set_member(RankSet set, int place)
{
    return set.first + place * set.stride;
}

/* Collective over `set` alone, and so it passes on no failure: the greatest of a few `values`. */
ftct_status comm_maximum_among(Communicator *comm, RankSet set, double *values, size_t count);

/* Collective: rank 0 writes every rank's text to `stream`, in the order of the ranks. */
ftct_status comm_collect_text(Communicator *comm, const char *text, FILE *stream);

#endif
