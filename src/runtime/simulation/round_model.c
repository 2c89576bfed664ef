#include "src/runtime/simulation/round_model.h"

#include <math.h>

#include "src/base/base.h"
#include "src/plan/tree.h"
#include "src/recovery/suspects.h"

/* What StarPU takes of a core beside the work itself. */
static const double TASK_SECONDS = 4e-6, MESSAGE_SECONDS = 5e-6, PIECE_SECONDS = 1e-8;

/* A copy between boxes that differ goes row by row, and takes so many times as long. */
static const double BOX_COPY = 2;

/* The agreement reduces some values for each grid and one for each slab, in parts of this size. */
enum { STATUS_VALUES_A_GRID = 3, STATUS_PART = 1 << 15 };

/* One rank's end of a message of the reduction: what produces it, or the message itself. */
typedef struct {
    int from, to, serial;
    ActivityId activity;
} End;

typedef struct {
    size_t count, capacity;
    End *items;
} Ends;

typedef struct {
    ActivityId accumulate, sum, total;
    ActivityId marked; /* the latest activity that was ordered with this bundle */
} BundleModel;

typedef struct {
    const ftct_plan *plan;
    Calibration rates; /* of a rank, with all its cores */
    int64_t steps;
    Activities *graph;
    ActivityId *agreed;             /* one a rank */
    ActivityId *latest;             /* one a slab: in its chain */
    size_t *next_slab;              /* of the same rank, plus 1, as in */
    size_t *first_slab;             /* one a rank */
    Hops *hops;                     /* one a rank */
    Ends producers[2], messages[2]; /* up and down */

    /* Of the rank at hand. */
    Routes routes;
    BundleModel *bundles;
    ActivityId gate, sample;
} Model;

static Calibration rank_rates(const ftct_plan *plan, const Calibration *core)
{
    const double cores = MAX(plan->problem.settings.cores, 1);
    return (Calibration){core->step / cores, core->sample / cores, core->hierarchise / cores,
                         core->sum / cores};
}

static ActivityId task_after(const Model *model, ActivityId earlier, int rank, Urgency urgency,
                             double seconds)
{
    const ActivityId task =
        activities_add_task(model->graph, rank, urgency, TASK_SECONDS + seconds);
    activities_order(model->graph, earlier, task);
    return task;
}

static ActivityId message_after(const Model *model, ActivityId earlier, int from, int to,
                                int64_t values)
{
    const ActivityId message =
        activities_add_message(model->graph, from, to, (double)values * sizeof(double));
    activities_order(model->graph, earlier, message);
    return message;
}

static void lengthen(const Model *model, ActivityId task, double seconds)
{
    if (task != 0)
        model->graph->items[task].amount += seconds;
}

static void add_term(const Model *model, int rank, ActivityId arrival, int64_t values)
{
    model->agreed[rank] = task_after(model, model->agreed[rank], rank, URGENCY_SHARED,
                                     3 * model->rates.sum * (double)values);
    activities_order(model->graph, arrival, model->agreed[rank]);
}

/* Each rank does one thing at a time here, so `agreed` follows it through the binomial tree. */
static void add_agreement_part(const Model *model, int64_t values)
{
    ActivityId *agreed = model->agreed;
    const int ranks = model->plan->ranks;
    for (int rank = ranks; rank-- > 0;) {
        const TreeNode node = tree_node_in_halves(rank, ranks);
        for (int i = 0; i < node.child_count; i++) {
            const int child = node.children[i];
            agreed[child] = message_after(model, agreed[child], child, rank, values);
            add_term(model, rank, agreed[child], values);
        }
    }
    const int twin = tree_node_in_halves(0, ranks).twin;
    if (twin > 0) {
        const ActivityId forth = message_after(model, agreed[0], 0, twin, values);
        const ActivityId back = message_after(model, agreed[twin], twin, 0, values);
        add_term(model, 0, back, values);
        add_term(model, twin, forth, values);
    }
    for (int rank = 0; rank < ranks; rank++) {
        const TreeNode node = tree_node_in_halves(rank, ranks);
        for (int i = node.child_count; i-- > 0;)
            agreed[node.children[i]] =
                message_after(model, agreed[rank], rank, node.children[i], values);
    }
}

static void add_agreement(const Model *model)
{
    const Layout *layout = &model->plan->layout;
    const Settings *settings = &model->plan->problem.settings;
    const size_t evidence =
        suspects_are_sought(layout->scheme, settings->check)
            ? (size_t)peak_groups(settings->domain.fields) * (sizeof(Evidence) / sizeof(double))
            : 0;
    const size_t values =
        (STATUS_VALUES_A_GRID + evidence) * layout->scheme->grid_count + layout->slab_count;
    for (size_t done = 0; done < values; done += STATUS_PART)
        add_agreement_part(model, (int64_t)MIN(values - done, STATUS_PART));
}

static ftct_status note_end(Ends *ends, End end)
{
    FTCT_TRY(RESERVE(ends->items, ends->capacity, ends->count + 1));
    ends->items[ends->count++] = end;
    return FTCT_OK;
}

static ftct_status add_bundles(Model *model, int rank)
{
    for (size_t i = 0; i < model->routes.bundle_count; i++) {
        const Bundle *route = &model->routes.bundles[i];
        BundleModel *bundle = &model->bundles[i];
        bundle->accumulate = bundle->sum = task_after(
            model, model->agreed[rank], rank, route->shared ? URGENCY_SHARED : URGENCY_OWN_SUM,
            model->rates.sum * (double)route->length);
    }
    for (size_t i = 0; i < model->routes.inbox_count; i++) {
        const Bundle *inbox = &model->routes.inboxes[i];
        const ActivityId arrival =
            message_after(model, model->agreed[rank], inbox->peer, rank, inbox->length);
        FTCT_TRY(note_end(&model->messages[0], (End){inbox->peer, rank, inbox->serial, arrival}));
        for (size_t t = 0; t < inbox->tile_count; t++) {
            const HeldTile *tile = routes_tile(&model->routes, inbox, t);
            BundleModel *bundle = &model->bundles[tile->bundle];
            if (bundle->sum == bundle->accumulate)
                bundle->sum = task_after(model, bundle->accumulate, rank, URGENCY_SHARED, 0);
            lengthen(model, bundle->sum,
                     2 * model->rates.sum * (double)tile->length +
                         (t == 0 ? 2 * MESSAGE_SECONDS : 0));
            if (bundle->marked != arrival)
                activities_order(model->graph, arrival, bundle->sum);
            bundle->marked = arrival;
        }
    }
    return FTCT_OK;
}

static ftct_status add_parents(Model *model, int rank)
{
    for (size_t i = 0; i < model->routes.bundle_count; i++) {
        const Bundle *route = &model->routes.bundles[i];
        BundleModel *bundle = &model->bundles[i];
        bundle->total = bundle->sum;
        if (route->peer == NO_RANK)
            continue;
        lengthen(model, bundle->sum, 2 * MESSAGE_SECONDS);
        bundle->total = message_after(model, 0, route->peer, rank, route->length);
        FTCT_TRY(
            note_end(&model->producers[0], (End){rank, route->peer, route->serial, bundle->sum}));
        FTCT_TRY(
            note_end(&model->messages[1], (End){route->peer, rank, route->serial, bundle->total}));
    }
    return FTCT_OK;
}

static void await_total(const Model *model, size_t number, ActivityId reader)
{
    BundleModel *bundle = &model->bundles[number];
    if (bundle->marked != reader)
        activities_order(model->graph, bundle->total, reader);
    bundle->marked = reader;
}

static ftct_status add_answers(Model *model, int rank)
{
    for (size_t i = model->routes.inbox_count; i-- > 0;) {
        const Bundle *inbox = &model->routes.inboxes[i];
        const bool collects = inbox->twin == NOT_HELD;
        const ActivityId ready = collects ? task_after(model, 0, rank, URGENCY_SHARED,
                                                       2 * model->rates.sum * (double)inbox->length)
                                          : model->bundles[inbox->twin].total;
        for (size_t t = 0; collects && t < inbox->tile_count; t++)
            await_total(model, routes_tile(&model->routes, inbox, t)->bundle, ready);
        activities_order(model->graph, ready, model->gate);
        FTCT_TRY(note_end(&model->producers[1], (End){rank, inbox->peer, inbox->serial, ready}));
    }
    return FTCT_OK;
}

static ftct_status add_meeting(void *context, const Piece *piece, const Box *box, size_t tile,
                               const Box *tile_box)
{
    const Model *model = context;
    const size_t bundle = routes_find(&model->routes, tile)->bundle;
    (void)piece;
    Box common = *box;
    const bool matches = box_equal(box, tile_box);
    if (!matches)
        (void)box_intersect(box, tile_box, &common);
    const double reading = model->rates.sum * (double)box_values(&common);
    lengthen(model, model->bundles[bundle].accumulate,
             PIECE_SECONDS + (matches ? reading : 2 * BOX_COPY * reading));
    lengthen(model, model->sample, matches ? 0 : BOX_COPY * reading);
    await_total(model, bundle, model->sample);
    return FTCT_OK;
}

static ftct_status add_rank(Model *model, int rank)
{
    const Layout *layout = &model->plan->layout;
    FTCT_TRY(routes_from_hops(&model->hops[rank], rank, &model->routes));
    FTCT_TRY(ALLOCATE(model->bundles, model->routes.bundle_count));
    FTCT_TRY(add_bundles(model, rank));
    FTCT_TRY(add_parents(model, rank));
    const bool relays = model->routes.inbox_count > 0 && model->plan->ranks > 2;
    model->gate = relays ? task_after(model, 0, rank, URGENCY_SHARED, 0) : 0;
    FTCT_TRY(add_answers(model, rank));
    for (size_t next = model->first_slab[rank]; next > 0; next = model->next_slab[next - 1]) {
        const SlabShape *shape = &layout->slabs[next - 1].shape;
        model->latest[next - 1] = model->sample =
            task_after(model, model->gate, rank, URGENCY_NEW_GRID,
                       model->rates.sample * (double)slab_capacity(shape));
        FTCT_TRY(tiling_visit_meetings(&layout->tiling, shape, add_meeting, model));
    }
    return model->graph->status;
}

static ftct_status keep_hops(void *context, const Hop *hops, size_t count)
{
    const Model *model = context;
    for (const Hop *hop = hops; hop < hops + count; hop++) {
        FTCT_TRY(hops_append(&model->hops[hop->from], *hop));
        if (hop->to != NO_RANK)
            FTCT_TRY(hops_append(&model->hops[hop->to], *hop));
    }
    return FTCT_OK;
}

static int by_ends(const void *left, const void *right)
{
    const End *a = left, *b = right;
    if (a->from != b->from)
        return a->from - b->from;
    return a->to != b->to ? a->to - b->to : a->serial - b->serial;
}

static ftct_status add_reduction(Model *model)
{
    const ftct_plan *plan = model->plan;
    const RouteRequest request = {plan->ranks, plan->owners, plan->owners, false};
    ftct_status status = hops_visit_all(&plan->layout, &request, keep_hops, model);
    for (int rank = 0; rank < plan->ranks; rank++) {
        if (status == FTCT_OK)
            status = add_rank(model, rank);
        routes_clear(&model->routes);
        free(model->bundles);
        model->bundles = NULL;
        free(model->hops[rank].items);
    }
    for (int way = 0; status == FTCT_OK && way < 2 && model->messages[way].count > 0; way++) {
        const Ends *producers = &model->producers[way], *messages = &model->messages[way];
        qsort(producers->items, producers->count, sizeof(End), by_ends);
        qsort(messages->items, messages->count, sizeof(End), by_ends);
        for (size_t i = 0; i < messages->count; i++)
            activities_order(model->graph, producers->items[i].activity,
                             messages->items[i].activity);
    }
    return status;
}

/* Each slab of a grid packs its faces along an axis, and unpacks its neighbours'. */
static void add_halos(const Model *model, size_t grid, int axis)
{
    const Layout *layout = &model->plan->layout;
    const int *owners = model->plan->owners;
    const size_t first = layout->first_slab[grid], end = layout->first_slab[grid + 1];
    const ActivityId packs = (ActivityId)model->graph->count + 1;
    for (size_t slab = first; slab < end; slab++)
        (void)task_after(model, model->latest[slab], owners[slab], URGENCY_SHARED, 0);
    for (size_t slab = first; slab < end && model->graph->status == FTCT_OK; slab++) {
        const SlabShape *shape = &layout->slabs[slab].shape;
        const ActivityId pack = packs + (ActivityId)(slab - first);
        model->latest[slab] = task_after(model, pack, owners[slab], URGENCY_SHARED, 0);
        for (Face face = {axis, 0}; face.side < SIDE_COUNT; face.side++) {
            if (slab_halo_depth(shape, face) == 0)
                continue;
            const Box box = slab_face_box(shape, face, false);
            const int64_t values = box_values(&box);
            const double copy = slab_faces_contiguous(shape, axis) ? 0 : 2 * model->rates.sum;
            lengthen(model, pack, MESSAGE_SECONDS + copy * (double)values);
            lengthen(model, model->latest[slab], MESSAGE_SECONDS + copy * (double)values);
            const size_t neighbour = layout_neighbour(layout, slab, face);
            ActivityId arrival = packs + (ActivityId)(neighbour - first);
            if (owners[neighbour] != owners[slab]) {
                arrival = message_after(model, arrival, owners[neighbour], owners[slab], values);
                activities_order(model->graph, pack, arrival); /* its receive is posted then */
            }
            activities_order(model->graph, arrival, model->latest[slab]);
        }
    }
}

static void add_chains(const Model *model, size_t grid)
{
    const Layout *layout = &model->plan->layout;
    const size_t first = layout->first_slab[grid], end = layout->first_slab[grid + 1];
    const SlabShape *shape = &layout->slabs[first].shape;
    const int64_t longest = cuts_block_steps(&model->plan->problem, shape);
    int64_t left = model->steps;
    do {
        const int64_t steps = MIN(left, longest);
        for (int axis = 0; axis < shape->dim; axis++)
            if (slab_is_cut_along(shape, axis))
                add_halos(model, grid, axis);
        for (size_t slab = first; slab < end; slab++)
            model->latest[slab] = task_after(
                model, model->latest[slab], model->plan->owners[slab], URGENCY_STARTED_GRID,
                model->rates.step * layout->slabs[slab].cost * (double)steps);
        left -= steps;
    } while (left > 0 && model->graph->status == FTCT_OK);
    for (size_t slab = first; slab < end; slab++)
        (void)task_after(
            model, model->latest[slab], model->plan->owners[slab], URGENCY_STARTED_GRID,
            model->rates.hierarchise * (double)slab_capacity(&layout->slabs[slab].shape));
}

static ftct_status add_round(Model *model)
{
    const ftct_plan *plan = model->plan;
    const Layout *layout = &plan->layout;
    FTCT_TRY(ALLOCATE(model->agreed, (size_t)plan->ranks));
    FTCT_TRY(ALLOCATE(model->first_slab, (size_t)plan->ranks));
    FTCT_TRY(ALLOCATE(model->hops, (size_t)plan->ranks));
    FTCT_TRY(ALLOCATE(model->latest, layout->slab_count));
    FTCT_TRY(ALLOCATE(model->next_slab, layout->slab_count));
    for (size_t slab = layout->slab_count; slab-- > 0;) {
        model->next_slab[slab] = model->first_slab[plan->owners[slab]];
        model->first_slab[plan->owners[slab]] = slab + 1;
    }
    add_agreement(model);
    FTCT_TRY(add_reduction(model));
    for (size_t grid = 0; grid < layout->scheme->grid_count; grid++)
        add_chains(model, grid);
    return model->graph->status;
}

ftct_status round_model_create(const ftct_plan *plan, const Calibration *rates, int64_t steps,
                               Activities *graph)
{
    *graph = (Activities){.ranks = plan->ranks};
    Model model = {.plan = plan, .rates = rank_rates(plan, rates), .steps = steps, .graph = graph};
    const ftct_status status = add_round(&model);
    free(model.agreed);
    free(model.first_slab);
    free(model.hops);
    free(model.latest);
    free(model.next_slab);
    for (int way = 0; way < 2; way++) {
        free(model.producers[way].items);
        free(model.messages[way].items);
    }
    return status;
}

double round_model_alone(const ftct_plan *plan, const Calibration *core_rates, int64_t steps)
{
    const Layout *layout = &plan->layout;
    const ftct_scheme *scheme = layout->scheme;
    const Calibration rates = rank_rates(plan, core_rates);
    double seconds = 0;
    for (size_t grid = 0; grid < scheme->grid_count; grid++) {
        const SlabSpec *first = &layout->slabs[layout->first_slab[grid]];
        const Box whole = slab_grid_box(&first->shape), stored = slab_stored_box(&first->shape);
        const double values = (double)box_values(&whole);
        const double cost = first->cost * values / (double)box_values(&stored);
        seconds += 3 * TASK_SECONDS + rates.step * cost * (double)steps +
                   (rates.sample + rates.hierarchise + rates.sum) * values +
                   PIECE_SECONDS * (double)slab_piece_count(&first->shape);
    }
    for (size_t subspace = 0; subspace < scheme->subspace_count; subspace++) {
        const Box box = subspace_box(&layout->tiling.grid, scheme->subspaces[subspace]);
        seconds += rates.sum * (double)box_values(&box);
    }
    return seconds;
}
