#include "src/runtime/simulation/activities.h"

#include "src/base/base.h"

enum { MOST_ACTIVITIES = 1 << 25, MOST_SUCCESSORS = 1 << 28 }; /* 3 GB together */

static ftct_status make_room(Activities *graph)
{
    if (graph->count >= MOST_ACTIVITIES || graph->successor_count >= MOST_SUCCESSORS)
        return ftct_fail(FTCT_BAD_INPUT, "the round has too many tasks and messages to simulate; "
                                         "give fewer --ranks or --steps, or a lower level");
    FTCT_TRY(RESERVE(graph->items, graph->capacity, graph->count + 2));
    return RESERVE(graph->successors, graph->successor_capacity, graph->successor_count + 2);
}

static ActivityId add(Activities *graph, Activity activity)
{
    if (graph->status == FTCT_OK)
        graph->status = make_room(graph);
    if (graph->status != FTCT_OK)
        return 0;
    graph->items[++graph->count] = activity;
    return (ActivityId)graph->count;
}

ActivityId activities_add_task(Activities *graph, int rank, Urgency urgency, double seconds)
{
    return add(graph,
               (Activity){.rank = rank, .receiver = -1, .urgency = urgency, .amount = seconds});
}

ActivityId activities_add_message(Activities *graph, int from, int to, double bytes)
{
    return add(graph, (Activity){.rank = from, .receiver = to, .amount = bytes});
}

void activities_order(Activities *graph, ActivityId earlier, ActivityId later)
{
    if (graph->status == FTCT_OK)
        graph->status = make_room(graph);
    if (graph->status != FTCT_OK || earlier == 0 || later == 0)
        return;
    Activity *first = &graph->items[earlier];
    graph->successors[++graph->successor_count] = (Successor){later, first->first_successor};
    first->first_successor = (uint32_t)graph->successor_count;
    graph->items[later].awaited++;
}

void activities_clear(Activities *graph)
{
    free(graph->items);
    free(graph->successors);
    *graph = (Activities){0};
}
