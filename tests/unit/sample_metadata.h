/* The metadata in which no two figures are alike, and files made from it. */
#ifndef FTCT_SAMPLE_METADATA_H
#define FTCT_SAMPLE_METADATA_H

#include "src/io/archive/archive.h"
#include "tests/unit/unit.h"

/* Owns nothing, and is not to be cleared. */
static inline Metadata sample_metadata(void)
{
    static Level grids[] = {{{3, 1}}, {{2, 2}}, {{2, 1}}};
    static double coefficients[] = {1, 1, -1};
    static char solver[] = "heat";
    static char parameters[] = "diffusivity = 0.5\nsource = none\n";
    static Fault faults[] = {{1, 0, {{3, 1}}, FAULT_RANK, 1, true},
                             {2, 3, {{2, 2}}, FAULT_NOT_FINITE, 4, false}};
    return (Metadata){
        .domain =
            {2, 2, {{BOUNDARY_PERIODIC, 0}, {BOUNDARY_CLOSED, 0}}, {-2, 0}, {3, 10}, LINEAR_ORDER},
        .basis = BASIS_BIORTHOGONAL,
        .lmin = {{2, 1}},
        .grid_count = COUNT_OF(grids),
        .grids = grids,
        .solver = solver,
        .parameters = parameters,
        .end_time = 1.5,
        .steps = 600,
        .combinations = 12,
        .partial_combinations = 3,
        .compression = 1e-9,
        .round = 2,
        .time = 0.25,
        .coefficients = coefficients,
        .mass_initial = 7.5,
        .bound_factor = 1.125,
        .fault_count = COUNT_OF(faults),
        .faults = faults};
}

static inline Box sample_box(int32_t width, int32_t height)
{
    return (Box){.dim = 2, .fields = 2, .size = {width, height}};
}

/* A file of one box on the level lmin, whose values count up from 1. */
static inline ftct_status sample_write(const char *path, const Metadata *metadata, Box box)
{
    double *values = NULL;
    REQUIRE_OK(ALLOCATE(values, (size_t)box_values(&box)));
    for (int64_t i = 0; i < box_values(&box); i++)
        values[i] = (double)(i + 1);
    ArchiveWriter *writer = NULL;
    ftct_status status = archive_writer_open(path, ARCHIVE_SUBSPACES, metadata, &writer);
    if (status == FTCT_OK)
        status = archive_writer_add(writer, metadata->lmin, &box, values);
    free(values);
    return archive_writer_close(writer, status, false);
}

#endif
