/* Lifting one level splits an array into an even and an odd half. Splitting these in turn, depth
 * first, ends in contiguous subspaces, and soon works on arrays that fit the cache. Of a node in
 * that tree and its halves, one lies in the slab's array and the other in the scratch, both at the
 * offset that the node's pieces will have. */
#include "codelets/kernels/hierarchy.h"

#include <string.h>

#include "codelets/kernels/lifting.h"

enum { TASK_VALUES = 16384 }; /* the fewest that are worth handing to another thread */

/* Keeps the rows that a pass reads and those that it writes out of each other's cache sets. */
enum { SCRATCH_STAGGER = 264 };

typedef struct {
    const Transform *transform;
    const SlabShape *shape;
    PieceSource *source;
    const void *context;
} Tree;

/* The axes of higher rank are done, this one is lifted down to `level`, and the others are whole.
 */
typedef struct {
    Box box;
    int rank, axis, level; /* the rank is -1 for a leaf, which is a piece */
    size_t piece, pieces;  /* the first of its leaves, and their number */
    int64_t offset;
    bool in_scratch;
} Node;

typedef struct {
    Lifting lifting;
    Node even, odd;
    int parts; /* that a team shares */
} Fork;

/* A box as [blocks][planes][inner]. */
typedef struct {
    int64_t blocks, inner;
    Planes planes;
} View;

static View view_along(const Box *box, int axis)
{
    View view = {box->fields, 1, {box->start[axis], box->size[axis]}};
    for (int other = 0; other < axis; other++)
        view.inner *= box->size[other];
    for (int other = axis + 1; other < box->dim; other++)
        view.blocks *= box->size[other];
    return view;
}

static double *values_of(const Tree *tree, const Node *node)
{
    const Transform *transform = tree->transform;
    return (node->in_scratch ? transform->scratch + SCRATCH_STAGGER : transform->values) +
           node->offset;
}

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

/* Moves the `kept` planes between boxes that differ along the split axis, and clears the others.
 * The two arrays may overlap if the first kept plane stays in its place. */
static void reframe(const Tree *tree, double *to, const Box *to_box, const double *from,
                    const Box *from_box, Planes kept)
{
    const int axis = tree->shape->split_axis;
    const View view = view_along(to_box, axis);
    const int64_t inner = view.inner;
    const int64_t below = kept.first - view.planes.first;
    const int64_t above = view.planes.count - below - kept.count;
    const bool growing = view.planes.count > from_box->size[axis];
    from += (kept.first - from_box->start[axis]) * inner;
    for (int64_t done = 0; done < view.blocks; done++) {
        const int64_t block = growing ? view.blocks - 1 - done : done;
        double *start = to + block * view.planes.count * inner;
        move_values(tree, start + below * inner, from + block * from_box->size[axis] * inner,
                    kept.count * inner);
        clear_values(start, below * inner);
        clear_values(start + (below + kept.count) * inner, above * inner);
    }
}

/* Goes on to the next axis that has a level to lift. */
static void next_axis(const SlabShape *shape, Node *node)
{
    while (--node->rank >= 0) {
        node->axis = slab_piece_axis(shape, node->rank);
        node->level = shape->level.at[node->axis];
        if (node->level > shape->coarsest.at[node->axis])
            return;
    }
}

static Node root_of(const SlabShape *shape)
{
    Node root = {slab_stored_box(shape), .rank = shape->dim, .pieces = slab_piece_count(shape)};
    next_axis(shape, &root);
    return root;
}

/* True if the node has to be copied before it is lifted: to pad its window, or to drop a halo. */
static bool needs_frame(const SlabShape *shape, const Node *node)
{
    return node->axis == shape->split_axis ||
           (shape->halo_below + shape->halo_above > 0 && node->pieces == slab_piece_count(shape));
}

/* That copy, and the planes that it takes from the node. */
static Node frame_of(const SlabShape *shape, const Node *node, Planes *kept)
{
    Planes planes = {shape->first, shape->count};
    *kept = planes;
    if (node->axis == shape->split_axis) {
        *kept = slab_window(shape, node->level);
        planes = slab_padded_window(shape, node->level, *kept);
    }
    Node frame = *node;
    frame.box.start[shape->split_axis] = planes.first;
    frame.box.size[shape->split_axis] = planes.count;
    frame.in_scratch = !node->in_scratch;
    return frame;
}

static Fork fork_of(const Tree *tree, const Node *node)
{
    const SlabShape *shape = tree->shape;
    const int axis = node->axis;
    const View view = view_along(&node->box, axis);
    const int32_t pairs = view.planes.count / 2;
    const bool periodic = view.planes.count % 2 == 0; /* a window is lifted like a closed axis */
    const int levels = node->level - shape->coarsest.at[axis];
    const int64_t plane = view.blocks * view.inner;

    Node even = *node;
    even.box.start[axis] /= 2;
    even.box.size[axis] -= pairs;
    even.in_scratch = !node->in_scratch;
    Node odd = even;
    odd.box.size[axis] = pairs;
    odd.pieces = node->pieces / (size_t)(levels + 1);
    even.pieces -= odd.pieces;
    odd.piece += even.pieces;
    even.level--;
    odd.offset += plane * (axis == shape->split_axis ? slab_piece_planes(shape, even.level)
                                                     : even.box.size[axis]);
    next_axis(shape, &odd);
    if (levels == 1)
        next_axis(shape, &even);

    const Transform *transform = tree->transform;
    return (Fork){
        {transform->basis, periodic, pairs, view.inner, .blocks = {0, view.blocks},
         .rows = {0, pairs}, .columns = {0, view.inner}},
        even,
        odd,
        .parts = parts_for(tree, plane * view.planes.count),
    };
}

/* Turns the node's values into its pieces. False if one was not finite. */
static bool split_node(const Tree *tree, Node node)
{
    if (node.rank < 0) {
        move_values(tree, tree->transform->values + node.offset, values_of(tree, &node),
                    box_values(&node.box));
        return true;
    }
    if (needs_frame(tree->shape, &node)) {
        Planes kept;
        const Node frame = frame_of(tree->shape, &node, &kept);
        reframe(tree, values_of(tree, &frame), &frame.box, values_of(tree, &node), &node.box, kept);
        node = frame;
    }
    const Fork fork = fork_of(tree, &node);
    const bool finite =
        lifting_split(tree->transform->isa, fork.parts, &fork.lifting, values_of(tree, &node),
                      values_of(tree, &fork.even), values_of(tree, &fork.odd));
    if (fork.parts > 1) {
#pragma omp taskgroup
        {
#pragma omp task
            split_node(tree, fork.odd);
            split_node(tree, fork.even);
        }
    } else {
        split_node(tree, fork.odd);
        split_node(tree, fork.even);
    }
    return finite;
}

static const double *fetch_piece(const Tree *tree, const Node *leaf)
{
    double *room = values_of(tree, leaf);
    const double *piece = tree->source(tree->context, leaf->piece, room);
    if (piece)
        return piece;
    move_values(tree, room, tree->transform->values + leaf->offset, box_values(&leaf->box));
    return room;
}

/* Turns the node's pieces into its values, and says where they are. */
static const double *merge_node(const Tree *tree, const Node *node)
{
    if (node->rank < 0)
        return fetch_piece(tree, node);
    Planes kept;
    const bool framed = needs_frame(tree->shape, node);
    const Node whole = framed ? frame_of(tree->shape, node, &kept) : *node;
    const Fork fork = fork_of(tree, &whole);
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
    lifting_merge(tree->transform->isa, fork.parts, &fork.lifting, values_of(tree, &whole), even,
                  odd);
    if (framed)
        reframe(tree, values_of(tree, node), &node->box, values_of(tree, &whole), &whole.box, kept);
    return values_of(tree, node);
}

/* With nothing to lift, the values are their own piece, but for the halo. */
static void reframe_only_piece(const Tree *tree, double *to, const Box *to_box, const double *from,
                               const Box *from_box)
{
    const SlabShape *shape = tree->shape;
    if (shape->split_axis == NOT_SPLIT)
        move_values(tree, to, from, box_values(to_box));
    else
        reframe(tree, to, to_box, from, from_box, (Planes){shape->first, shape->count});
}

static bool split_root(const Tree *tree, const Node *root)
{
    if (root->pieces > 1)
        return split_node(tree, *root);
    const Piece only = slab_first_piece(tree->shape);
    const int64_t count = box_values(&only.box);
    double *values = tree->transform->values;
    reframe_only_piece(tree, values + only.offset, &only.box, values, &root->box);
    return all_finite(tree->transform->isa, parts_for(tree, count), values + only.offset, count);
}

static void merge_root(const Tree *tree, const Node *root)
{
    if (root->pieces > 1) {
        merge_node(tree, root);
        return;
    }
    const Piece only = slab_first_piece(tree->shape);
    const double *piece = fetch_piece(tree, &(Node){only.box, .offset = only.offset});
    reframe_only_piece(tree, tree->transform->values, &root->box, piece, &only.box);
}

int64_t hierarchy_scratch(const SlabShape *shape)
{
    return slab_piece_count(shape) == 1 ? 0 : SCRATCH_STAGGER + slab_capacity(shape);
}

bool hierarchise(const Transform *transform)
{
    const Tree tree = {transform, transform->shape, NULL, NULL};
    const Node root = root_of(tree.shape);
    if (parts_for(&tree, slab_capacity(tree.shape)) <= 1)
        return split_root(&tree, &root);
    bool finite = false;
#pragma omp parallel num_threads(transform->threads)
#pragma omp single
    finite = split_root(&tree, &root);
    return finite;
}

void dehierarchise(const Transform *transform, PieceSource *source, const void *context)
{
    const Tree tree = {transform, transform->shape, source, context};
    const Node root = root_of(tree.shape);
    if (parts_for(&tree, slab_capacity(tree.shape)) <= 1) {
        merge_root(&tree, &root);
        return;
    }
#pragma omp parallel num_threads(transform->threads)
#pragma omp single
    merge_root(&tree, &root);
}
