// From C++: handles in smart pointers, and a lambda as a callback.
#include <algorithm>
#include <cmath>
#include <ftct.h>
#include <iostream>
#include <memory>

template <typename Handle> using Owned = std::unique_ptr<Handle, void (*)(Handle *)>;

static ftct_status interpolate_constant(double constant, double *value)
{
    ftct_options *options = nullptr;
    FTCT_TRY(ftct_options_create(&options));
    const Owned<ftct_options> own_options(options, ftct_options_free);
    FTCT_TRY(ftct_options_set(options, "lmin", "2,2"));
    FTCT_TRY(ftct_options_set(options, "lmax", "4,4"));

    ftct_solver *solver = nullptr;
    FTCT_TRY(ftct_solver_create(&solver));
    const Owned<ftct_solver> own_solver(solver, ftct_solver_free);
    ftct_solver_set_user(solver, &constant, nullptr);
    ftct_solver_set_fill(solver, [](void *user, ftct_grid *grid) {
        std::fill_n(ftct_grid_values(grid, 0), ftct_grid_points(grid),
                    *static_cast<double *>(user));
        return FTCT_OK;
    });

    ftct_run *run = nullptr;
    FTCT_TRY(ftct_run_create(options, solver, &run));
    const Owned<ftct_run> own_run(run, ftct_run_free);
    FTCT_TRY(ftct_run_finish(run));
    const double point[] = {0.3, 0.7};
    return ftct_run_evaluate(run, 1, point, value);
}

int main()
{
    double value = 0;
    if (interpolate_constant(2.5, &value) != FTCT_OK)
        std::cerr << ftct_message() << '\n';
    ftct_finish();
    return std::abs(value - 2.5) < 1e-14 ? 0 : 1;
}
