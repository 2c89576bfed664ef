#include "src/plan/footprint.h"

#include "src/base/base.h"

enum { SAMPLED_RANKS = 32 };

/* Most tiles are shared, and a rank has about one inbox for every shared one that it keeps. */
static const double WITH_INBOXES = 1.6;

ftct_status footprint_create(const Layout *layout, Footprint *footprint)
{
    const Tiling *tiling = &layout->tiling;
    *footprint = (Footprint){.layout = layout, .stamp = 1};
    FTCT_TRY(ALLOCATE(footprint->stamps, tiling->tile_count));
    FTCT_TRY(ALLOCATE(footprint->tile_values, layout->scheme->subspace_count));
    for (size_t subspace = 0; subspace < layout->scheme->subspace_count; subspace++) {
        const Box box = subspace_box(&tiling->grid, layout->scheme->subspaces[subspace]);
        const size_t tiles = tiling->first_tile[subspace + 1] - tiling->first_tile[subspace];
        footprint->tile_values[subspace] = WITH_INBOXES * (double)box_values(&box) / (double)tiles;
    }
    return FTCT_OK;
}

void footprint_clear(Footprint *footprint)
{
    free(footprint->stamps);
    free(footprint->tile_values);
}

void footprint_empty(Footprint *footprint)
{
    footprint->stamp++;
}

typedef struct {
    Footprint *footprint;
    bool adds;
    double values;
} Weighing;

static void weigh_tiles(void *context, size_t subspace, size_t first, size_t count)
{
    Weighing *weighing = context;
    Footprint *footprint = weighing->footprint;
    footprint->effort += (double)count;
    for (size_t tile = first; tile < first + count; tile++) {
        if (footprint->stamps[tile] != footprint->stamp)
            weighing->values += footprint->tile_values[subspace];
        if (weighing->adds)
            footprint->stamps[tile] = footprint->stamp;
    }
}

static double weigh(Footprint *footprint, size_t slab, bool adds)
{
    const Layout *layout = footprint->layout;
    Weighing weighing = {footprint, adds, 0};
    tiling_visit_tiles(&layout->tiling, &layout->slabs[slab].shape, NULL, weigh_tiles, &weighing);
    return weighing.values;
}

double footprint_growth(Footprint *footprint, size_t slab)
{
    return weigh(footprint, slab, false);
}

double footprint_add(Footprint *footprint, size_t slab)
{
    return weigh(footprint, slab, true);
}

static double weigh_rank(Footprint *footprint, const int *owners, int rank)
{
    const Layout *layout = footprint->layout;
    double values = 0;
    footprint_empty(footprint);
    for (size_t slab = 0; slab < layout->slab_count; slab++)
        if (owners[slab] == rank)
            values +=
                (double)slab_capacity(&layout->slabs[slab].shape) + footprint_add(footprint, slab);
    return values;
}

ftct_status footprint_of_rank(const Layout *layout, const int *owners, int rank, double *values)
{
    Footprint footprint;
    const ftct_status status = footprint_create(layout, &footprint);
    *values = status == FTCT_OK ? weigh_rank(&footprint, owners, rank) : 0;
    footprint_clear(&footprint);
    return status;
}

ftct_status footprint_of_fullest(const Layout *layout, int ranks, const int *owners, double *values)
{
    Footprint footprint;
    const ftct_status status = footprint_create(layout, &footprint);
    *values = 0;
    for (int rank = 0; status == FTCT_OK && rank < ranks; rank += (ranks - 1) / SAMPLED_RANKS + 1) {
        const double own = weigh_rank(&footprint, owners, rank);
        *values = MAX(*values, own);
    }
    footprint_clear(&footprint);
    return status;
}
