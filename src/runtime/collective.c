#include "src/runtime/collective.h"

#include "src/base/base.h"
#include "src/runtime/diagnose/trace.h"
#include "src/runtime/platform/mpi_world.h"
#include "src/runtime/run.h"
#include "src/runtime/safekeeping.h"

ftct_status collective_enter(const ftct_run *run)
{
    if (run->failure != FTCT_OK)
        return ftct_fail(run->failure,
                         "the run has ended with an error; free it, and create another");
    return FTCT_OK;
}

ftct_status collective_write_trace(ftct_run *run)
{
    if (run->trace_written)
        return FTCT_OK;
    run->trace_written = true;
    return trace_write(&run->platform, &run->plan.problem.settings);
}

ftct_status collective_leave(ftct_run *run, ftct_status status)
{
    if (status == FTCT_OK)
        return FTCT_OK;
    const Failure failure = failure_keep(status);
    run->failure = status;
    if (status != FTCT_RANK_LOST && comm_settle(&run->platform.comm) == FTCT_OK) {
        /* The trace of a failed run is the one that is wanted most. */
        graph_forget_failure(run->platform.graph);
        (void)collective_write_trace(run);
    }
    safekeeping_after_failure(run);
    if (atomic_load(&run->platform.comm.abandoned))
        world_abandon();
    return failure_raise(&failure);
}

ftct_status collective_leave_unharmed(ftct_run *run, ftct_status status)
{
    return status == FTCT_RANK_LOST ? collective_leave(run, status) : status;
}
