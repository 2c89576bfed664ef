/* One rank's part in a reduction: how it stores its tiles, and what it exchanges with whom.
 *
 * The tiles that it sends on to the same parent form bundles, which travel as they lie, up and back
 * down. A child's bundle arrives in an inbox, and is added to the bundles that hold its tiles. The
 * same inbox later carries their totals back. */
#ifndef FTCT_ROUTES_H
#define FTCT_ROUTES_H

#include "src/plan/hops.h"

#define NOT_HELD SIZE_MAX

typedef struct {
    size_t number; /* in the tiling */
    size_t bundle, place_in_bundle;
    int64_t offset, length;
} HeldTile;

/* A bundle or an inbox: tiles in ascending order, one after another in one array. */
typedef struct {
    size_t first_tile, tile_count; /* in `order` */
    int64_t length;
    int peer;    /* the parent of a bundle, NO_RANK at the root; the child of an inbox */
    int serial;  /* counts those with the same peer; a bundle and its inbox have the same */
    bool shared; /* other ranks need its tiles too */
    size_t twin; /* the bundle that has just the tiles of an inbox, or NOT_HELD */
} Bundle;

typedef struct {
    size_t tile_count, bundle_count, inbox_count;
    HeldTile *tiles; /* by number */
    Bundle
        *bundles; /* in the order in which they can be sent, then the roots; unshared ones last */
    Bundle *inboxes; /* in the order in which they can arrive */
    size_t *order;   /* indices into `tiles` */
} Routes;

ftct_status routes_create(const Layout *layout, const RouteRequest *request, int rank,
                          Routes *routes);

/* The same from the hops that begin or end at `rank`, in any order, which this changes. */
ftct_status routes_from_hops(Hops *hops, int rank, Routes *routes);

void routes_clear(Routes *routes);

/* NULL if this rank does not hold the tile. */
const HeldTile *routes_find(const Routes *routes, size_t number);

static inline const HeldTile *routes_tile(const Routes *routes, const Bundle *bundle, size_t index)
{
    return &routes->tiles[routes->order[bundle->first_tile + index]];
}

/* Whether a bundle of `length` values takes a tile of `values` too. */
bool bundle_has_room(int64_t length, int64_t values);

#endif
