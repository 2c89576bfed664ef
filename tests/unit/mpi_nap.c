/* The program's MPI_Test, over an MPI in which nothing arrives and a clock that only yielding
 * moves. */
#include <mpi.h>
#include <sched.h>
#include <time.h>

#include "tests/unit/unit.h"

enum { SWEEPS = 100 };

static int naps, yields;
static long nanoseconds;

int PMPI_Test(MPI_Request *request, int *flag, MPI_Status *status) // NOLINT: MPI's prototype
{
    (void)request, (void)status;
    *flag = 0;
    return MPI_SUCCESS;
}

int nanosleep(const struct timespec *length, struct timespec *left) // NOLINT: glibc's names differ
{
    (void)length, (void)left;
    naps++;
    return 0;
}

int sched_yield(void)
{
    yields++;
    nanoseconds += 200000;
    return 0;
}

int clock_gettime(clockid_t clock, struct timespec *now) // NOLINT: glibc's names differ
{
    (void)clock;
    *now = (struct timespec){.tv_sec = 1, .tv_nsec = nanoseconds};
    return 0;
}

static int naps_in_sweeps(MPI_Request *requests, int count)
{
    naps = 0;
    for (int sweep = 0, flag = 0; sweep < SWEEPS; sweep++)
        for (int i = 0; i < count; i++)
            REQUIRE(MPI_Test(&requests[i], &flag, MPI_STATUS_IGNORE) == MPI_SUCCESS);
    return naps;
}

static void a_sweep_naps_once_at_most(void)
{
    static MPI_Request requests[2000];
    const int of_one = naps_in_sweeps(requests, 1);
    CU_ASSERT(of_one > 0 && of_one < SWEEPS / 16);
    CU_ASSERT(yields == 2); /* for as long as the lull is short */
    /* Each set lacks the requests of the one before. */
    const int of_many = naps_in_sweeps(requests + 1, 1000);
    CU_ASSERT(of_many >= SWEEPS - 4 && of_many <= SWEEPS);
    const int of_others = naps_in_sweeps(requests + 1001, 500);
    CU_ASSERT(of_others >= SWEEPS - 8 && of_others <= SWEEPS);
}

int main(void)
{
    const UnitTest tests[] = {UNIT_TEST(a_sweep_naps_once_at_most)};
    return unit_run("mpi_nap", tests, COUNT_OF(tests));
}
