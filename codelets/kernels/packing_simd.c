#include "codelets/kernels/packing.h"

#include "codelets/kernels/transpose.h"

/* One index of the packed layout, and how far a step of it goes in both arrays. */
typedef struct {
    int64_t count, dense, packed;
} Loop;

SPECIALISED void transpose(double *to, int64_t to_stride, const double *from, int64_t from_stride)
{
    Vector tile[SIMD_LANES];
    for (int i = 0; i < SIMD_LANES; i++)
        tile[i] = vector_load(from + i * from_stride);
    transpose_square(tile);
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
