/* The tree of hierarchy_tree.c, but with few passes beyond the first-level cache. Most axes are
 * lifted in place, and a node's blocks go through the rest of the tree in slices. Only the leaves
 * move, straight between the grid and the pieces. */
#include "codelets/kernels/dyadic_lifting.h"

enum { LEAF = -1, LANE_BITS = SIMD_LANES == 8 ? 3 : SIMD_LANES / 2 };

typedef struct {
    const Dyadic *grid;
    union { /* both ways share their code, and a merge only reads */
        double *const *pieces;
        const double *const *sources;
    };
} Walk;

/* The later axes are done, this one is lifted down to `level`, and the earlier ones are whole. */
typedef struct {
    int axis, level;
    Subset points;
    int bits;           /* there are 2^bits of them */
    NodeBits predicted; /* the level of a later axis whose odd nodes they are, or 0 */
    size_t piece;       /* the first of its leaves */
    uint64_t slice;     /* its place among equal parts of each of those */
    double *room;
} Node;

/* Steps down to a level that has odd nodes. */
static inline void settle(const Dyadic *grid, Node *node)
{
    while (node->level == grid->coarsest[node->axis] && --node->axis != LEAF)
        node->level = grid->level[node->axis];
}

static inline double *piece_of(const Walk *walk, const Node *leaf)
{
    return walk->pieces[leaf->piece] + (leaf->slice << leaf->bits);
}

static inline bool in_lanes(const Dyadic *grid, const Node *node)
{
    return grid->first_bit[node->axis] < LANE_BITS;
}

/* The halves of a level in the lanes are packed, and so its nodes start at the axis's first bit. */
static inline NodeBits nodes_of(const Dyadic *grid, const Node *node)
{
    const NodeBits nodes = nodes_at(grid, node->axis, node->level);
    return in_lanes(grid, node) ? nodes >> (grid->level[node->axis] - node->level) : nodes;
}

static inline bool needs_slicing(const Dyadic *grid, const Node *node)
{
    const int axis = node->axis;
    const int levels = grid->levels_before[axis] + node->level - grid->coarsest[axis];
    return node->bits > DYADIC_SLICE_BITS && node->bits > grid->first_bit[axis] + node->level &&
           node->bits > levels + LANE_BITS;
}

static inline Node slice_of(const Node *node, uint64_t upper)
{
    const uint64_t top = UINT64_C(1) << (63 - __builtin_clzll(node->points.free));
    Node slice = *node;
    slice.points.free -= top;
    slice.points.first += upper * top;
    slice.points.ahead = upper ? node->points.ahead - (int64_t)top : (int64_t)top;
    slice.bits--;
    slice.slice = 2 * node->slice + upper;
    return slice;
}

SPECIALISED Node half_of(const Walk *walk, const Node *node, bool odd)
{
    const Dyadic *grid = walk->grid;
    const NodeBits nodes = nodes_of(grid, node);
    Node half = *node;
    half.bits--;
    half.predicted = 0;
    half.level = odd ? grid->coarsest[node->axis] : node->level - 1;
    if (odd)
        half.piece += (size_t)(node->level - half.level) * grid->piece_stride[node->axis];
    settle(grid, &half);
    if (in_lanes(grid, node)) {
        const uint64_t count = UINT64_C(1) << half.bits;
        half.points = (Subset){half.axis == LEAF ? piece_of(walk, &half) : node->room + odd * count,
                               .free = count - 1};
        half.room += 2 * count;
    } else {
        half.points.free -= lowest_bit(nodes);
        half.points.first += odd ? lowest_bit(nodes) : 0;
        half.predicted = odd ? nodes : 0;
    }
    return half;
}

/* Makes a function with a loop of its own for each order. */
#define FOR_ORDER(order, lift, merging, ...)                \
    ((order) == 2   ? lift((Mode){merging, 2}, __VA_ARGS__) \
     : (order) == 4 ? lift((Mode){merging, 4}, __VA_ARGS__) \
                    : lift((Mode){merging, 6}, __VA_ARGS__))

SPECIALISED void lift_leaf(bool merging, const Walk *walk, const Node *leaf)
{
    double *piece = piece_of(walk, leaf);
    if (!piece)
        __builtin_unreachable();
    if (leaf->predicted)
        FOR_ORDER(walk->grid->order, lift_across, merging, leaf->points, leaf->predicted, piece);
    else
        lift_across((Mode){merging, 0}, leaf->points, 0, piece);
}

static void split_node(const Walk *walk, const Node *node)
{
    const Dyadic *grid = walk->grid;
    if (node->axis == LEAF) {
        lift_leaf(false, walk, node);
        return;
    }
    if (needs_slicing(grid, node)) {
        for (uint64_t upper = 0; upper < 2; upper++) {
            const Node slice = slice_of(node, upper);
            split_node(walk, &slice);
        }
        return;
    }
    if (node->predicted)
        FOR_ORDER(grid->order, lift_across, false, node->points, node->predicted, NULL);
    const Node even = half_of(walk, node, false), odd = half_of(walk, node, true);
    const bool packed = in_lanes(grid, node);
    if (packed)
        FOR_ORDER(grid->order, lift_along, false, node->points, nodes_of(grid, node),
                  even.points.array, odd.points.array);
    if (!packed || odd.axis != LEAF)
        split_node(walk, &odd);
    if (!packed || even.axis != LEAF)
        split_node(walk, &even);
}

static void merge_node(const Walk *walk, const Node *node)
{
    const Dyadic *grid = walk->grid;
    if (node->axis == LEAF) {
        lift_leaf(true, walk, node);
        return;
    }
    if (needs_slicing(grid, node)) {
        for (uint64_t upper = 0; upper < 2; upper++) {
            const Node slice = slice_of(node, upper);
            merge_node(walk, &slice);
        }
        return;
    }
    const Node even = half_of(walk, node, false), odd = half_of(walk, node, true);
    const bool packed = in_lanes(grid, node);
    if (!packed || even.axis != LEAF)
        merge_node(walk, &even);
    if (!packed || odd.axis != LEAF)
        merge_node(walk, &odd);
    if (packed)
        FOR_ORDER(grid->order, lift_along, true, node->points, nodes_of(grid, node),
                  even.points.array, odd.points.array);
    if (node->predicted)
        FOR_ORDER(grid->order, lift_across, true, node->points, node->predicted, NULL);
}

typedef void Visitor(const Walk *walk, const Node *node);

// NOLINTNEXTLINE(readability-non-const-parameter): the nodes point to both, and are written
static void walk_fields(const Walk *walk, Visitor *visit, double *values, double *room)
{
    const Dyadic *grid = walk->grid;
    const int last = grid->dim - 1, bits = grid->first_bit[grid->dim];
    for (uint64_t field = 0; field < (uint64_t)grid->fields; field++) {
        Node root = {
            last, grid->level[last], {values + (field << bits), .free = (UINT64_C(1) << bits) - 1},
            bits, .slice = field,    .room = room};
        settle(grid, &root);
        visit(walk, &root);
    }
}

static void split(const Dyadic *grid, double *values, double *const *pieces, double *room)
{
    walk_fields(&(Walk){grid, .pieces = pieces}, split_node, values, room);
}

static void merge(const Dyadic *grid, double *values, const double *const *pieces, double *room)
{
    walk_fields(&(Walk){grid, .sources = pieces}, merge_node, values, room);
}

static bool copy_finite(double *to, const double *from, int64_t count)
{
    Bits taints = {0};
    for (int64_t i = 0; i < count; i += SIMD_LANES) {
        const Vector values = vector_load(from + i);
        taints |= taint(values);
        vector_store(to + i, values);
    }
    return untainted(taints);
}

extern const DyadicKernels SIMD_NAME(dyadic);
const DyadicKernels SIMD_NAME(dyadic) = {split, merge, copy_finite};
