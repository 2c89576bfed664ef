#include "src/recovery/glpk_model.h"

#include <glpk.h>
#include <limits.h>
#include <setjmp.h>

#include "src/base/base.h"

/* GLPK counts from 1, and a real column is the difference of two that are not negative. */
typedef struct {
    Model *model;
    int parts; /* of a column */
    int *rows, *columns;
    double *values;
    double iteration_work, node_work;
    double nodes;
    bool offered;
} Session;

static void load(const Session *session, glp_prob *lp)
{
    const Model *model = session->model;
    glp_add_rows(lp, (int)model->row_count);
    for (int row = 0; row < (int)model->row_count; row++)
        glp_set_row_bnds(lp, row + 1, GLP_FX, model->right_sides[row], model->right_sides[row]);

    const int column_count = (int)model->column_count * session->parts;
    glp_add_cols(lp, column_count);
    for (int index = 0; index < column_count; index++) {
        const ModelColumn *column = &model->columns[index / session->parts];
        const int bounds = model->binary ? GLP_DB : GLP_LO;
        glp_set_col_kind(lp, index + 1, model->binary ? GLP_IV : GLP_CV);
        glp_set_col_bnds(lp, index + 1, column->zero ? GLP_FX : bounds, 0, 1);
        glp_set_obj_coef(lp, index + 1, column->cost);
    }

    int count = 0;
    for (size_t entry = 0; entry < model->entry_count; entry++)
        for (int part = 0; part < session->parts; part++) {
            session->rows[++count] = model->entries[entry].row + 1;
            session->columns[count] = model->entries[entry].column * session->parts + part + 1;
            session->values[count] = model->entries[entry].value * (part ? -1 : 1);
        }
    glp_load_matrix(lp, count, session->rows, session->columns, session->values);
}

static double work_done(const Session *session, glp_prob *lp)
{
    return glp_get_it_cnt(lp) * session->iteration_work + (session->nodes + 2) * session->node_work;
}

static void watch_search(glp_tree *tree, void *context)
{
    Session *session = context;
    const Model *model = session->model;
    if (glp_ios_reason(tree) == GLP_IHEUR && !session->offered) {
        for (size_t column = 0; column < model->column_count; column++)
            session->values[column + 1] = model->columns[column].value;
        (void)glp_ios_heur_sol(tree, session->values); /* refused if it has a better one */
        session->offered = true;
    }
    session->nodes += glp_ios_reason(tree) == GLP_IPREPRO;
    if (work_done(session, glp_ios_get_prob(tree)) > model->effort)
        glp_ios_terminate(tree);
}

static void branch_and_bound(Session *session, glp_prob *lp)
{
    Model *model = session->model;
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_obj = 1e-11;
    settings.br_tech = GLP_BR_FFV; /* the default rule costs more than the simplex, uncounted */
    settings.cb_func = watch_search;
    settings.cb_info = session;
    model->optimal = glp_intopt(lp, &settings) == 0 && glp_mip_status(lp) == GLP_OPT;
    if (model->optimal || glp_mip_status(lp) == GLP_FEAS)
        for (int column = 0; column < (int)model->column_count; column++)
            model->columns[column].value = glp_mip_col_val(lp, column + 1) > 0.5;
}

static void optimise(Session *session)
{
    Model *model = session->model;
    glp_prob *lp = glp_create_prob();
    load(session, lp);

    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = GLP_DUALP; /* all zeros are a dual feasible start */
    settings.it_lim = (int)MIN(model->effort / session->iteration_work, INT_MAX);
    const bool solved = glp_simplex(lp, &settings) == 0 && glp_get_status(lp) == GLP_OPT;
    if (solved && model->binary) {
        branch_and_bound(session, lp);
    } else if (solved) {
        for (int column = 0; column < (int)model->column_count; column++)
            model->columns[column].value =
                glp_get_col_prim(lp, 2 * column + 1) - glp_get_col_prim(lp, 2 * column + 2);
        model->optimal = true;
    }
    model->work = work_done(session, lp);
    glp_delete_prob(lp);
}

static int swallow_output(void *context, const char *text)
{
    (void)context;
    (void)text;
    return 1;
}

static void escape_error(void *context)
{
    longjmp(*(jmp_buf *)context, 1);
}

/* GLPK keeps an environment for each thread. One that the calling program made is left to it,
 * except after an error, when nothing in it can be used. */
static void optimise_guarded(Session *session)
{
    const int started = glp_init_env();
    if (started > 1)
        return;
    jmp_buf escape;
    if (setjmp(escape)) {
        session->model->optimal = false;
        (void)glp_free_env();
        return;
    }
    glp_term_hook(swallow_output, NULL);
    glp_error_hook(escape_error, &escape);
    optimise(session);
    glp_term_hook(NULL, NULL);
    glp_error_hook(NULL, NULL);
    if (started == 0)
        (void)glp_free_env();
}

static ftct_status allocate_matrix(Session *session)
{
    const Model *model = session->model;
    const size_t room = (size_t)session->parts * MAX(model->entry_count, model->column_count) + 1;
    FTCT_TRY(ALLOCATE(session->rows, room));
    FTCT_TRY(ALLOCATE(session->columns, room));
    return ALLOCATE(session->values, room);
}

ftct_status glpk_model_solve(Model *model)
{
    Session session = {.model = model, .parts = model->binary ? 1 : 2};
    const double rows = (double)model->row_count;
    const double columns = (double)model->column_count * session.parts;
    const double entries = (double)model->entry_count * session.parts;
    session.iteration_work = 1000 + 80 * rows + 12 * columns + 4 * entries;
    session.node_work = 20000 + 300 * (rows + columns) + 60 * entries;

    model->optimal = false;
    model->work = model->effort; /* if it is hopeless, or fails */
    if (rows / 4 * session.iteration_work + 2 * session.node_work > model->effort)
        return FTCT_OK;
    const ftct_status status = allocate_matrix(&session);
    if (status == FTCT_OK)
        optimise_guarded(&session);
    free(session.rows);
    free(session.columns);
    free(session.values);
    return status;
}
