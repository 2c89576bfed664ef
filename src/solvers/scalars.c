/* The scalars that a solver names for a time series. */
#include <ctype.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/text.h"
#include "src/solvers/solver.h"

/* Such a name needs no quotes in CSV, and no spreadsheet takes it for a formula. */
static bool is_plain(const char *name)
{
    const char *rest = name;
    while (printable_length(rest) > 0 && !strchr(",;\"", *rest))
        rest += printable_length(rest);
    const unsigned char first = (unsigned char)*name;
    return (isalpha(first) || first >= 128) && !*rest && rest - name < SCALAR_NAME_SIZE;
}

static bool is_taken(const ftct_solver *solver, const char *name)
{
    static const char *const ours[] = {"time", "mass", "error_estimate"};
    bool taken = false;
    for (size_t i = 0; i < COUNT_OF(ours); i++)
        taken |= strcmp(name, ours[i]) == 0;
    for (size_t i = 0; i < solver->scalar_count; i++)
        taken |= strcmp(name, solver->scalars[i].name) == 0;
    return taken;
}

ftct_status ftct_solver_add_scalar(ftct_solver *solver, const char *name, ftct_measure_fn *measure,
                                   void *user)
{
    if (!name || !measure)
        return ftct_fail(FTCT_BAD_INPUT, "a scalar's name or measure is NULL; give both");
    if (!is_plain(name))
        return ftct_fail(FTCT_BAD_INPUT,
                         "'%.80s' cannot head a column; begin a scalar's name with a letter, use "
                         "no comma, semicolon or double quote, and keep within %d bytes",
                         name, SCALAR_NAME_SIZE - 1);
    if (is_taken(solver, name))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the series has a column '%s' already; give the scalar another name",
                         name);
    if (solver->scalar_count == MOST_SCALARS)
        return ftct_fail(FTCT_BAD_INPUT,
                         "a solver has at most %d scalars; read more with ftct_run_combine_scalar",
                         MOST_SCALARS);
    NamedScalar *scalar = &solver->scalars[solver->scalar_count++];
    memcpy(scalar->name, name, strlen(name) + 1);
    scalar->measure = measure;
    scalar->user = user;
    return FTCT_OK;
}
