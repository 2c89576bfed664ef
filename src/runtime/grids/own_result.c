#include "src/runtime/grids/own_result.h"

#include <string.h>

#include "codelets/hierarchise.h"

ftct_status own_result_copy(const Slab *slab, const double *pieces, Workspace *workspace,
                            double *copy)
{
    const Basis basis = slab->grid->context->distribution.problem->settings.basis;
    Transform transform;
    FTCT_TRY(transform_in(workspace, &slab->view.shape, basis, copy, &transform));
    memcpy(copy, pieces, (size_t)slab->data.length * sizeof *copy);
    dehierarchise(&transform, NULL, NULL);
    return FTCT_OK;
}
