/* Data on its way between ranks, through StarPU-MPI, in order with the tasks on its handle.
 *
 * MPI lets a short message into a long buffer without a word. So each send adds a hash of its tag
 * and size to its graph's `size_check`, and each receive takes one away. While nothing is under
 * way, the checks of all ranks add up to 0 unless a sender and a receiver have disagreed. */
#ifndef FTCT_TRANSFER_H
#define FTCT_TRANSFER_H

#include <starpu_mpi.h>
#include <stdatomic.h>

#include "codelets/task.h"

typedef enum { SEND, RECEIVE } Direction;

/* Counts what is sent. */
typedef struct {
    _Atomic int64_t bytes, messages;
} Meter;

typedef struct {
    Direction direction;
    MPI_Comm communicator;
    int peer;
    int64_t tag;  /* a packet also takes the next one */
    Meter *meter; /* may be NULL */
} Address;

/* Of the options, these use the latch, the priority and the label. Failures are kept by the graph.
 * None allocates, so that no lack of memory can leave a peer waiting. */
void submit_transfer(const TaskOptions *options, Data *data, Address address);

/* Moves bytes that have no handle. They must be left alone until the options' latch closes. */
void submit_byte_transfer(const TaskOptions *options, void *bytes, size_t size, Address address);

typedef struct {
    Latch *latch;
    Address address;
    int priority;
    Data *packet;
} PacketTransfer;

/* Moves only as much of a packet as its first value counts. `transfer` is storage for that time. */
void submit_packet_transfer(const TaskOptions *options, PacketTransfer *transfer, Data *packet,
                            Address address);

#endif
