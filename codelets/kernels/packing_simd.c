#include "codelets/kernels/packing.h"

/* One index of the packed layout, and how far a step of it goes in both arrays. */
typedef struct {
    int64_t count, dense, packed;
} Loop;

/* Within a pair of vectors, these swap the blocks of `width` lanes that lie off the diagonal. */
#define LOW(i, width) ((i) & (width) ? SIMD_LANES + (i) - (width) : (i))
#define HIGH(i, width) ((i) & (width) ? SIMD_LANES + (i) : (i) + (width))
#define LOW_1(i) LOW(i, 1)
#define LOW_2(i) LOW(i, 2)
#define LOW_4(i) LOW(i, 4)
#define HIGH_1(i) HIGH(i, 1)
#define HIGH_2(i) HIGH(i, 2)
#define HIGH_4(i) HIGH(i, 4)

#define SWAP_BLOCKS(tile, width)                                          \
    for (int i = 0; i < SIMD_LANES; i++) {                                \
        if (!(i & (width))) {                                             \
            const Vector a = (tile)[i], b = (tile)[i + (width)];          \
            (tile)[i] = SHUFFLE(a, b, EACH_LANE(LOW_##width));            \
            (tile)[i + (width)] = SHUFFLE(a, b, EACH_LANE(HIGH_##width)); \
        }                                                                 \
    }

SPECIALISED void transpose(double *to, int64_t to_stride, const double *from, int64_t from_stride)
{
    Vector tile[SIMD_LANES];
    for (int i = 0; i < SIMD_LANES; i++)
        tile[i] = vector_load(from + i * from_stride);
    SWAP_BLOCKS(tile, 1)
#if SIMD_LANES > 2
    SWAP_BLOCKS(tile, 2)
#endif
#if SIMD_LANES > 4
    SWAP_BLOCKS(tile, 4)
#endif
    for (int i = 0; i < SIMD_LANES; i++)
        vector_store(to + i * to_stride, tile[i]);
}

/* `run` is the index along which the dense array is contiguous. */
SPECIALISED void convert_run(Loop run, int64_t lane_stride, double *dense, double *packed,
                             bool packs)
{
    int64_t i = 0;
    for (; i + SIMD_LANES <= run.count; i += SIMD_LANES)
        if (packs)
            transpose(packed + i * run.packed, run.packed, dense + i, lane_stride);
        else
            transpose(dense + i, lane_stride, packed + i * run.packed, run.packed);
    for (; i < run.count; i++)
        for (int lane = 0; lane < SIMD_LANES; lane++)
            if (packs)
                packed[i * run.packed + lane] = dense[i + lane * lane_stride];
            else
                dense[i + lane * lane_stride] = packed[i * run.packed + lane];
}

SPECIALISED void convert(const Packing *packing, double *dense, double *packed, bool packs)
{
    const int64_t *stride = packing->stride, group_size = packing->columns * COLUMN;
    const Loop plane = {packing->planes, stride[2], packing->plane_size};
    const Loop group = {packing->groups, ROWS * stride[1], group_size};
    const Loop column = {packing->columns, stride[0], COLUMN}, row = {ROWS, stride[1], SIMD_LANES};
    const Loop orders[3][4] = {
        {plane, group, row, column}, {plane, group, column, row}, {group, column, row, plane}};
    const Loop *order = orders[stride[0] == 1 ? 0 : stride[1] == 1 ? 1 : 2];
    const Loop outer = order[0], middle = order[1], inner = order[2], run = order[3];
    const int64_t lane_stride = packing->columns * stride[0];

    for (int64_t i = 0; i < outer.count; i++)
        for (int64_t j = 0; j < middle.count; j++)
            for (int64_t k = 0; k < inner.count; k++)
                convert_run(
                    run, lane_stride, dense + i * outer.dense + j * middle.dense + k * inner.dense,
                    packed + i * outer.packed + j * middle.packed + k * inner.packed, packs);
}

void SIMD_NAME(pack)(const Packing *packing, double *dense, double *packed)
{
    convert(packing, dense, packed, true);
}

void SIMD_NAME(unpack)(const Packing *packing, double *dense, double *packed)
{
    convert(packing, dense, packed, false);
}
