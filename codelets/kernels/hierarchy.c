#include "codelets/kernels/hierarchy.h"

#include "codelets/kernels/dyadic.h"
#include "codelets/kernels/hierarchy_tree.h"

int64_t hierarchy_scratch(const SlabShape *shape)
{
    Dyadic dyadic;
    if (dyadic_plan(shape, &dyadic))
        return dyadic_scratch(&dyadic);
    return slab_piece_count(shape) == 1 ? 0 : SCRATCH_STAGGER + slab_capacity(shape);
}

static bool goes_dyadic(const Transform *transform, Dyadic *dyadic)
{
    return transform->basis == BASIS_HAT && !tree_needs_team(transform) &&
           dyadic_plan(transform->shape, dyadic);
}

bool hierarchise(const Transform *transform)
{
    Dyadic dyadic;
    return goes_dyadic(transform, &dyadic) ? dyadic_split(&dyadic, transform)
                                           : tree_split(transform);
}

void dehierarchise(const Transform *transform, PieceSource *source, const void *context)
{
    Dyadic dyadic;
    if (goes_dyadic(transform, &dyadic))
        dyadic_merge(&dyadic, transform, source, context);
    else
        tree_merge(transform, source, context);
}
