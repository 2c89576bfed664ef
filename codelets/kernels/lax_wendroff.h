/* What the Lax-Wendroff kernels share. With D = sum of v_k * (upper face mean - lower face mean),
 *
 *     centre = mean(u) - D(u) / 2
 *     u      = u - D(centre)
 */
#ifndef FTCT_LAX_WENDROFF_H
#define FTCT_LAX_WENDROFF_H

#include "codelets/kernels/advection_step.h"

/* A corner weighs `base`, plus far[k] for each axis k on whose far side it lies. */
typedef struct {
    double base, far[MAX_DIM];
} Stage;

typedef enum { FAR_IS_LOWER = -1, FAR_IS_UPPER = 1 } FarSide;

/* mean_weight * mean + slope * D */
static inline Stage stage_of(const Advection *advection, double mean_weight, double slope,
                             FarSide side)
{
    const double corner = 1.0 / (1 << advection->dim);
    Stage stage = {.base = mean_weight * corner};
    for (int axis = 0; axis < advection->dim; axis++) {
        stage.far[axis] = 4 * corner * slope * (int)side * advection->courant[axis];
        stage.base -= stage.far[axis] / 2;
    }
    return stage;
}

static inline Stage stage_to_centres(const Advection *advection, FarSide side)
{
    return stage_of(advection, 1, -0.5, side);
}

static inline Stage stage_to_nodes(const Advection *advection, FarSide side)
{
    return stage_of(advection, 0, -1, side);
}

#endif
