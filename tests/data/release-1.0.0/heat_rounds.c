/* The heat equation as a program: the temperature at the centre of the box after every round. */
#include <stdio.h>

#include "main.h"

ftct_status simulate(ftct_run *run)
{
    double centre[FTCT_MAX_DIM], lower, upper, u, error;
    for (int axis = 0; axis < ftct_scheme_dim(ftct_run_scheme(run)); axis++) {
        ftct_run_axis(run, axis, &lower, &upper, NULL);
        centre[axis] = (lower + upper) / 2;
    }
    while (ftct_run_rounds_left(run) > 0) {
        FTCT_TRY(ftct_run_round(run));
        FTCT_TRY(ftct_run_evaluate(run, 1, centre, &u));
        if (ftct_rank() == 0)
            printf("time %-8g centre %.6f\n", ftct_run_time(run), u);
    }
    FTCT_TRY(ftct_run_finish(run));
    FTCT_TRY(ftct_run_figure(run, "error_l1", &error));
    if (ftct_rank() == 0)
        printf("error %.6e\n", error);
    return FTCT_OK;
}
