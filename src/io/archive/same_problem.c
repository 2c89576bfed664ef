#include "src/io/archive/same_problem.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/shares.h"
#include "src/base/text.h"

/* The digits that people type. */
static const double STEP_TOLERANCE = 1e-9;

static double step_of(const Metadata *run)
{
    return (run->end_time - run->start_time) / (double)run->steps;
}

static int64_t steps_before(const Metadata *run, int64_t round)
{
    return before_share(run->steps, run->combinations, round);
}

static ftct_status refuse(const Metadata *stored, const Metadata *wanted, const char *what,
                          double there, double here)
{
    const double round_time =
        (stored->end_time - stored->start_time) / (double)stored->combinations;
    const double rounds =
        MAX(ceil((wanted->end_time - stored->start_time) / round_time * (1 - STEP_TOLERANCE)),
            (double)stored->combinations + 1);
    char options[160] = "";
    if (stored->steps % stored->combinations == 0 && rounds <= INT32_MAX && !stored->extrapolation)
        (void)snprintf(options, sizeof options,
                       "give --end-time %s --steps %.0f --combinations %.0f to keep it, or ",
                       number_text(stored->start_time + rounds * round_time).text,
                       rounds * (double)steps_before(stored, 1), rounds);
    return ftct_fail(FTCT_BAD_INPUT,
                     "it differs in the end time, and with it in %s: %s there, %s here; %sbegin a "
                     "new run from that file, with --start in place of --resume",
                     what, number_text(there).text, number_text(here).text, options);
}

/* A run that is to end later must take the same steps in the rounds that are done. */
static ftct_status same_times_so_far(const Metadata *stored, const Metadata *wanted)
{
    if (fabs(step_of(wanted) - step_of(stored)) > STEP_TOLERANCE * step_of(stored))
        return refuse(stored, wanted, "the step", step_of(stored), step_of(wanted));
    if (steps_before(stored, 1) != steps_before(wanted, 1) ||
        steps_before(stored, stored->round) != steps_before(wanted, stored->round))
        return refuse(stored, wanted, "the steps of a round",
                      (double)stored->steps / (double)stored->combinations,
                      (double)wanted->steps / (double)wanted->combinations);
    return FTCT_OK;
}

static ftct_status same_text(const char *what, const char *stored, const char *wanted)
{
    if (strcmp(stored, wanted) == 0)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "it differs in %s: %s there, %s here", what, stored, wanted);
}

static ftct_status same_count(const char *what, int64_t stored, int64_t wanted)
{
    if (stored == wanted)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "it differs in %s: %" PRId64 " there, %" PRId64 " here", what,
                     stored, wanted);
}

static ftct_status same_number(const char *what, double stored, double wanted)
{
    return stored == wanted ? FTCT_OK
                            : same_text(what, number_text(stored).text, number_text(wanted).text);
}

ftct_status metadata_same_box(const Domain *stored, const Domain *wanted)
{
    FTCT_TRY(same_count("the dimension", stored->dim, wanted->dim));
    FTCT_TRY(same_count("the number of fields", stored->fields, wanted->fields));
    for (int axis = 0; axis < stored->dim; axis++) {
        char what[64];
        (void)snprintf(what, sizeof what, "the boundary of axis %d", axis + 1);
        FTCT_TRY(same_text(what, boundary_names[stored->axes[axis].boundary],
                           boundary_names[wanted->axes[axis].boundary]));
        (void)snprintf(what, sizeof what, "the domain along axis %d", axis + 1);
        FTCT_TRY(same_number(what, stored->lower[axis], wanted->lower[axis]));
        FTCT_TRY(same_number(what, stored->upper[axis], wanted->upper[axis]));
    }
    return FTCT_OK;
}

static ftct_status same_resolution(const Domain *stored, const Domain *wanted)
{
    for (int axis = 0; axis < stored->dim; axis++) {
        char what[64];
        (void)snprintf(what, sizeof what, "the resolution of axis %d", axis + 1);
        FTCT_TRY(
            same_count(what, stored->axes[axis].passive_points, wanted->axes[axis].passive_points));
    }
    return FTCT_OK;
}

/* A grid of `a` that lies outside the downset of `b`, or NULL. */
static const Level *grid_outside(const Metadata *a, const Metadata *b)
{
    for (size_t i = 0; i < a->grid_count; i++) {
        bool inside = i < b->grid_count && level_equal(a->grids[i], b->grids[i]);
        for (size_t j = 0; j < b->grid_count && !inside; j++)
            inside = level_within(a->grids[i], b->grids[j]);
        if (!inside)
            return &a->grids[i];
    }
    return NULL;
}

static ftct_status same_scheme(const Metadata *stored, const Metadata *wanted)
{
    const int dim = stored->domain.dim;
    FTCT_TRY(same_text("the scheme's lmin (truncation)", level_text(stored->lmin, dim).text,
                       level_text(wanted->lmin, dim).text));
    const Level *only_there = grid_outside(stored, wanted);
    const Level *extra = only_there ? only_there : grid_outside(wanted, stored);
    if (!extra)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT, "it differs in the scheme: level %s is only %s",
                     level_text(*extra, dim).text, only_there ? "there" : "here");
}

/* Quotes the first lines that differ. */
static ftct_status same_parameters(const char *stored, const char *wanted)
{
    size_t line = 0;
    for (size_t i = 0; stored[i] == wanted[i]; i++) {
        if (stored[i] == '\0')
            return FTCT_OK;
        if (stored[i] == '\n')
            line = i + 1;
    }
    stored += line;
    wanted += line;
    return ftct_fail(
        FTCT_BAD_INPUT, "it differs in the solver's parameters: '%.*s' there, '%.*s' here",
        (int)MIN(strcspn(stored, "\n"), 400), stored, (int)MIN(strcspn(wanted, "\n"), 400), wanted);
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

static bool ends_later(const Metadata *stored, const Metadata *wanted)
{
    return wanted->end_time > stored->end_time && stored->steps > 0 && wanted->steps > 0;
}

static ftct_status find_difference(const Metadata *stored, const Metadata *wanted)
{
    FTCT_TRY(same_text("the solver", or_empty(stored->solver), or_empty(wanted->solver)));
    FTCT_TRY(metadata_same_box(&stored->domain, &wanted->domain));
    FTCT_TRY(same_resolution(&stored->domain, &wanted->domain));
    FTCT_TRY(same_count("the extrapolation", stored->extrapolation, wanted->extrapolation));
    FTCT_TRY(same_scheme(stored, wanted));
    FTCT_TRY(same_count("the order", stored->domain.order, wanted->domain.order));
    FTCT_TRY(same_text("the basis", metadata_basis_names[stored->basis],
                       metadata_basis_names[wanted->basis]));
    FTCT_TRY(same_parameters(or_empty(stored->parameters), or_empty(wanted->parameters)));
    FTCT_TRY(same_number("the start time", stored->start_time, wanted->start_time));
    FTCT_TRY(same_text("the start file", stored->start ? stored->start : "none",
                       wanted->start ? wanted->start : "none"));
    if (!ends_later(stored, wanted)) {
        FTCT_TRY(same_number("the end time", stored->end_time, wanted->end_time));
        FTCT_TRY(same_count("the combinations", stored->combinations, wanted->combinations));
        FTCT_TRY(same_count("the steps", stored->steps, wanted->steps));
    }
    FTCT_TRY(same_count("the partial combinations", stored->partial_combinations,
                        wanted->partial_combinations));
    return same_number("the compression", stored->compression, wanted->compression);
}

ftct_status metadata_same_problem(const Metadata *stored, const Metadata *wanted)
{
    if (find_difference(stored, wanted) != FTCT_OK)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s; resume with the options of the stored run, or use another directory",
                         ftct_message());
    return ends_later(stored, wanted) ? same_times_so_far(stored, wanted) : FTCT_OK;
}
