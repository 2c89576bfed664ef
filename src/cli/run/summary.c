#include "src/cli/run/summary.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

enum { MOST_FAILURES_LISTED = 10, MOST_REPLAY_FLAGS = 200, NOTE_WIDTH = 88 };

static double number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static const char *text(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

static void print_setting(const json_t *report)
{
    const double grids = number(report, "grids"), combinations = number(report, "combinations");
    const double ranks = number(report, "ranks"), cores = number(report, "cores");
    printf("problem   %s in %.0fD, %.0f steps to time %g, %.0f combination%s\n",
           text(report, "solver"), number(report, "dim"),
           MAX(number(report, "steps"), number(report, "steps_taken")), number(report, "time"),
           combinations, plural(combinations));
    if (number(report, "resumed_after") > 0)
        printf("resumed   after combination %.0f\n", number(report, "resumed_after"));
    printf("scheme    %.0f grid%s, %.0f points", grids, plural(grids), number(report, "points"));
    if (number(report, "slabs") > grids)
        printf(", in %.0f slabs", number(report, "slabs"));
    printf("\nmachine   %.0f rank%s, %.0f core%s, scheduler %s, kernel %s\n", ranks, plural(ranks),
           cores, plural(cores), text(report, "scheduler"), text(report, "kernel"));
}

static void print_work(const json_t *report)
{
    const json_t *seconds = json_object_get(report, "seconds");
    const double wall = number(seconds, "wall");
    printf("time      %.3g s", wall);
    if (json_is_true(json_object_get(report, "modelled")))
        printf(", modelled");
    else if (wall > 0)
        printf(", %.3g G updates/s", number(report, "updates") / wall / 1e9);
    printf(" (cores: %.3g s solving, %.3g s combining, %.2g s idle)\n", number(seconds, "solve"),
           number(seconds, "combine"), number(seconds, "idle"));
    if (json_object_get(seconds, "lower_bound"))
        printf("bound     %.3g s at least (work %.3g s a core, critical path %.3g s); the run took "
               "%.2f times that\n",
               number(seconds, "lower_bound"), number(seconds, "work_per_core"),
               number(seconds, "critical_path"), number(report, "time_over_bound"));
    if (number(report, "bytes_copied") > 0)
        printf("copied    %s to and from the solver's arrays, in %.2g s\n",
               byte_text(number(report, "bytes_copied")).text, number(seconds, "copy"));
    if (number(report, "ranks") == 1)
        return;
    printf("sent      %s, where all-reduces would send %s",
           byte_text(number(report, "bytes_sent")).text,
           byte_text(number(report, "bytes_allreduce")).text);
    if (number(report, "bytes_halo") > 0)
        printf("; and %s of halos", byte_text(number(report, "bytes_halo")).text);
    printf("\n");
}

static void print_faults(const json_t *report)
{
    const json_t *failures = json_object_get(report, "failures");
    const json_t *replay = json_object_get(report, "replay");
    const size_t count = json_array_size(failures);
    const double ranks_lost = number(report, "ranks_lost");
    if (ranks_lost > 0)
        printf("lost      %.0f rank%s\n", ranks_lost, plural(ranks_lost));
    const double suspected = number(report, "suspected");
    if (suspected > 0)
        printf("suspected %.0f grid%s of silent corruption, and computed %s again\n", suspected,
               plural(suspected), suspected == 1 ? "it" : "them");
    if (count == 0) {
        printf("faults    no grid failed\n");
        return;
    }
    printf("faults    %.0f: %.0f dropped, %.0f resubmitted (%s)\n", number(report, "faults"),
           number(report, "dropped"), number(report, "resubmitted"), text(report, "recovery"));
    for (size_t i = 0; i < MIN(count, MOST_FAILURES_LISTED); i++) {
        const json_t *failure = json_array_get(failures, i);
        printf("            round %.0f, grid %s (%s): %s\n", number(failure, "round"),
               text(failure, "grid"), text(failure, "cause"),
               json_is_true(json_object_get(failure, "dropped")) ? "dropped" : "computed again");
    }
    if (count > MOST_FAILURES_LISTED)
        printf("            and %zu more\n", count - MOST_FAILURES_LISTED);
    const size_t flags = json_array_size(replay);
    if (flags == 0)
        return;
    printf("replay   ");
    for (size_t i = 0; i < MIN(flags, MOST_REPLAY_FLAGS); i++)
        printf(" --lose %s", json_string_value(json_array_get(replay, i)));
    printf("%s\n", flags > MOST_REPLAY_FLAGS ? " ... (--json and --output keep them all)" : "");
}

static void print_result(const json_t *report)
{
    printf("mass      %.12g at the start, %.12g at the end\n", number(report, "mass_initial"),
           number(report, "mass_final"));
    if (json_object_get(report, "error_l1"))
        printf("error     %.3e mean, %.3e greatest\n", number(report, "error_l1"),
               number(report, "error_max"));
}

/* Broken at spaces, but never between a flag and its value. */
static void print_wrapped(const char *heading, const char *sentence)
{
    for (; *sentence; heading = "") {
        size_t length = strlen(sentence);
        if (length > NOTE_WIDTH) {
            length = strcspn(sentence, " ");
            for (size_t at = 0, word = 0; at <= NOTE_WIDTH; at++) {
                length = sentence[at] == ' ' && sentence[word] != '-' ? at : length;
                word = sentence[at] == ' ' ? at + 1 : word;
            }
        }
        printf("%-10s%.*s\n", heading, (int)length, sentence);
        sentence += length + (sentence[length] == ' ');
    }
}

static void print_estimate(const json_t *report)
{
    char line[MESSAGE_SIZE];
    if (json_object_get(report, "no_estimate")) {
        (void)snprintf(line, sizeof line, "none, since %s", text(report, "no_estimate"));
        print_wrapped("estimate", line);
        return;
    }
    printf("estimate  %.2e mean error over the domain", number(report, "error_estimate"));
    if (number(report, "dropped") > 0)
        printf(", of which lost grids cost %.2e", number(report, "error_of_losses"));
    if (json_object_get(report, "error_of_step"))
        printf("; the time step adds %.2e", number(report, "error_of_step"));
    printf("\n");
}

static void print_levels(const json_t *levels)
{
    for (size_t axis = 0; axis < json_array_size(levels); axis++)
        printf("%s%.0f", axis > 0 ? "," : "", json_number_value(json_array_get(levels, axis)));
}

static void print_tolerance(const json_t *report)
{
    if (!json_object_get(report, "tolerance"))
        return;
    const double tries = number(report, "schemes_tried");
    printf("tolerance %g %s, after %.0f scheme%s, with levels from ", number(report, "tolerance"),
           number(report, "tolerance_met") > 0 ? "met" : "NOT met", tries, plural(tries));
    print_levels(json_object_get(report, "lmin"));
    printf(" up to ");
    print_levels(json_object_get(report, "lmax"));
    printf("\n");
}

static void print_summary_notes(const json_t *report)
{
    const json_t *notes = json_object_get(report, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        print_wrapped("note", json_string_value(json_array_get(notes, i)));
}

static ftct_status load_report(ftct_run *run, const char **json, json_t **report)
{
    FTCT_TRY(ftct_run_report(run, json));
    *report = json_loads(*json, 0, NULL);
    return *report ? FTCT_OK
                   : ftct_fail(FTCT_NO_MEMORY, "out of memory for the summary; free some");
}

ftct_status print_notes(ftct_run *run)
{
    const char *json = NULL;
    json_t *report = NULL;
    FTCT_TRY(load_report(run, &json, &report));
    const json_t *notes = json_object_get(report, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        (void)fprintf(stderr, "ftct: %s\n", json_string_value(json_array_get(notes, i)));
    json_decref(report);
    return FTCT_OK;
}

ftct_status print_report(ftct_run *run, bool as_json)
{
    const char *json = NULL;
    json_t *report = NULL;
    FTCT_TRY(load_report(run, &json, &report));
    if (as_json) {
        printf("%s\n", json);
    } else {
        print_setting(report);
        print_work(report);
        print_faults(report);
        print_result(report);
        print_estimate(report);
        print_tolerance(report);
        print_summary_notes(report);
    }
    json_decref(report);
    return FTCT_OK;
}
