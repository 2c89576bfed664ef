/* Each grid's own result is that of a run on that grid alone. It runs killing_solver.c. */
#include <ftct.h>
#include <math.h>
#include <stdio.h>

enum { MOST_GRIDS = 32 };

typedef struct {
    double own[MOST_GRIDS], combined;
    int levels[MOST_GRIDS][2];
    size_t grids;
} Outcome;

static double moment(void *user, const ftct_grid *grid)
{
    (void)user;
    double sum = 0, x[2];
    for (int64_t point = 0; point < ftct_grid_points(grid); point++) {
        ftct_grid_position(grid, point, x);
        sum += ftct_grid_weight(grid, point) * x[0] * x[1] * ftct_grid_values(grid, 0)[point];
    }
    return sum;
}

static ftct_status first_round(ftct_run *run, bool measures, Outcome *outcome)
{
    const ftct_scheme *scheme = ftct_run_scheme(run);
    outcome->grids = ftct_scheme_grid_count(scheme);
    for (size_t grid = 0; grid < outcome->grids; grid++)
        for (int axis = 0; axis < 2; axis++)
            outcome->levels[grid][axis] = ftct_scheme_level(scheme, grid, axis);
    FTCT_TRY(measures ? ftct_run_round_measuring(run, moment, NULL, outcome->own)
                      : ftct_run_round(run));
    return ftct_run_combine_scalar(run, moment, NULL, &outcome->combined);
}

/* `settings` has names and values in turn, and ends with NULL. */
static ftct_status solve(const char *const *settings, bool measures, Outcome *outcome)
{
    ftct_options *options = NULL;
    ftct_solver *solver = NULL;
    ftct_run *run = NULL;
    ftct_status status = ftct_options_create(&options);
    for (; status == FTCT_OK && *settings; settings += 2)
        status = ftct_options_set(options, settings[0], settings[1]);
    if (status == FTCT_OK)
        status = ftct_solver_create(&solver);
    if (status == FTCT_OK)
        status = ftct_plugin(options, solver);
    if (status == FTCT_OK)
        status = ftct_run_create(options, solver, &run);
    if (status == FTCT_OK)
        status = first_round(run, measures, outcome);
    ftct_run_free(run);
    ftct_solver_free(solver);
    ftct_options_free(options);
    return status;
}

static ftct_status check_grid(const Outcome *all, size_t grid)
{
    const int *level = all->levels[grid];
    char text[32];
    (void)snprintf(text, sizeof text, "%d,%d", level[0], level[1]);
    Outcome alone = {.combined = NAN};
    const bool dropped = level[0] == 4 && level[1] == 4;
    if (!dropped)
        FTCT_TRY(solve((const char *[]){"lmin", text, "lmax", text, NULL}, false, &alone));
    if (dropped ? isnan(all->own[grid]) : fabs(all->own[grid] - alone.combined) < 1e-13)
        return FTCT_OK;
    return ftct_fail(FTCT_RUNTIME_ERROR, "grid %s gives %.17g, and alone %.17g", text,
                     all->own[grid], alone.combined);
}

static ftct_status check(void)
{
    static const char *const cut_and_faulty[] = {"level", "8",     "max-slab-points", "100", "lose",
                                                 "1:4,4", "basis", "biorthogonal",    NULL};
    Outcome measured = {0}, plain = {0};
    FTCT_TRY(solve(cut_and_faulty, true, &measured));
    FTCT_TRY(solve(cut_and_faulty, false, &plain));
    if (measured.combined != plain.combined || measured.grids != 6)
        return ftct_fail(FTCT_RUNTIME_ERROR, "measuring has changed the run");
    for (size_t grid = 0; grid < measured.grids; grid++)
        FTCT_TRY(check_grid(&measured, grid));
    return FTCT_OK;
}

int main(void)
{
    const ftct_status status = check();
    if (status != FTCT_OK)
        (void)fprintf(stderr, "%s\n", ftct_message());
    ftct_finish();
    return status != FTCT_OK;
}
