#include "src/io/archive/metadata.h"

#include <string.h>

#include "src/base/base.h"

const char *const metadata_basis_names[BASIS_COUNT] = {[BASIS_HAT] = "hat",
                                                       [BASIS_BIORTHOGONAL] = "biorthogonal",
                                                       [BASIS_FULLWEIGHTING] = "fullweighting"};

const char *const metadata_cause_names[FAULT_CORRUPT + 1] = {
    [FAULT_LOSE] = "lose",     [FAULT_RANDOM] = "random",
    [FAULT_SOLVER] = "solver", [FAULT_NOT_FINITE] = "not_finite",
    [FAULT_RANK] = "rank",     [FAULT_CORRUPT] = "corrupt"};

ftct_status metadata_add_fault(Metadata *metadata, Fault fault)
{
    FTCT_TRY(RESERVE(metadata->faults, metadata->fault_capacity, metadata->fault_count + 1));
    metadata->faults[metadata->fault_count++] = fault;
    return FTCT_OK;
}

void metadata_clear(Metadata *metadata)
{
    free(metadata->grids);
    free(metadata->solver);
    free(metadata->parameters);
    free(metadata->start);
    free(metadata->coefficients);
    free(metadata->faults);
    free(metadata->estimate_memory);
    *metadata = (Metadata){0};
}
