#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/cli/json_output.h"
#include "src/cli/scheme/view.h"

static double grid_bytes(const SchemeView *view, double points)
{
    return points * view->fields * sizeof(double);
}

static double spare_overhead(const SchemeView *view)
{
    return view->spare_points / (view->all_points - view->spare_points);
}

typedef struct {
    double imbalance, most_memory, bytes_sent;
    size_t messages;
    int idle_ranks;
} PlanTotals;

static PlanTotals plan_totals(const SchemeView *view)
{
    PlanTotals totals = {0};
    for (int rank = 0; rank < view->ranks; rank++) {
        totals.imbalance = MAX(totals.imbalance, ftct_plan_load(view->plan, rank));
        totals.most_memory = MAX(totals.most_memory, ftct_plan_memory(view->plan, rank));
        totals.bytes_sent += ftct_plan_bytes_sent(view->plan, rank);
        totals.messages += ftct_plan_messages(view->plan, rank);
        totals.idle_ranks += ftct_plan_slabs(view->plan, rank) == 0;
    }
    return totals;
}

static const char *remark_on(const SchemeView *view, size_t grid)
{
    if (view->resubmit[grid])
        return "  resubmitted";
    if (view->lost[grid])
        return "  dropped";
    if (ftct_scheme_coefficient(view->scheme, grid) != view->coefficients[grid])
        return "  changed";
    return view->coefficients[grid] == 0 ? "  spare" : "";
}

static void print_grids(const SchemeView *view)
{
    const int width = MAX(3 * view->dim, (int)strlen("level "));
    printf("%-*s %4s %12s %12s %9s\n", width, "level", "sum", "coefficient", "points", "memory");
    for (size_t grid = 0; grid < view->grid_count; grid++) {
        int length = 0;
        for (int axis = 0; axis < view->dim; axis++)
            length += printf("%s%d", axis ? "," : "", ftct_scheme_level(view->scheme, grid, axis));
        printf("%*s %4d %12.6g %12.12g %9s%s\n", width - length, "", view_level_sum(view, grid),
               view->coefficients[grid], view->points[grid],
               byte_text(grid_bytes(view, view->points[grid])).text, remark_on(view, grid));
    }
}

static void print_summary(const SchemeView *view)
{
    printf("\ngrids         %zu in %dD, with %.15g points in %s\n", view->grid_count, view->dim,
           view->all_points, byte_text(grid_bytes(view, view->all_points)).text);
    printf("spare grids   %zu of them, which add %.3g%% to the points\n", view->spare_count,
           100 * spare_overhead(view));

    size_t dropped = 0;
    size_t resubmitted = 0;
    for (size_t grid = 0; grid < view->grid_count; grid++) {
        dropped += is_dropped(view, grid);
        resubmitted += view->resubmit[grid];
    }
    if (dropped + resubmitted == 0)
        return;
    printf("recovery      %zu dropped, %zu resubmitted\n", dropped, resubmitted);
    printf("bound factor  %.6g, with coefficients that are %s\n", view->bound_factor,
           view->optimal ? "optimal" : "valid, but not known to be optimal");
}

static void print_prediction(const ftct_prediction *prediction)
{
    printf("\nExpected in one round, under the fault model:\n");
    const char *meaning = NULL;
    double value = 0;
    for (size_t i = 0; ftct_prediction_figure(prediction, i, NULL, &meaning, &value); i++)
        printf("%12.5g  %s\n", value, meaning);
}

static void print_plan(const SchemeView *view)
{
    const ftct_plan *plan = view->plan;
    printf("\n%7s %7s %7s %10s %10s\n", "rank", "load", "slabs", "memory", "sent");
    for (int rank = 0; rank < view->ranks; rank++)
        printf("%7d %7.3f %7zu %10s %10s\n", rank, ftct_plan_load(plan, rank),
               ftct_plan_slabs(plan, rank), byte_text(ftct_plan_memory(plan, rank)).text,
               byte_text(ftct_plan_bytes_sent(plan, rank)).text);
    const PlanTotals totals = plan_totals(view);
    printf("\nimbalance     %.3f, the greatest load over the mean\n", totals.imbalance);
    printf("memory        at most %s on a rank\n", byte_text(totals.most_memory).text);
    printf("sent          %s a combination, in %zu messages; an all-reduce would send %s\n",
           byte_text(totals.bytes_sent).text, totals.messages,
           byte_text(ftct_plan_bytes_allreduce(plan)).text);
    if (totals.idle_ranks > 0)
        printf("idle          %d of the %d ranks would stay idle, as the grids are too few and are "
               "not\n"
               "              cut further; use at most %d ranks, with more cores each\n",
               totals.idle_ranks, view->ranks, view->ranks - totals.idle_ranks);
}

static void print_simulation(const Simulation *simulation)
{
    printf("simulated     %.3g s for a round of %" PRId64 " step%s, at %.1f%% efficiency,\n",
           simulation->seconds, simulation->steps, simulation->steps == 1 ? "" : "s",
           100 * simulation->efficiency);
    printf("              with this machine's cores, on %s\n",
           simulation->platform ? simulation->platform : "links of 100 Gb/s and 1 microsecond");
}

void scheme_print_table(const SchemeView *view)
{
    print_grids(view);
    print_summary(view);
    if (view->prediction)
        print_prediction(view->prediction);
    if (view->plan)
        print_plan(view);
    if (view->simulation.seconds > 0)
        print_simulation(&view->simulation);
}

static json_t *level_json(const SchemeView *view, size_t grid)
{
    json_t *level = json_array();
    for (int axis = 0; axis < view->dim; axis++)
        json_add(&level, json_integer(ftct_scheme_level(view->scheme, grid, axis)));
    return level;
}

static json_t *prediction_json(const ftct_prediction *prediction)
{
    json_t *object = json_object();
    const char *key = NULL;
    double value = 0;
    for (size_t i = 0; ftct_prediction_figure(prediction, i, &key, NULL, &value); i++)
        json_put(&object, key, json_figure(value));
    return object;
}

static json_t *plan_json(const SchemeView *view)
{
    const ftct_plan *plan = view->plan;
    json_t *ranks = json_array();
    for (int rank = 0; rank < view->ranks; rank++)
        json_add(&ranks,
                 json_pack("{so sI so so sI}", "load", json_figure(ftct_plan_load(plan, rank)),
                           "slabs", (json_int_t)ftct_plan_slabs(plan, rank), "memory",
                           json_figure(ftct_plan_memory(plan, rank)), "bytes_sent",
                           json_figure(ftct_plan_bytes_sent(plan, rank)), "messages",
                           (json_int_t)ftct_plan_messages(plan, rank)));
    const PlanTotals totals = plan_totals(view);
    json_t *object = json_object();
    json_put(&object, "ranks", json_integer(view->ranks));
    json_put(&object, "imbalance", json_figure(totals.imbalance));
    json_put(&object, "idle_ranks", json_integer(totals.idle_ranks));
    json_put(&object, "messages", json_integer((json_int_t)totals.messages));
    json_put(&object, "bytes_sent", json_figure(totals.bytes_sent));
    json_put(&object, "bytes_allreduce", json_figure(ftct_plan_bytes_allreduce(plan)));
    if (view->simulation.seconds > 0) {
        json_put(&object, "steps", json_integer(view->simulation.steps));
        json_put(&object, "seconds", json_figure(view->simulation.seconds));
        json_put(&object, "efficiency", json_figure(view->simulation.efficiency));
    }
    json_put(&object, "per_rank", ranks);
    return object;
}

static json_t *notes_json(ftct_options *options)
{
    json_t *notes = json_array();
    const char *note = NULL;
    for (size_t i = 0; (note = ftct_options_note(options, i)); i++)
        json_add(&notes, json_string(note));
    return notes;
}

ftct_status scheme_print_json(const SchemeView *view, ftct_options *options)
{
    json_t *grids = json_array();
    json_t *dropped = json_array();
    json_t *resubmitted = json_array();
    for (size_t grid = 0; grid < view->grid_count; grid++) {
        if (view->resubmit[grid])
            json_add(&resubmitted, level_json(view, grid));
        if (is_dropped(view, grid))
            json_add(&dropped, level_json(view, grid));
        else
            json_add(&grids, json_pack("{so so}", "level", level_json(view, grid), "coeff",
                                       json_figure(view->coefficients[grid])));
    }
    json_t *report = json_object();
    json_put(&report, "dim", json_integer(view->dim));
    json_put(&report, "grids", grids);
    json_put(&report, "dropped_grids", dropped);
    json_put(&report, "resubmitted_grids", resubmitted);
    json_put(&report, "points", json_figure(view->all_points));
    json_put(&report, "memory", json_figure(grid_bytes(view, view->all_points)));
    json_put(&report, "spare_overhead", json_figure(spare_overhead(view)));
    json_put(&report, "bound_factor", json_figure(view->bound_factor));
    json_put(&report, "optimal", json_boolean(view->optimal));
    json_put(&report, "notes", notes_json(options));
    if (view->prediction)
        json_put(&report, "prediction", prediction_json(view->prediction));
    if (view->plan)
        json_put(&report, "plan", plan_json(view));
    return json_print(report);
}
