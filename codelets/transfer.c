#include "codelets/transfer.h"

typedef struct {
    void (*run)(void *argument);
    void *argument;
} Callback;

static void refused(Graph *graph, int peer)
{
    graph_fail(graph, ftct_fail(FTCT_RUNTIME_ERROR,
                                "StarPU-MPI refused a transfer with rank %d; check that StarPU "
                                "was built with this MPI",
                                peer));
}

/* Not linear in the size, so that two mistakes do not cancel. */
static uint64_t message_hash(int64_t tag, size_t size)
{
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t mixed = ((uint64_t)tag * odd + size) * odd;
    return (mixed ^ mixed >> 32) * odd;
}

/* StarPU 1.3 posts receives at once, and has no priority for them. */
static int start(starpu_data_handle_t handle, Address to, int priority, Callback next)
{
    if (to.direction == SEND)
        return starpu_mpi_isend_detached_prio(handle, to.peer, to.tag, priority, to.communicator,
                                              next.run, next.argument);
#if STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION > 3
    return starpu_mpi_irecv_detached_prio(handle, to.peer, to.tag, priority, to.communicator,
                                          next.run, next.argument);
#else
    return starpu_mpi_irecv_detached(handle, to.peer, to.tag, to.communicator, next.run,
                                     next.argument);
#endif
}

static void post(Graph *graph, starpu_data_handle_t handle, Address to, int priority, Callback next)
{
    const size_t size = starpu_data_get_size(handle);
    const uint64_t hash = message_hash(to.tag, size);
    atomic_fetch_add(&graph->size_check, to.direction == SEND ? hash : 0 - hash);
    if (to.direction == SEND && to.meter) {
        atomic_fetch_add(&to.meter->bytes, (int64_t)size);
        atomic_fetch_add(&to.meter->messages, 1);
    }
    if (start(handle, to, priority, next) != 0) {
        refused(graph, to.peer);
        next.run(next.argument);
    }
}

static void post_bytes(Graph *graph, void *bytes, size_t size, Address address, int priority,
                       Callback next)
{
    starpu_data_handle_t handle = data_register_bytes(bytes, size);
    post(graph, handle, address, priority, next);
    starpu_data_unregister_submit(handle);
}

static void draw(const TaskOptions *options, Data *data, Address address)
{
    Graph *graph = options->latch->graph;
    const bool sends = address.direction == SEND;
    if (!graph->journal.draws)
        return;
    graph_lock(graph);
    if (graph->journal.draws) {
        const int64_t node =
            journal_node(&graph->journal, sends ? "send" : "receive", options->label);
        journal_message(&graph->journal, node, sends, address.peer, address.tag);
        if (sends)
            journal_edge(&graph->journal, data->last_writer, node);
        else
            data->last_writer = node;
    }
    graph_unlock(graph);
}

static void close_latch(void *latch)
{
    latch_close(latch);
}

void submit_transfer(const TaskOptions *options, Data *data, Address address)
{
    draw(options, data, address);
    latch_open(options->latch);
    post(options->latch->graph, data->handle, address, options->priority,
         (Callback){close_latch, options->latch});
}

void submit_byte_transfer(const TaskOptions *options, void *bytes, size_t size, Address address)
{
    latch_open(options->latch);
    post_bytes(options->latch->graph, bytes, size, address, options->priority,
               (Callback){close_latch, options->latch});
}

static void release_packet(void *argument)
{
    const PacketTransfer *transfer = argument;
    data_release(transfer->packet);
    latch_close(transfer->latch);
}

static void post_payload(void *argument)
{
    PacketTransfer *transfer = argument;
    double *packet = transfer->packet->values;
    transfer->address.tag++;
    if (packet[0] > 0)
        post_bytes(transfer->latch->graph, packet + 1, (size_t)packet[0], transfer->address,
                   transfer->priority, (Callback){release_packet, transfer});
    else
        release_packet(transfer);
}

static void post_header(void *argument)
{
    PacketTransfer *transfer = argument;
    post_bytes(transfer->latch->graph, transfer->packet->values, sizeof(double), transfer->address,
               transfer->priority, (Callback){post_payload, transfer});
}

void submit_packet_transfer(const TaskOptions *options, PacketTransfer *transfer, Data *packet,
                            Address address)
{
    draw(options, packet, address);
    *transfer = (PacketTransfer){options->latch, address, options->priority, packet};
    latch_open(options->latch);
    const enum starpu_data_access_mode mode = address.direction == SEND ? STARPU_R : STARPU_RW;
    if (starpu_data_acquire_cb(packet->handle, mode, post_header, transfer) != 0) {
        refused(options->latch->graph, address.peer);
        latch_close(options->latch);
    }
}
