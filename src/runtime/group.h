/* The ranks of a run, as its calling thread talks to them. Everything goes through StarPU-MPI, so
 * one thread alone calls MPI, and no wait outlasts the death of a rank. */
#ifndef FTCT_GROUP_H
#define FTCT_GROUP_H

#include "codelets/transfer.h"

/* StarPU-MPI keeps some memory for every tag that it has ever seen, so all rounds use the same
 * ones. That is safe because the ranks agree between any two uses of one. */
typedef enum { CHANNEL_MERGE, CHANNEL_STREAM, CHANNEL_HALO, CHANNEL_BUNDLE } Channel;

static inline int64_t channel_tag(Channel channel, size_t number)
{
    return ((int64_t)channel << 32) + (int64_t)number;
}

typedef struct Parcel Parcel;

typedef struct {
    MPI_Comm communicator;
    int rank, size;
    Latch messages;
    Parcel *parcels;
    bool broken; /* a rank has died: every call gives FTCT_RANK_LOST */

    void (*tick)(void *context); /* called during waits */
    void *context;
} Group;

/* Needs the communicator, the rank and the size to be set. */
ftct_status group_open(Group *group, Graph *graph);
void group_close(Group *group);

Address group_address(const Group *group, Direction direction, int peer, int64_t tag);

ftct_status group_wait(Group *group, const Latch *latch);

/* Sends or receives, and waits for that. */
ftct_status group_transfer(Group *group, Address address, void *bytes, size_t size);

/* The same for a message that says only "now". */
ftct_status group_signal(Group *group, Address address);

typedef enum { MERGE_SUM, MERGE_MAX } Merge;

/* Collective: merges `values` over the ranks, to the same bits on all. Gives the failure of the
 * lowest rank that has one, in `status` or in its graph. */
ftct_status group_merge(Group *group, ftct_status status, Merge merge, double *values,
                        size_t count);
ftct_status group_agree(Group *group, ftct_status status);

/* Collective: rank 0 writes every rank's text to `stream`, in the order of the ranks. */
ftct_status group_collect_text(Group *group, const char *text, FILE *stream);

#endif
