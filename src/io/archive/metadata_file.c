#include "src/io/archive/metadata_file.h"

#include <limits.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"

typedef enum { KIND_BYTE, KIND_INT, KIND_INT64, KIND_DOUBLE } Kind;

_Static_assert(sizeof(bool) == 1 && sizeof(FaultCause) == sizeof(int), "as the files store them");

/* The dimension comes first, since it gives the length of others. */
static const struct {
    const char *name;
    size_t offset;
    Kind kind;
    bool per_axis;
} attributes[] = {
    {"dim", offsetof(Metadata, domain.dim), KIND_INT, false},
    {"fields", offsetof(Metadata, domain.fields), KIND_INT, false},
    {"lower", offsetof(Metadata, domain.lower), KIND_DOUBLE, true},
    {"upper", offsetof(Metadata, domain.upper), KIND_DOUBLE, true},
    {"lmin", offsetof(Metadata, lmin), KIND_BYTE, true},
    {"end_time", offsetof(Metadata, end_time), KIND_DOUBLE, false},
    {"steps", offsetof(Metadata, steps), KIND_INT64, false},
    {"combinations", offsetof(Metadata, combinations), KIND_INT64, false},
    {"partial_combinations", offsetof(Metadata, partial_combinations), KIND_INT, false},
    {"compression", offsetof(Metadata, compression), KIND_DOUBLE, false},
    {"round", offsetof(Metadata, round), KIND_INT64, false},
    {"time", offsetof(Metadata, time), KIND_DOUBLE, false},
    {"mass_initial", offsetof(Metadata, mass_initial), KIND_DOUBLE, false},
    {"bound_factor", offsetof(Metadata, bound_factor), KIND_DOUBLE, false},
};

static hid_t kind_type(Kind kind)
{
    const hid_t types[] = {[KIND_BYTE] = H5T_NATIVE_UINT8,
                           [KIND_INT] = H5T_NATIVE_INT,
                           [KIND_INT64] = H5T_NATIVE_INT64,
                           [KIND_DOUBLE] = H5T_NATIVE_DOUBLE};
    return types[kind];
}

static hid_t grid_type(Hdf5Scope *scope, int dim)
{
    const hid_t type = hdf5_keep(scope, H5Tcreate(H5T_COMPOUND, sizeof(Level)));
    return hdf5_add_member(type, "level", 0, H5T_NATIVE_UINT8, dim) ? type : -1;
}

static hid_t cause_type(Hdf5Scope *scope, FaultCause last)
{
    const hid_t type = hdf5_keep(scope, H5Tenum_create(H5T_NATIVE_INT));
    for (int cause = 0; cause <= (int)last; cause++)
        if (H5Tenum_insert(type, metadata_cause_names[cause], &cause) < 0)
            return -1;
    return type;
}

static hid_t fault_type(Hdf5Scope *scope, int dim, FaultCause last)
{
    const hid_t type = hdf5_keep(scope, H5Tcreate(H5T_COMPOUND, sizeof(Fault)));
    const bool made =
        hdf5_add_member(type, "round", offsetof(Fault, round), H5T_NATIVE_INT64, 0) &&
        hdf5_add_member(type, "stage", offsetof(Fault, stage), H5T_NATIVE_INT, 0) &&
        hdf5_add_member(type, "level", offsetof(Fault, level), H5T_NATIVE_UINT8, dim) &&
        hdf5_add_member(type, "cause", offsetof(Fault, cause), cause_type(scope, last), 0) &&
        hdf5_add_member(type, "failures", offsetof(Fault, failures), H5T_NATIVE_INT, 0) &&
        hdf5_add_member(type, "dropped", offsetof(Fault, dropped), H5T_NATIVE_UINT8, 0);
    return made ? type : -1;
}

/* The kinds of the axes. Version 1 knows only the first of these attributes. */
typedef struct {
    uint8_t periodic[MAX_DIM], zero[MAX_DIM];
    int32_t resolution[MAX_DIM];
} StoredAxes;

/* A reader of version 1 fails on a type with more causes than it knows, even if none is used. */
static FaultCause last_cause(const Metadata *metadata)
{
    FaultCause last = FAULT_RANK;
    for (size_t i = 0; i < metadata->fault_count; i++)
        last = MAX(last, metadata->faults[i].cause);
    return last;
}

int metadata_version(const Metadata *metadata)
{
    if (metadata->domain.order > LINEAR_ORDER || metadata->extrapolation > 0 ||
        last_cause(metadata) > FAULT_RANK)
        return 2;
    const Domain *domain = &metadata->domain;
    for (int axis = 0; axis < domain->dim; axis++)
        if (domain->axes[axis].boundary == BOUNDARY_ZERO || domain->axes[axis].passive_points > 0)
            return 2;
    return metadata->start_time != 0 ? 2 : 1;
}

static ftct_status write_axes(const Hdf5File *file, const Metadata *metadata)
{
    const size_t dim = (size_t)metadata->domain.dim;
    StoredAxes stored = {0};
    for (size_t i = 0; i < dim; i++) {
        const Axis axis = metadata->domain.axes[i];
        stored.periodic[i] = axis_periodic(axis);
        stored.zero[i] = axis.boundary == BOUNDARY_ZERO;
        stored.resolution[i] = axis.passive_points;
    }
    FTCT_TRY(hdf5_write_attribute(file, "periodic", H5T_NATIVE_UINT8, dim, stored.periodic));
    if (metadata_version(metadata) == 1)
        return FTCT_OK;
    FTCT_TRY(hdf5_write_attribute(file, "zero", H5T_NATIVE_UINT8, dim, stored.zero));
    return hdf5_write_attribute(file, "resolution", H5T_NATIVE_INT32, dim, stored.resolution);
}

/* Only a run that began from a file has these. */
static ftct_status write_start(const Hdf5File *file, const Metadata *metadata)
{
    if (!metadata->start)
        return FTCT_OK;
    FTCT_TRY(hdf5_write_text(file, "start", TEXT_SHORT, metadata->start));
    return hdf5_write_attribute(file, "start_time", H5T_NATIVE_DOUBLE, 0, &metadata->start_time);
}

static ftct_status read_start(const Hdf5File *file, Metadata *metadata)
{
    if (H5Aexists(file->id, "start") <= 0)
        return FTCT_OK;
    FTCT_TRY(hdf5_read_text(file, "start", TEXT_SHORT, &metadata->start));
    return hdf5_read_attribute(file, "start_time", H5T_NATIVE_DOUBLE, 0, &metadata->start_time);
}

static ftct_status write_estimate(const Hdf5File *file, const Metadata *metadata)
{
    if (metadata->has_estimate)
        FTCT_TRY(hdf5_write_attribute(file, "error_estimate", H5T_NATIVE_DOUBLE, 0,
                                      &metadata->error_estimate));
    if (metadata->estimate_memory_length == 0)
        return FTCT_OK;
    return hdf5_write_list(file, "estimate_memory", H5T_NATIVE_DOUBLE,
                           metadata->estimate_memory_length, metadata->estimate_memory);
}

static ftct_status read_estimate(const Hdf5File *file, Metadata *metadata)
{
    metadata->has_estimate = H5Aexists(file->id, "error_estimate") != 0;
    if (metadata->has_estimate)
        FTCT_TRY(hdf5_read_attribute(file, "error_estimate", H5T_NATIVE_DOUBLE, 0,
                                     &metadata->error_estimate));
    if (!is_finite(metadata->error_estimate) || metadata->error_estimate < 0)
        return hdf5_damaged(file, "error_estimate");
    if (H5Lexists(file->id, "estimate_memory", H5P_DEFAULT) == 0)
        return FTCT_OK;
    void *items = NULL;
    const ftct_status status = hdf5_read_list(file, "estimate_memory", H5T_NATIVE_DOUBLE,
                                              &metadata->estimate_memory_length, &items);
    metadata->estimate_memory = items;
    return status;
}

/* Only a run that has suspected a grid has these. */
static ftct_status write_suspects(const Hdf5File *file, const SuspectCounts *counts, size_t dim)
{
    if (counts->suspected == 0)
        return FTCT_OK;
    FTCT_TRY(hdf5_write_attribute(file, "suspected", H5T_NATIVE_INT64, 0, &counts->suspected));
    FTCT_TRY(hdf5_write_attribute(file, "repeated", H5T_NATIVE_INT64, 0, &counts->repeated));
    return hdf5_write_attribute(file, "first_repeated", H5T_NATIVE_UINT8, dim,
                                &counts->first_repeated);
}

static ftct_status read_suspects(const Hdf5File *file, SuspectCounts *counts, size_t dim)
{
    if (H5Aexists(file->id, "suspected") == 0)
        return FTCT_OK;
    FTCT_TRY(hdf5_read_attribute(file, "suspected", H5T_NATIVE_INT64, 0, &counts->suspected));
    FTCT_TRY(hdf5_read_attribute(file, "repeated", H5T_NATIVE_INT64, 0, &counts->repeated));
    return hdf5_read_attribute(file, "first_repeated", H5T_NATIVE_UINT8, dim,
                               &counts->first_repeated);
}

/* Only a run with a tolerance has these. */
static ftct_status write_search(const Hdf5File *file, const Metadata *metadata)
{
    if (metadata->schemes_tried == 0)
        return FTCT_OK;
    FTCT_TRY(
        hdf5_write_attribute(file, "schemes_tried", H5T_NATIVE_INT, 0, &metadata->schemes_tried));
    return hdf5_write_attribute(file, "step_error", H5T_NATIVE_DOUBLE, 2, &metadata->step_error);
}

static ftct_status read_search(const Hdf5File *file, Metadata *metadata)
{
    if (H5Aexists(file->id, "schemes_tried") == 0)
        return FTCT_OK;
    FTCT_TRY(
        hdf5_read_attribute(file, "schemes_tried", H5T_NATIVE_INT, 0, &metadata->schemes_tried));
    FTCT_TRY(hdf5_read_attribute(file, "step_error", H5T_NATIVE_DOUBLE, 2, &metadata->step_error));
    const StepError error = metadata->step_error;
    const bool sound = metadata->schemes_tried > 0 && metadata->schemes_tried < INT_MAX / 2 &&
                       is_finite(error.of_one_step + error.order) &&
                       (error.of_one_step == 0 || error.order >= 1);
    return sound ? FTCT_OK : hdf5_damaged(file, "schemes_tried");
}

static ftct_status write_parts(Hdf5Scope *scope, const Hdf5File *file, const Metadata *metadata)
{
    const int dim = metadata->domain.dim;
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        FTCT_TRY(hdf5_write_attribute(file, attributes[i].name, kind_type(attributes[i].kind),
                                      attributes[i].per_axis ? (size_t)dim : 0,
                                      (const char *)metadata + attributes[i].offset));
    FTCT_TRY(write_axes(file, metadata));
    FTCT_TRY(write_start(file, metadata));
    FTCT_TRY(write_suspects(file, &metadata->suspects, (size_t)dim));
    FTCT_TRY(write_estimate(file, metadata));
    FTCT_TRY(write_search(file, metadata));
    if (metadata->domain.order > LINEAR_ORDER)
        FTCT_TRY(hdf5_write_attribute(file, "order", H5T_NATIVE_INT, 0, &metadata->domain.order));
    if (metadata->extrapolation > 0)
        FTCT_TRY(hdf5_write_attribute(file, "extrapolation", H5T_NATIVE_INT, 0,
                                      &metadata->extrapolation));
    FTCT_TRY(hdf5_write_text(file, "basis", TEXT_SHORT, metadata_basis_names[metadata->basis]));
    FTCT_TRY(hdf5_write_text(file, "solver", TEXT_SHORT, metadata->solver ? metadata->solver : ""));
    FTCT_TRY(hdf5_write_text(file, "parameters", TEXT_LONG,
                             metadata->parameters ? metadata->parameters : ""));
    FTCT_TRY(hdf5_write_list(file, "grids", grid_type(scope, dim), metadata->grid_count,
                             metadata->grids));
    FTCT_TRY(hdf5_write_list(file, "coefficients", H5T_NATIVE_DOUBLE, metadata->grid_count,
                             metadata->coefficients));
    return hdf5_write_list(file, "faults", fault_type(scope, dim, last_cause(metadata)),
                           metadata->fault_count, metadata->faults);
}

ftct_status metadata_write(const Hdf5File *file, const Metadata *metadata)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = write_parts(&scope, file, metadata);
    hdf5_leave(&scope);
    return status;
}

static bool is_boolean(const bool *flag)
{
    return *(const unsigned char *)flag <= 1;
}

static bool level_sound(const Metadata *metadata, Level level)
{
    for (int axis = 0; axis < metadata->domain.dim; axis++) {
        const bool passive = metadata->domain.axes[axis].passive_points > 0;
        if (level.at[axis] > FTCT_MAX_AXIS_LEVEL ||
            (passive && level.at[axis] != metadata->lmin.at[axis]))
            return false;
    }
    return level_within(metadata->lmin, level) && level_sum(level) <= FTCT_MAX_LEVEL_SUM;
}

static bool domain_sound(const Domain *domain)
{
    for (int axis = 0; axis < domain->dim; axis++) {
        const double length = domain->upper[axis] - domain->lower[axis];
        if (!is_finite(length) || length <= 0)
            return false;
    }
    return domain->fields >= 1;
}

static ftct_status read_axes(const Hdf5File *file, Metadata *metadata)
{
    const size_t dim = (size_t)metadata->domain.dim;
    StoredAxes stored = {0};
    FTCT_TRY(hdf5_read_attribute(file, "periodic", H5T_NATIVE_UINT8, dim, stored.periodic));
    if (H5Aexists(file->id, "zero") != 0) {
        FTCT_TRY(hdf5_read_attribute(file, "zero", H5T_NATIVE_UINT8, dim, stored.zero));
        FTCT_TRY(hdf5_read_attribute(file, "resolution", H5T_NATIVE_INT32, dim, stored.resolution));
    }
    for (size_t i = 0; i < dim; i++) {
        Axis *axis = &metadata->domain.axes[i];
        *axis = (Axis){stored.zero[i] ? BOUNDARY_ZERO : BOUNDARY_CLOSED, stored.resolution[i]};
        if (stored.periodic[i])
            axis->boundary = BOUNDARY_PERIODIC;
        const int lmin = MIN(metadata->lmin.at[i], FTCT_MAX_AXIS_LEVEL);
        if (stored.periodic[i] + stored.zero[i] > 1 || axis->passive_points < 0 ||
            axis->passive_points > 1 << FTCT_MAX_AXIS_LEVEL || axis_cells(*axis, lmin) < 1 ||
            axis_points(*axis, lmin) < 1)
            return hdf5_damaged(file, "domain");
    }
    return FTCT_OK;
}

static ftct_status read_attributes(const Hdf5File *file, Metadata *metadata)
{
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        FTCT_TRY(hdf5_read_attribute(file, attributes[i].name, kind_type(attributes[i].kind),
                                     attributes[i].per_axis ? (size_t)metadata->domain.dim : 0,
                                     (char *)metadata + attributes[i].offset));
        if (metadata->domain.dim < 1 || metadata->domain.dim > MAX_DIM)
            return hdf5_damaged(file, "dim");
    }
    if (!domain_sound(&metadata->domain))
        return hdf5_damaged(file, "domain");
    if (metadata->round < 0 || metadata->round > metadata->combinations ||
        !is_finite(metadata->time))
        return hdf5_damaged(file, "round");
    return FTCT_OK;
}

static ftct_status read_order(const Hdf5File *file, int *order)
{
    *order = LINEAR_ORDER;
    if (H5Aexists(file->id, "order") != 0)
        FTCT_TRY(hdf5_read_attribute(file, "order", H5T_NATIVE_INT, 0, order));
    const bool known = *order >= LINEAR_ORDER && *order <= HIGHEST_ORDER && *order % 2 == 0;
    return known ? FTCT_OK : hdf5_damaged(file, "order");
}

static ftct_status read_basis(const Hdf5File *file, Basis *basis)
{
    char *name = NULL;
    const ftct_status status = hdf5_read_text(file, "basis", TEXT_SHORT, &name);
    *basis = BASIS_HAT;
    while (status == FTCT_OK && *basis < BASIS_COUNT &&
           strcmp(name, metadata_basis_names[*basis]) != 0)
        ++*basis;
    free(name);
    return *basis < BASIS_COUNT ? status : hdf5_damaged(file, "basis");
}

static ftct_status read_scheme(Hdf5Scope *scope, const Hdf5File *file, Metadata *metadata)
{
    void *items = NULL;
    ftct_status status = hdf5_read_list(file, "grids", grid_type(scope, metadata->domain.dim),
                                        &metadata->grid_count, &items);
    metadata->grids = items;
    FTCT_TRY(status);
    size_t count = 0;
    status = hdf5_read_list(file, "coefficients", H5T_NATIVE_DOUBLE, &count, &items);
    metadata->coefficients = items;
    FTCT_TRY(status);

    bool sound = count > 0 && count == metadata->grid_count;
    for (size_t i = 0; i < count && sound; i++)
        sound = level_sound(metadata, metadata->grids[i]) && is_finite(metadata->coefficients[i]);
    return sound ? FTCT_OK : hdf5_damaged(file, "grids");
}

static ftct_status read_faults(Hdf5Scope *scope, const Hdf5File *file, Metadata *metadata)
{
    void *items = NULL;
    const ftct_status status =
        hdf5_read_list(file, "faults", fault_type(scope, metadata->domain.dim, FAULT_CORRUPT),
                       &metadata->fault_count, &items);
    metadata->faults = items;
    FTCT_TRY(status);
    for (size_t i = 0; i < metadata->fault_count; i++) {
        const Fault *fault = &metadata->faults[i];
        if ((unsigned)fault->cause > FAULT_CORRUPT || !is_boolean(&fault->dropped) ||
            fault->round < 0 || fault->stage < 0 || fault->failures < 0 ||
            !level_sound(metadata, fault->level))
            return hdf5_damaged(file, "faults");
    }
    return FTCT_OK;
}

static ftct_status read_parts(Hdf5Scope *scope, const Hdf5File *file, Metadata *metadata)
{
    FTCT_TRY(read_attributes(file, metadata));
    FTCT_TRY(read_axes(file, metadata));
    FTCT_TRY(read_start(file, metadata));
    FTCT_TRY(read_suspects(file, &metadata->suspects, (size_t)metadata->domain.dim));
    FTCT_TRY(read_estimate(file, metadata));
    FTCT_TRY(read_search(file, metadata));
    FTCT_TRY(read_basis(file, &metadata->basis));
    FTCT_TRY(read_order(file, &metadata->domain.order));
    if (H5Aexists(file->id, "extrapolation") != 0)
        FTCT_TRY(hdf5_read_attribute(file, "extrapolation", H5T_NATIVE_INT, 0,
                                     &metadata->extrapolation));
    FTCT_TRY(hdf5_read_text(file, "solver", TEXT_SHORT, &metadata->solver));
    FTCT_TRY(hdf5_read_text(file, "parameters", TEXT_LONG, &metadata->parameters));
    FTCT_TRY(read_scheme(scope, file, metadata));
    return read_faults(scope, file, metadata);
}

ftct_status metadata_read(const Hdf5File *file, Metadata *metadata)
{
    Hdf5Scope scope;
    hdf5_enter(&scope);
    const ftct_status status = read_parts(&scope, file, metadata);
    hdf5_leave(&scope);
    return status;
}
