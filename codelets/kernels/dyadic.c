#include "codelets/kernels/dyadic.h"

extern const DyadicKernels dyadic_portable, dyadic_avx2, dyadic_avx512;

const DyadicKernels *dyadic_kernels(Isa isa)
{
    static const DyadicKernels *const kernels[ISA_COUNT] = {
        &dyadic_portable,
#ifdef HAVE_X86_KERNELS
        &dyadic_avx2,
        &dyadic_avx512,
#endif
    };
    return kernels[isa];
}

/* Only the axes that reach into a vector's lanes are lifted out of place. A slice of them holds
 * them whole, and enough rows that each piece gets a vector. Its halves need twice its room. */
static int64_t room_for(const Dyadic *dyadic)
{
    int axes = 0;
    while (axes < dyadic->dim && dyadic->first_bit[axes] < DYADIC_MOST_LANE_BITS)
        axes++;
    if (dyadic->levels_before[axes] == 0)
        return 0;
    const int64_t bits =
        greatest(dyadic->first_bit[axes], DYADIC_MOST_LANE_BITS + dyadic->levels_before[axes]);
    return INT64_C(2) << clamp(bits, DYADIC_SLICE_BITS, dyadic->first_bit[dyadic->dim]);
}

bool dyadic_plan(const SlabShape *shape, Dyadic *dyadic)
{
    *dyadic = (Dyadic){
        .dim = shape->dim, .fields = shape->fields, .order = shape->order, .piece_stride = {1}};
    for (int axis = 0; axis < shape->dim; axis++) {
        const int32_t points = axis_points(shape->axes[axis], shape->level.at[axis]);
        const int levels = shape->level.at[axis] - shape->coarsest.at[axis];
        if (points == 0 || (points & (points - 1)) != 0 || slab_is_cut_along(shape, axis) ||
            (levels > 0 && !axis_periodic(shape->axes[axis])))
            return false;
        dyadic->level[axis] = __builtin_ctz((unsigned)points);
        dyadic->coarsest[axis] = dyadic->level[axis] - levels;
        dyadic->first_bit[axis + 1] = dyadic->first_bit[axis] + dyadic->level[axis];
        dyadic->levels_before[axis + 1] = dyadic->levels_before[axis] + levels;
        dyadic->piece_stride[axis + 1] = dyadic->piece_stride[axis] * (size_t)(levels + 1);
    }
    const int bits = dyadic->first_bit[shape->dim], levels = dyadic->levels_before[shape->dim];
    dyadic->room = room_for(dyadic);
    return levels > 0 && bits - levels >= DYADIC_MOST_LANE_BITS &&
           dyadic->piece_stride[shape->dim] <= DYADIC_MOST_PIECES &&
           dyadic->room <= greatest(INT64_C(8) << DYADIC_SLICE_BITS, (INT64_C(1) << bits) / 4);
}
