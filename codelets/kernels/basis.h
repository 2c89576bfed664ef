/* The hierarchical bases in which grids can be combined. */
#ifndef FTCT_BASIS_H
#define FTCT_BASIS_H

typedef enum { BASIS_HAT, BASIS_BIORTHOGONAL, BASIS_FULLWEIGHTING, BASIS_COUNT } Basis;

/* At orders 2, 4 and 6, how an odd node is predicted from the even ones around it. */
static const double CENTRED_WEIGHTS[3][6] = {
    {1 / 2.0, 1 / 2.0},
    {-1 / 16.0, 9 / 16.0, 9 / 16.0, -1 / 16.0},
    {3 / 256.0, -25 / 256.0, 150 / 256.0, 150 / 256.0, -25 / 256.0, 3 / 256.0}};

#endif
