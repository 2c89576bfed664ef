/* For a solver that is itself parallel: the ranks that share each grid, and the box of each. The
 * ranks form groups of --ranks-per-grid, and a large grid may take 2, 4, ... neighbouring groups.
 */
#ifndef FTCT_GROUPS_H
#define FTCT_GROUPS_H

#include "src/plan/problem.h"

typedef struct {
    int first_rank, ranks;
    int doublings; /* it takes 2^doublings groups, from a multiple of that number on */
    double cost;   /* of a step on the whole grid, as predicted */
    Box *boxes;    /* one a rank; a box may be empty */
} GridGroup;

typedef struct {
    int size, count; /* ranks beyond count * size stay idle */
    int most_doublings;
    size_t grid_count;
    GridGroup *grids; /* NULL for any other solver */
    size_t box_count;
    Box *boxes; /* of all grids */
} Groups;

/* Refuses what cannot go with this solver, parallel or not. `after_deaths` allows ranks that do
 * not make up whole groups. */
ftct_status groups_check(const Problem *problem, int ranks, bool after_deaths);

/* Places the grids, and cuts each into a regular array of boxes, which the solver may replace. Call
 * groups_clear afterwards, even if this fails. */
ftct_status groups_create(const Problem *problem, int ranks, Groups *groups);
void groups_clear(Groups *groups);

/* The place of a rank among those of a grid, or -1. */
int groups_member(const Groups *groups, size_t grid, int rank);

/* FTCT_BAD_INPUT unless a grid's boxes hold each of its points exactly once. */
ftct_status groups_check_boxes(const Problem *problem, const Groups *groups, size_t grid);

#endif
