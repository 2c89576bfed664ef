/* Lifting one level splits an array into an even and an odd half. Splitting these in turn, depth
 * first, ends in contiguous subspaces, and soon works on arrays that fit the cache. Of a node in
 * that tree and its halves, one lies in the slab's array and the other in the scratch, both at the
 * offset that the node's pieces will have. */
#include "codelets/kernels/hierarchy_tree.h"

#include <string.h>

#include "codelets/kernels/lifting.h"

enum { TASK_VALUES = 16384 }; /* the fewest that are worth handing to another thread */

enum { MOST_LEAD = 1 << 17 }; /* values; more would leave the cache again before their use */

typedef struct {
    const Transform *transform;
    const SlabShape *shape;
    PieceSource *source;
    const void *context;

    /* Over the axes before each: the points that the slab owns, and those of all its pieces. */
    int64_t inner[MAX_DIM + 1], inner_room[MAX_DIM + 1];

    int64_t *fetched; /* how far merges have prefetched the slab's array; NULL in a team */
} Tree;

/* An array [block][node][inner]. The later axes are done, this one is lifted down to `level`, and
 * the earlier ones are as the slab owns them. */
typedef struct {
    int axis, level; /* the axis is LEAF for a piece, whose blocks are single values */
    int64_t blocks;
    Range nodes;
    int64_t planes;       /* of its pieces along the axis */
    size_t piece, pieces; /* the first of its leaves, and their number */
    int64_t offset;       /* of those pieces */
    double *values;
    bool in_scratch;
} Node;

enum { LEAF = -1 };

typedef struct {
    Lifting lifting;
    Node even, odd;
    int parts; /* that a team shares */
} Fork;

/* Into how many tasks to cut the work on so many values. */
static int parts_for(const Tree *tree, int64_t values)
{
    return (int)least(values / TASK_VALUES, tree->transform->threads);
}

static void move_values(const Tree *tree, double *to, const double *from, int64_t count)
{
    if (to == from)
        return;
    const int parts = parts_for(tree, count);
    const bool overlap =
        (uintptr_t)to < (uintptr_t)(from + count) && (uintptr_t)from < (uintptr_t)(to + count);
    if (parts <= 1 || overlap) {
        memmove(to, from, (size_t)count * sizeof *to);
        return;
    }
#pragma omp taskgroup
    for (int index = 0; index < parts; index++) {
        const Range part = team_share((Member){index, parts}, count);
#pragma omp task
        memcpy(to + part.begin, from + part.begin, (size_t)(part.end - part.begin) * sizeof *to);
    }
}

static void clear_values(double *values, int64_t count)
{
    memset(values, 0, (size_t)count * sizeof *values);
}

/* Moves the owned values of axes up to `axis` together, over the halos between them. */
static void drop_halo(const Tree *tree, const Box *stored, int axis, int64_t stride, double *owned,
                      const double *from)
{
    const int64_t inner = tree->inner[axis], planes = tree->inner[axis + 1] / inner;
    from += tree->shape->cuts[axis].halo_below * stride;
    if (stride == inner) {
        move_values(tree, owned, from, planes * inner);
        return;
    }
    for (int64_t plane = 0; plane < planes; plane++)
        drop_halo(tree, stored, axis - 1, stride / stored->size[axis - 1], owned + plane * inner,
                  from + plane * stride);
}

/* The reverse, which leaves zeros in the halos. It works backwards, as the arrays may overlap. */
static void restore_halo(const Tree *tree, const Box *stored, int axis, int64_t stride,
                         const double *owned, double *to)
{
    const Cut *cut = &tree->shape->cuts[axis];
    const int64_t inner = tree->inner[axis], planes = tree->inner[axis + 1] / inner;
    double *first = to + cut->halo_below * stride;
    if (stride == inner)
        move_values(tree, first, owned, planes * inner);
    else
        for (int64_t plane = planes - 1; plane >= 0; plane--)
            restore_halo(tree, stored, axis - 1, stride / stored->size[axis - 1],
                         owned + plane * inner, first + plane * stride);
    clear_values(to, cut->halo_below * stride);
    clear_values(first + planes * stride, cut->halo_above * stride);
}

/* Takes the node's axis as done, and goes on to the next that has a level to lift. */
static void next_axis(const SlabShape *shape, Node *node)
{
    do {
        node->blocks *= range_length(node->nodes);
        if (--node->axis == LEAF)
            return;
        node->level = shape->level.at[node->axis];
        node->nodes = slab_owned_nodes(shape, node->axis);
    } while (node->level == shape->coarsest.at[node->axis]);
    node->planes = slab_piece_planes(shape, node->axis);
}

/* The owned values without their halo. The first stays in its place, and most often all do. */
static Node root_of(const Tree *tree)
{
    const SlabShape *shape = tree->shape;
    Node root = {.axis = shape->dim,
                 .blocks = shape->fields,
                 .nodes = {0, 1},
                 .pieces = slab_piece_count(shape),
                 .values = tree->transform->values + slab_owned_offset(shape)};
    next_axis(shape, &root);
    if (root.axis == LEAF)
        root.offset = slab_owned_offset(shape);
    return root;
}

static Fork fork_of(const Tree *tree, const Node *node)
{
    const Transform *transform = tree->transform;
    const SlabShape *shape = tree->shape;
    const int axis = node->axis, levels = node->level - shape->coarsest.at[axis];
    const Range window = slab_window(shape, axis, node->level, node->nodes);
    const int64_t inner = tree->inner[axis];
    double *other = node->in_scratch ? transform->values : transform->scratch + SCRATCH_STAGGER;

    Fork fork = {.lifting = {transform->basis, shape->order, shape->axes[axis].boundary,
                             .pairs = INT64_C(1) << (node->level - 1), inner, node->nodes, window,
                             slab_is_cut_along(shape, axis), .blocks = {0, node->blocks},
                             .rows = nodes_of_parity(window, 1), .columns = {0, inner}},
                 .even = *node,
                 .odd = *node,
                 .parts = parts_for(tree, node->blocks * range_length(window) * inner)};
    Node *even = &fork.even, *odd = &fork.odd;
    even->nodes = nodes_of_parity(window, 0);
    odd->nodes = fork.lifting.rows;
    even->level--;
    even->planes -= range_length(odd->nodes);
    odd->pieces /= (size_t)(levels + 1);
    even->pieces -= odd->pieces;
    odd->piece += even->pieces;
    odd->offset += node->blocks * even->planes * tree->inner_room[axis];
    even->in_scratch = odd->in_scratch = !node->in_scratch;
    even->values = other + even->offset;
    odd->values = other + odd->offset;
    next_axis(shape, odd);
    if (levels == 1)
        next_axis(shape, even);
    return fork;
}

static void finish_piece(const Tree *tree, const Node *leaf)
{
    const Transform *transform = tree->transform;
    double *piece = transform->values + leaf->offset;
    move_values(tree, piece, leaf->values, leaf->blocks);
    if (transform->reader)
        transform->reader(transform->reader_context, leaf->piece, piece, leaf->blocks);
}

/* Turns the node's values into its pieces. False if one was not finite. */
static bool split_node(const Tree *tree, const Node *node)
{
    if (node->axis == LEAF) {
        finish_piece(tree, node);
        return true;
    }
    const Fork fork = fork_of(tree, node);
    const bool finite = lifting_split(tree->transform->isa, fork.parts, &fork.lifting, node->values,
                                      fork.even.values, fork.odd.values);
    if (fork.parts > 1) {
#pragma omp taskgroup
        {
#pragma omp task
            split_node(tree, &fork.odd);
            split_node(tree, &fork.even);
        }
    } else {
        split_node(tree, &fork.odd);
        split_node(tree, &fork.even);
    }
    return finite;
}

static const double *fetch_piece(const Tree *tree, const Node *leaf)
{
    const double *piece =
        tree->source ? tree->source(tree->context, leaf->piece, leaf->values) : NULL;
    if (piece)
        return piece;
    move_values(tree, leaf->values, tree->transform->values + leaf->offset, leaf->blocks);
    return leaf->values;
}

/* Sampling is the first to touch the slab's array in a round, from its start on. So the merges that
 * work in the cache fetch it from memory meanwhile. Gives this merge its part, or NULL. */
static const double *part_to_fetch(const Tree *tree, const Node *node, const Lifting *lifting)
{
    if (!tree->fetched)
        return NULL;
    const int64_t count = node->blocks * range_length(lifting->rows) * lifting->inner;
    const int64_t reached = node->offset + 2 * count, begin = greatest(*tree->fetched, reached);
    const int64_t end = tree->shape->fields * tree->inner_room[tree->shape->dim];
    if (begin + count > least(reached + MOST_LEAD, end))
        return NULL;
    *tree->fetched = begin + count;
    return tree->transform->values + begin;
}

/* Turns the node's pieces into its values, and says where they are. */
static const double *merge_node(const Tree *tree, const Node *node)
{
    if (node->axis == LEAF)
        return fetch_piece(tree, node);
    Fork fork = fork_of(tree, node);
    const double *even = NULL;
    const double *odd = NULL;
    if (fork.parts > 1) {
#pragma omp taskgroup
        {
#pragma omp task shared(odd)
            odd = merge_node(tree, &fork.odd);
            even = merge_node(tree, &fork.even);
        }
    } else {
        even = merge_node(tree, &fork.even);
        odd = merge_node(tree, &fork.odd);
    }
    fork.lifting.ahead = part_to_fetch(tree, node, &fork.lifting);
    lifting_merge(tree->transform->isa, fork.parts, &fork.lifting, node->values, even, odd);
    return node->values;
}

static bool split_root(const Tree *tree)
{
    const Node root = root_of(tree);
    const Box stored = slab_stored_box(tree->shape);
    const int last = stored.dim - 1;
    const int64_t points = box_values(&stored) / stored.fields, owned = tree->inner[stored.dim];
    for (int field = 0; field < stored.fields; field++)
        drop_halo(tree, &stored, last, points / stored.size[last], root.values + field * owned,
                  tree->transform->values + field * points);
    if (root.axis != LEAF)
        return split_node(tree, &root);
    finish_piece(tree, &root);
    return all_finite(tree->transform->isa, parts_for(tree, root.blocks), root.values, root.blocks);
}

static void merge_root(const Tree *tree)
{
    const Node root = root_of(tree);
    const double *values = merge_node(tree, &root);
    const Box stored = slab_stored_box(tree->shape);
    const int last = stored.dim - 1;
    const int64_t points = box_values(&stored) / stored.fields, owned = tree->inner[stored.dim];
    for (int field = stored.fields - 1; field >= 0; field--)
        restore_halo(tree, &stored, last, points / stored.size[last], values + field * owned,
                     tree->transform->values + field * points);
}

static Tree tree_of(const Transform *transform, PieceSource *source, const void *context)
{
    const SlabShape *shape = transform->shape;
    Tree tree = {transform, shape, source, context, .inner = {1}, .inner_room = {1}};
    for (int axis = 0; axis < shape->dim; axis++) {
        tree.inner[axis + 1] = tree.inner[axis] * range_length(slab_owned_nodes(shape, axis));
        tree.inner_room[axis + 1] = tree.inner_room[axis] * slab_piece_planes(shape, axis);
    }
    return tree;
}

bool tree_needs_team(const Transform *transform)
{
    return transform->threads > 1 && slab_capacity(transform->shape) >= 2 * TASK_VALUES;
}

bool tree_split(const Transform *transform)
{
    const Tree tree = tree_of(transform, NULL, NULL);
    if (!tree_needs_team(transform))
        return split_root(&tree);
    bool finite = false;
#pragma omp parallel num_threads(transform->threads)
#pragma omp single
    finite = split_root(&tree);
    return finite;
}

void tree_merge(const Transform *transform, PieceSource *source, const void *context)
{
    Tree tree = tree_of(transform, source, context);
    if (!tree_needs_team(transform)) {
        tree.fetched = &(int64_t){0};
        merge_root(&tree);
        return;
    }
#pragma omp parallel num_threads(transform->threads)
#pragma omp single
    merge_root(&tree);
}
