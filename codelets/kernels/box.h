/* Dense arrays that cover a range of indices on each axis, with axis 0 contiguous. */
#ifndef FTCT_BOX_H
#define FTCT_BOX_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_DIM = 12 };

/* An array on a box holds its fields one after another. */
typedef struct {
    int dim, fields;
    int32_t start[MAX_DIM], size[MAX_DIM];
} Box;

/* The number of values: points times fields. */
int64_t box_values(const Box *box);

/* False if they share no point. */
bool box_intersect(const Box *a, const Box *b, Box *common);

bool box_equal(const Box *a, const Box *b);

/* Where the boxes meet: to = from. */
void box_copy(double *to, const Box *to_box, const double *from, const Box *from_box);

/* Where the boxes meet: to += factor * from. */
void box_add(double *to, const Box *to_box, double factor, const double *from, const Box *from_box);

#endif
