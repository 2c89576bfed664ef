/* What a program may ask of a run on any rank alone. */
#include "src/base/base.h"
#include "src/runtime/run.h"
#include "src/runtime/tolerance_review.h"

int64_t ftct_run_rounds_left(const ftct_run *run)
{
    return run->state.combinations - run->state.round;
}

double ftct_run_time(const ftct_run *run)
{
    return run->state.time;
}

const ftct_scheme *ftct_run_scheme(const ftct_run *run)
{
    return run->plan.problem.scheme;
}

int ftct_run_fields(const ftct_run *run)
{
    return run->state.domain.fields;
}

void ftct_run_axis(const ftct_run *run, int axis, double *lower, double *upper, bool *periodic)
{
    const Domain *domain = &run->state.domain;
    if (lower)
        *lower = domain->lower[axis];
    if (upper)
        *upper = domain->upper[axis];
    if (periodic)
        *periodic = axis_periodic(domain->axes[axis]);
}

ftct_axis_kind ftct_run_boundary(const ftct_run *run, int axis)
{
    return domain_boundary(&run->state.domain, axis);
}

double ftct_run_coefficient(const ftct_run *run, size_t grid)
{
    return run->state.coefficients[grid];
}

static ReportSources sources_of(const ftct_run *run)
{
    return (ReportSources){.platform = &run->platform,
                           .plan = &run->plan,
                           .state = &run->state,
                           .estimate = &run->estimate,
                           .tolerance_is_met = tolerance_is_met(run),
                           .statistics = &run->statistics,
                           .results = &run->results,
                           .first_round = run->checkpoints.first_round};
}

ftct_status ftct_run_report(ftct_run *run, const char **json)
{
    const ReportSources sources = sources_of(run);
    free(run->report);
    const ftct_status status = run_report_text(&sources, &run->report);
    *json = run->report;
    return status;
}

ftct_status ftct_run_figure(ftct_run *run, const char *key, double *value)
{
    const ReportSources sources = sources_of(run);
    return run_report_figure(&sources, key, value);
}
