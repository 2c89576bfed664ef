/* One level of lifting as it is defined: two steps in place, on all nodes of one pole. */
#ifndef FTCT_LIFTING_REFERENCE_H
#define FTCT_LIFTING_REFERENCE_H

#include "codelets/kernels/hierarchy.h"

typedef struct {
    double *values; /* the stored points */
    int64_t stride, cells;
    Boundary boundary;
} Pole;

/* NULL at a zero end. */
static inline double *pole_node(Pole pole, int64_t node)
{
    if (pole.boundary == BOUNDARY_PERIODIC)
        return pole.values + (node % pole.cells + pole.cells) % pole.cells * pole.stride;
    if (pole.boundary == BOUNDARY_CLOSED)
        return pole.values + node * pole.stride;
    return node > 0 && node < pole.cells ? pole.values + (node - 1) * pole.stride : NULL;
}

/* Takes from each odd node the polynomial through the nearest even ones, by Neville's scheme. */
static inline void predict_pole(Pole pole, int order)
{
    const bool periodic = pole.boundary == BOUNDARY_PERIODIC;
    const int count = periodic ? order : (int)least(order, pole.cells / 2 + 1);
    for (int64_t odd = 1; odd < pole.cells; odd += 2) {
        const int64_t centred = odd - (order - 1);
        const int64_t first = periodic ? centred : clamp(centred, 0, pole.cells - 2 * (count - 1));
        const double x = (double)(odd - first) / 2;
        double values[HIGHEST_ORDER] = {0};
        for (int i = 0; i < count; i++)
            values[i] = pole_node(pole, first + 2 * i) ? *pole_node(pole, first + 2 * i) : 0;
        for (int span = 1; span < count; span++)
            for (int i = 0; i + span < count; i++)
                values[i] = ((i + span - x) * values[i] + (x - i) * values[i + 1]) / span;
        *pole_node(pole, odd) -= values[0];
    }
}

/* Scales the even nodes, and shares the mass of each odd one among its stored neighbours. */
static inline void update_pole(Pole pole, double own)
{
    const bool periodic = pole.boundary == BOUNDARY_PERIODIC;
    for (int64_t even = 0; even <= pole.cells - periodic; even += 2)
        if (pole_node(pole, even))
            *pole_node(pole, even) *= own;
    for (int64_t odd = 1; odd < pole.cells; odd += 2) {
        const int takers = !!pole_node(pole, odd - 1) + !!pole_node(pole, odd + 1);
        for (int64_t even = odd - 1; even <= odd + 1; even += 2) {
            const double weight = !periodic && even % pole.cells == 0 ? 1 : 2;
            if (pole_node(pole, even))
                *pole_node(pole, even) += *pole_node(pole, odd) / takers / weight;
        }
    }
}

static inline void lift_pole(Basis basis, int order, Pole pole)
{
    if (basis == BASIS_FULLWEIGHTING)
        update_pole(pole, 0.5);
    predict_pole(pole, order);
    if (basis == BASIS_BIORTHOGONAL)
        update_pole(pole, 1);
}

#endif
