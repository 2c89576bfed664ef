/* The hierarchical bases in which grids can be combined. */
#ifndef FTCT_BASIS_H
#define FTCT_BASIS_H

typedef enum { BASIS_HAT, BASIS_BIORTHOGONAL, BASIS_FULLWEIGHTING, BASIS_COUNT } Basis;

#endif
