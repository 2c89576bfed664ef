#include "src/cli/bench/baselines.h"

#include <math.h>
#include <string.h>

#include "src/base/base.h"

enum { CORNERS = 8, STAGGER = 40 /* keeps two arrays from sharing cache sets */ };

#define INLINED static inline __attribute__((always_inline))

/* Bit k of a corner's number says that it lies on the upper side of axis k. */
typedef struct {
    int64_t size[3];
    double to_centre[CORNERS], to_node[CORNERS];
} Plain;

static int64_t points_of(const ftct_scheme *scheme, size_t grid)
{
    int64_t points = 1;
    for (int axis = 0; axis < ftct_scheme_dim(scheme); axis++)
        points <<= ftct_scheme_level(scheme, grid, axis);
    return points;
}

/* Pages that were never written would all be one page of zeros. */
static ftct_status allocate_written(double **values, int64_t count)
{
    *values = aligned_alloc(64, (size_t)(count + 7) / 8 * 64);
    if (!*values) {
        report_no_memory((size_t)count, sizeof **values);
        return FTCT_NO_MEMORY;
    }
    for (int64_t i = 0; i < count; i++)
        (*values)[i] = 1 + (double)(i % 61);
    return FTCT_OK;
}

static Plain plain_for(const ftct_scheme *scheme, size_t grid)
{
    Plain plain = {0};
    for (int axis = 0; axis < 3; axis++) {
        plain.size[axis] = INT64_C(1) << ftct_scheme_level(scheme, grid, axis);
        const double courant = 0.25 / (1 + axis);
        for (int corner = 0; corner < CORNERS; corner++)
            plain.to_node[corner] -= (corner >> axis & 1 ? courant : -courant) / 4;
    }
    for (int corner = 0; corner < CORNERS; corner++)
        plain.to_centre[corner] = 1.0 / CORNERS + plain.to_node[corner] / 2;
    return plain;
}

INLINED int64_t row_start(const Plain *plain, int64_t y, int64_t z)
{
    const int64_t *size = plain->size;
    return size[0] * ((y & (size[1] - 1)) + size[1] * (z & (size[2] - 1)));
}

INLINED double weighed(const double *weight, const double *const *row, int64_t left, int64_t right)
{
    double sum = weight[0] * row[0][left];
#pragma GCC unroll 8
    for (int corner = 1; corner < CORNERS; corner++)
        sum += weight[corner] * row[corner / 2][corner % 2 ? right : left];
    return sum;
}

/* A centre has its cell above it. A node has the centres below it, and is added to. */
INLINED void plain_stage(Plain plain, double *restrict to, const double *restrict from, bool nodes)
{
    const double *weight = nodes ? plain.to_node : plain.to_centre;
    const int64_t last = plain.size[0] - 1, below = nodes;
    for (int64_t z = 0; z < plain.size[2]; z++) {
        for (int64_t y = 0; y < plain.size[1]; y++) {
            const double *row[4];
            for (int i = 0; i < 4; i++)
                row[i] = from + row_start(&plain, y - below + i % 2, z - below + i / 2);
            double *out = to + row_start(&plain, y, z);
            if (nodes)
                out[0] += weighed(weight, row, last, 0);
            for (int64_t x = 0; x < last; x++)
                if (nodes)
                    out[x + 1] += weighed(weight, row, x, x + 1);
                else
                    out[x] = weighed(weight, row, x, x + 1);
            if (!nodes)
                out[last] = weighed(weight, row, last, 0);
        }
    }
}

INLINED void plain_step(const Plain *plain, double *restrict u, double *restrict centres)
{
    plain_stage(*plain, centres, u, false);
    plain_stage(*plain, u, centres, true);
}

typedef void PlainStep(const Plain *plain, double *restrict u, double *restrict centres);

static void plain_step_portable(const Plain *plain, double *restrict u, double *restrict centres)
{
    plain_step(plain, u, centres);
}

#ifdef HAVE_X86_KERNELS
__attribute__((target("avx2,fma"))) static void
plain_step_avx2(const Plain *plain, double *restrict u, double *restrict centres)
{
    plain_step(plain, u, centres);
}

__attribute__((target("avx512f,avx512vl,fma"))) static void
plain_step_avx512(const Plain *plain, double *restrict u, double *restrict centres)
{
    plain_step(plain, u, centres);
}
#endif

static double rate_of(PlainStep *step, const ftct_scheme *scheme, int steps, double *u)
{
    double *centres = u + points_of(scheme, 0) + STAGGER, updates = 0;
    const double start = seconds_now();
    for (size_t grid = 0; grid < ftct_scheme_grid_count(scheme); grid++) {
        const Plain plain = plain_for(scheme, grid);
        for (int done = 0; done < steps; done++)
            step(&plain, u, centres);
        updates += (double)(points_of(scheme, grid) * steps);
    }
    return updates / (seconds_now() - start);
}

/* -march=native picks 256 bits on some CPUs with AVX-512 and 512 on others. The faster counts. */
static double native_rate(const ftct_scheme *scheme, int steps, double *u)
{
#ifdef HAVE_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        const double wide =
            __builtin_cpu_supports("avx512vl") ? rate_of(plain_step_avx512, scheme, steps, u) : 0;
        return fmax(wide, rate_of(plain_step_avx2, scheme, steps, u));
    }
#endif
    return rate_of(plain_step_portable, scheme, steps, u);
}

ftct_status plain_step_rate(const ftct_scheme *scheme, int steps, double *rate)
{
    double *u;
    FTCT_TRY(allocate_written(&u, 2 * points_of(scheme, 0) + STAGGER));
    *rate = native_rate(scheme, steps, u);
    free(u);
    return FTCT_OK;
}

ftct_status memcpy_time(const ftct_scheme *scheme, double *seconds)
{
    void *(*volatile const copy)(void *, const void *, size_t) = memcpy; /* not to be left out */
    int64_t points = 0;
    for (size_t grid = 0; grid < ftct_scheme_grid_count(scheme); grid++)
        points += points_of(scheme, grid);
    const int64_t repeats = MAX(16, (INT64_C(1) << 24) / MAX(points, 1));
    double *grids;
    FTCT_TRY(allocate_written(&grids, points + points_of(scheme, 0)));

    const double start = seconds_now();
    for (int64_t repeat = 0; repeat < repeats; repeat++) {
        const double *from = grids;
        for (size_t grid = 0; grid < ftct_scheme_grid_count(scheme); grid++) {
            copy(grids + points, from, (size_t)points_of(scheme, grid) * sizeof *from);
            from += points_of(scheme, grid);
        }
    }
    *seconds = (seconds_now() - start) / (double)(repeats * points);
    free(grids);
    return FTCT_OK;
}
