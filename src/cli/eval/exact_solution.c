#include "src/cli/eval/exact_solution.h"

#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/text.h"

static ftct_status set_axes(const ftct_solution *solution, ftct_options *options)
{
    char domain[MESSAGE_SIZE] = "";
    char boundary[MESSAGE_SIZE] = "";
    for (int axis = 0; axis < ftct_solution_dim(solution); axis++) {
        double lower = 0;
        double upper = 0;
        bool periodic = false;
        ftct_solution_axis(solution, axis, &lower, &upper, &periodic);
        char range[2 * sizeof(NumberText)];
        (void)snprintf(range, sizeof range, "%s:%s", number_text(lower).text,
                       number_text(upper).text);
        list_append(domain, sizeof domain, range);
        const bool is_zero = ftct_solution_boundary(solution, axis) == FTCT_AXIS_ZERO;
        list_append(boundary, sizeof boundary, is_zero ? "zero" : periodic ? "periodic" : "closed");
    }
    FTCT_TRY(ftct_options_set(options, "dim", number_text(ftct_solution_dim(solution)).text));
    FTCT_TRY(ftct_options_set(options, "fields", number_text(ftct_solution_fields(solution)).text));
    FTCT_TRY(ftct_options_set(options, "domain", domain));
    return ftct_options_set(options, "boundary", boundary);
}

/* A parameter that the run left unset is stored as "name = ". */
static ftct_status set_parameters(const ftct_solution *solution, ftct_options *options)
{
    char *copy = NULL;
    FTCT_TRY(format_text(&copy, "%s", ftct_solution_parameters(solution)));
    ftct_status status = FTCT_OK;
    for (char *rest = copy, *line; status == FTCT_OK && (line = strsep(&rest, "\n"));) {
        const char *equals = strstr(line, " = ");
        if (equals && equals[strlen(" = ")] != '\0')
            status = ftct_options_set(options, "param", line);
    }
    free(copy);
    return status;
}

ftct_status eval_rebuild_solver(const ftct_solution *solution, const char *named,
                                ftct_options **options, ftct_solver **solver)
{
    const char *stored = ftct_solution_solver(solution);
    if (!named && strcmp(stored, "lax-wendroff") != 0 && strcmp(stored, "upwind") != 0 &&
        strcmp(stored, "sleep") != 0)
        return FTCT_OK;
    FTCT_TRY(ftct_options_create(options));
    FTCT_TRY(set_axes(solution, *options));
    FTCT_TRY(set_parameters(solution, *options));
    FTCT_TRY(ftct_options_set(*options, "solver", named ? named : stored));
    return ftct_solver_load(*options, solver);
}
