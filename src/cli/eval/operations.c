#include "src/cli/eval/operations.h"

#include <strings.h>

#include "src/base/base.h"
#include "src/base/parse.h"
#include "src/cli/plot/slice.h"

/* Counts how often the list names each axis. */
static ftct_status count_axes(const char *flag, const char *text, int dim, int *times)
{
    Span items[2 * FTCT_MAX_DIM];
    size_t count = 0;
    if (text)
        FTCT_TRY(parse_list(flag, text, COUNT_OF(items), items, &count));
    for (size_t i = 0; i < count; i++) {
        const int axis = slice_named_axis(items[i]);
        if (axis < 0 || axis >= dim)
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s: the solution has no axis '%.*s'; name axes from x1 to x%d", flag,
                             span_shown(items[i]), items[i].start, dim);
        times[axis]++;
    }
    return FTCT_OK;
}

static ftct_status find_operations(QuantityFlags flags, int dim, int *operations)
{
    int integrals[FTCT_MAX_DIM] = {0}, derivatives[FTCT_MAX_DIM] = {0};
    const bool all = flags.integrate && strcasecmp(flags.integrate, "all") == 0;
    FTCT_TRY(count_axes("--integrate", all ? NULL : flags.integrate, dim, integrals));
    FTCT_TRY(count_axes("--derivative", flags.derivative, dim, derivatives));
    int degree = 0;
    for (int axis = 0; axis < dim; axis++) {
        const bool integrated = all || integrals[axis] > 0;
        if (integrals[axis] > 1)
            return ftct_fail(FTCT_BAD_INPUT, "--integrate: x%d is named twice; give it once",
                             axis + 1);
        if (integrated && derivatives[axis] > 0)
            return ftct_fail(FTCT_BAD_INPUT,
                             "x%d is in both --integrate and --derivative; name it in one of them",
                             axis + 1);
        operations[axis] = integrated ? FTCT_INTEGRAL : derivatives[axis];
        degree += derivatives[axis];
    }
    if (degree > 2)
        return ftct_fail(FTCT_BAD_INPUT,
                         "--derivative: '%.60s' is of order %d; ask for a first or second one, as "
                         "in x1 or x1,x2",
                         flags.derivative, degree);
    return FTCT_OK;
}

ftct_status eval_choose_quantity(ftct_solution *solution, QuantityFlags flags, int *operations)
{
    static const char *const orders[] = {"2", "4", "6"};
    size_t choice = 0;
    if (flags.order)
        FTCT_TRY(parse_choice("--order", flags.order, orders, COUNT_OF(orders), &choice));
    FTCT_TRY(find_operations(flags, ftct_solution_dim(solution), operations));
    return ftct_solution_set_quantity(solution, operations, flags.order ? 2 * (int)choice + 2 : 0);
}
