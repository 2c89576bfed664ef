/* What a solution file says about itself, as JSON. Jansson passes a failed allocation up as NULL.
 */
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/text.h"
#include "src/solution/solution.h"

static json_t *append(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

/* A file's words may hold anything, and they may reach a terminal. */
static json_t *printable_json(const char *text, size_t length)
{
    char *copy = strndup(text, length);
    if (!copy)
        return NULL;
    for (char *at = copy; *at; at += printable_length(at))
        if (printable_length(at) == 0)
            *at = '?';
    json_t *string = json_string(copy);
    free(copy);
    return string;
}

static json_t *number_json(double number)
{
    return is_finite(number) ? json_real(number) : json_null();
}

static json_t *level_json(Level level, int dim)
{
    json_t *array = json_array();
    for (int axis = 0; axis < dim; axis++)
        array = append(array, json_integer(level.at[axis]));
    return array;
}

static json_t *axis_json(const ftct_solution *solution, int axis)
{
    const Domain *domain = solution->domain;
    const Axis kind = domain->axes[axis];
    const int lmin = solution->metadata->lmin.at[axis];
    /* clang-format off */
    return json_pack("{sf sf sb ss so si si}",
        "lower", domain->lower[axis],
        "upper", domain->upper[axis],
        "periodic", axis_periodic(kind),
        "boundary", boundary_names[kind.boundary],
        "resolution", kind.passive_points ? json_integer(kind.passive_points) : json_null(),
        "lmin", lmin,
        "lmax", kind.passive_points ? lmin : ftct_solution_level(solution, axis));
    /* clang-format on */
}

static json_t *axes_json(const ftct_solution *solution)
{
    json_t *array = json_array();
    for (int axis = 0; axis < solution->domain->dim; axis++)
        array = append(array, axis_json(solution, axis));
    return array;
}

static json_t *parameters_json(const char *text)
{
    json_t *array = json_array();
    for (; *text; text += strspn(text, "\n")) {
        const size_t length = strcspn(text, "\n");
        array = append(array, printable_json(text, length));
        text += length;
    }
    return array;
}

static json_t *grids_json(const Metadata *metadata)
{
    json_t *array = json_array();
    for (size_t grid = 0; grid < metadata->grid_count; grid++)
        array = append(array, json_pack("{so sf}", "level",
                                        level_json(metadata->grids[grid], metadata->domain.dim),
                                        "coeff", metadata->coefficients[grid]));
    return array;
}

static json_t *faults_json(const Metadata *metadata)
{
    json_t *array = json_array();
    for (size_t i = 0; i < metadata->fault_count; i++) {
        const Fault *fault = &metadata->faults[i];
        array = append(array, json_pack("{sI si so ss si sb}", "round", (json_int_t)fault->round,
                                        "stage", fault->stage, "level",
                                        level_json(fault->level, metadata->domain.dim), "cause",
                                        metadata_cause_names[fault->cause], "failures",
                                        fault->failures, "dropped", fault->dropped));
    }
    return array;
}

static json_t *report_json(const ftct_solution *solution)
{
    const Metadata *stored = solution->metadata;
    /* clang-format off */
    return json_pack("{so so si si so ss si si sf so sI sI sI si so so so so so so*}",
        "solver", printable_json(stored->solver, strlen(stored->solver)),
        "parameters", parameters_json(stored->parameters),
        "dim", stored->domain.dim,
        "fields", stored->domain.fields,
        "axes", axes_json(solution),
        "basis", metadata_basis_names[stored->basis],
        "order", stored->domain.order,
        "extrapolation", stored->extrapolation,
        "time", stored->time,
        "end_time", number_json(stored->end_time),
        "steps", (json_int_t)stored->steps,
        "round", (json_int_t)stored->round,
        "combinations", (json_int_t)stored->combinations,
        "partial_combinations", stored->partial_combinations,
        "compression", number_json(stored->compression),
        "mass_initial", number_json(stored->mass_initial),
        "bound_factor", number_json(stored->bound_factor),
        "faults", faults_json(stored),
        "grids", grids_json(stored),
        "error_estimate", stored->has_estimate ? json_real(stored->error_estimate) : NULL);
    /* clang-format on */
}

ftct_status ftct_solution_report(ftct_solution *solution, const char **json)
{
    if (!solution->report) {
        json_t *report = report_json(solution);
        solution->report = json_dumps(report, JSON_PRESERVE_ORDER);
        json_decref(report);
    }
    *json = solution->report;
    return *json ? FTCT_OK : ftct_fail(FTCT_NO_MEMORY, "out of memory for the report; free some");
}
