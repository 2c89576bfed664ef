/* Finding the solver that the options name. */
#include <dlfcn.h>
#include <string.h>
#include <strings.h>

#include "src/base/base.h"
#include "src/solvers/activity.h"
#include "src/solvers/advection.h"
#include "src/solvers/own_symbols.h"
#include "src/solvers/sleep.h"
#include "src/solvers/solver.h"

typedef ftct_status Definition(ftct_options *options, ftct_solver *solver);

static ftct_status define_plugin(const char *path, ftct_options *options, ftct_solver *solver)
{
    /* A bare name means the file here, not one on the library path. */
    char *file = NULL;
    FTCT_TRY(format_text(&file, "%s%s", strchr(path, '/') ? "" : "./", path));
    /* It stays mapped, since threads that it has used may outlive it. */
    solver->plugin = dlopen(file, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    free(file);
    if (!solver->plugin)
        return ftct_fail(FTCT_BAD_INPUT,
                         "cannot load the solver: %s; name a shared object built with "
                         "`cc -shared -fPIC`",
                         dlerror());

    FTCT_TRY(own_symbols_bind(solver->plugin));
    const void *symbol = dlsym(solver->plugin, "ftct_plugin");
    if (!symbol)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s is no ftct plugin; define ftct_plugin in it, as ftct.h declares it",
                         path);
    Definition *define = NULL;
    memcpy(&define, &symbol, sizeof define);

    ftct_fail(FTCT_OK, "the plugin %s refused its options, and gave no reason", path);
    return define(options, solver);
}

static ftct_status define_solver(ftct_options *options, ftct_solver *solver)
{
    const char *name = ftct_options_get(options, "solver");
    if (!name || strcasecmp(name, "lax-wendroff") == 0)
        return lax_wendroff_define(options, solver);
    if (strcasecmp(name, "upwind") == 0)
        return upwind_define(options, solver);
    if (strcasecmp(name, "sleep") == 0)
        return sleep_define(options, solver);
    if (strpbrk(name, "/.")) {
        ftct_solver_set_name(solver, basename(name));
        activity_begin(solver->name, "ftct_plugin", NULL, 0);
        const ftct_status status = define_plugin(name, options, solver);
        activity_end();
        return status;
    }
    return ftct_fail(
        FTCT_BAD_INPUT,
        "unknown solver '%s'; use lax-wendroff, upwind, sleep, or a plugin such as ./mine.so",
        name);
}

ftct_status ftct_solver_load(ftct_options *options, ftct_solver **solver)
{
    FTCT_TRY(ftct_solver_create(solver));
    const ftct_status status = define_solver(options, *solver);
    if (status != FTCT_OK) {
        ftct_solver_free(*solver);
        *solver = NULL;
    }
    return status;
}
