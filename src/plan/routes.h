/* The reduction plan. Tiles that the same ranks need form bundles, and each bundle is summed up a
 * binomial tree of those ranks and sent back down it. Every rank finds the same routes. */
#ifndef FTCT_ROUTES_H
#define FTCT_ROUTES_H

#include "src/plan/layout.h"
#include "src/plan/tree.h"

typedef struct {
    size_t first_tile, tile_count; /* in `order` */
    int64_t length;
    const int *members; /* ranks, ascending */
    int member_count;
    int root; /* an index into `members` */
} Bundle;

typedef struct {
    size_t bundle; /* SIZE_MAX for a tile that is left out */
    int64_t offset;
} TilePlace;

typedef struct {
    size_t bundle_count;
    Bundle *bundles; /* the most widely shared first */
    size_t *order;   /* tile numbers, bundle by bundle */
    TilePlace *places;
    int *members;
} Routes;

typedef struct {
    int ranks;
    const int *givers; /* the owner of each slab when it is summed */
    const int *takers; /* and when it is next sampled */
    bool partial;      /* only the subspaces that a grid shares with none but its neighbours */
} RouteRequest;

ftct_status routes_create(const Layout *layout, RouteRequest request, Routes *routes);
void routes_clear(Routes *routes);

/* With ranks for its parent and children. */
TreeNode bundle_tree_node(const Bundle *bundle, int member);

/* The index of a rank among a bundle's members, or -1. */
int bundle_member(const Bundle *bundle, int rank);

#endif
