/* The coefficient problem as an integer linear program (ILP): a column for each subspace's deficit,
 * 1 - share, and a row for each missing grid. Most rows hold by themselves, so each enters only
 * once it is broken. That keeps the ILP in small independent parts, whose weights GLPK can tell
 * apart. */
#include "src/recovery/ilp.h"

#include "src/base/base.h"
#include "src/recovery/glpk_model.h"
#include "src/scheme/downset.h"

/* The greatest integer cost in which GLPK's tolerances still notice a difference of 1. */
static const double RESOLUTION = 1e9;

/* Where costs span more, those within this ratio of the greatest are settled first. */
enum { TIER = 1024 };

typedef enum { ROW_UNUSED, ROW_SOLVED, ROW_BROKEN } RowState;

/* What each subspace is in the ILP, as a row and as a column. */
typedef struct {
    RowState row;
    uint32_t leader;   /* of its column's part, by union and find */
    uint32_t next_row; /* of the same part */
    uint32_t first_row;
    bool unsolved;
    int column; /* 1 + its place in the model, or 0 */
} Role;

typedef struct {
    CoefficientProblem *problem;
    const double *known;
    double *shares;
    Weight known_loss;
    double work_limit;
    bool optimal;
    Role *roles;
    uint32_t *subspaces; /* of the model's columns */
    Model model;
    size_t entry_capacity;
    Corner corners[MAX_CORNERS];
} Ilp;

/* Lists a row's columns in `corners`. The coarsest subspace has none, as its share is the sum of
 * the coefficients; nor has a binary one that outweighs all that the known shares lose. */
static size_t list_columns(Ilp *ilp, size_t row)
{
    CoefficientProblem *problem = ilp->problem;
    const size_t corner_count = downset_corners(problem->scheme, row, ilp->corners);
    size_t count = 0;
    for (size_t corner = 0; corner < corner_count; corner++) {
        const uint32_t subspace = ilp->corners[corner].subspace;
        if (subspace + 1 < problem->scheme->subspace_count &&
            (!ilp->model.binary || problem->weights[subspace] <= ilp->known_loss))
            ilp->corners[count++] = ilp->corners[corner];
    }
    problem->work += 20.0 * (double)corner_count;
    return count;
}

static uint32_t find_leader(Role *roles, uint32_t subspace)
{
    while (roles[subspace].leader != subspace)
        subspace = roles[subspace].leader = roles[roles[subspace].leader].leader;
    return subspace;
}

/* Enters the rows that problem_admits found broken, and lists each part's at its leader. Returns
 * false if there are no new ones. */
static bool enter_broken_rows(Ilp *ilp)
{
    const CoefficientProblem *problem = ilp->problem;
    const uint32_t count = (uint32_t)problem->scheme->subspace_count;
    Role *roles = ilp->roles;
    bool entered = false;
    for (uint32_t row = 0; row < count; row++) {
        roles[row].first_row = NO_SUBSPACE;
        if (!problem->missing[row] || problem->coefficients[row] == 0 || roles[row].row)
            continue;
        roles[row].row = ROW_BROKEN;
        entered = true;
        for (size_t column = list_columns(ilp, row); column-- > 1;)
            roles[find_leader(roles, ilp->corners[column].subspace)].leader =
                find_leader(roles, ilp->corners[0].subspace);
    }
    for (uint32_t row = count; row-- > 0;) {
        if (roles[row].row == ROW_UNUSED || list_columns(ilp, row) == 0)
            continue;
        Role *leader = &roles[find_leader(roles, ilp->corners[0].subspace)];
        leader->unsolved |= roles[row].row == ROW_BROKEN;
        roles[row].row = ROW_SOLVED;
        roles[row].next_row = leader->first_row;
        leader->first_row = row;
    }
    return entered;
}

static ftct_status add_entry(Ilp *ilp, size_t column, int value)
{
    Model *model = &ilp->model;
    FTCT_TRY(RESERVE(model->entries, ilp->entry_capacity, model->entry_count + 1));
    model->entries[model->entry_count++] = (ModelEntry){(int)model->row_count, (int)column, value};
    return FTCT_OK;
}

static ftct_status build_model(Ilp *ilp, uint32_t first_row)
{
    Model *model = &ilp->model;
    model->row_count = model->column_count = model->entry_count = 0;
    for (uint32_t row = first_row; row != NO_SUBSPACE; row = ilp->roles[row].next_row) {
        for (size_t i = 0, count = list_columns(ilp, row); i < count; i++) {
            const Corner corner = ilp->corners[i];
            Role *role = &ilp->roles[corner.subspace];
            if (!role->column) {
                ilp->subspaces[model->column_count] = corner.subspace;
                model->columns[model->column_count++] =
                    (ModelColumn){.value = 1 - ilp->known[corner.subspace]};
                role->column = (int)model->column_count;
            }
            FTCT_TRY(add_entry(ilp, (size_t)role->column - 1, corner.sign));
        }
        model->right_sides[model->row_count++] = ilp->problem->complete[row];
    }
    return FTCT_OK;
}

static Weight column_weight(const Ilp *ilp, size_t column)
{
    return ilp->problem->weights[ilp->subspaces[column]];
}

/* Of the binary values so far, in the columns no heavier than `heaviest`. */
static Weight model_loss(const Ilp *ilp, Weight heaviest)
{
    Weight loss = 0;
    for (size_t column = 0; column < ilp->model.column_count; column++)
        if (ilp->model.columns[column].value != 0 && column_weight(ilp, column) <= heaviest)
            loss += column_weight(ilp, column);
    return loss;
}

static ftct_status solve_model(Ilp *ilp)
{
    Model *model = &ilp->model;
    model->effort = MAX(0, ilp->work_limit - ilp->problem->work);
    FTCT_TRY(glpk_model_solve(model));
    ilp->problem->work += model->work;
    ilp->optimal &= model->optimal;
    return FTCT_OK;
}

static Weight common_divisor(Weight a, Weight b)
{
    while (b != 0) {
        const Weight rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Gives the least integer costs to the columns up to `heaviest` that could improve on `loss`.
 * Returns the greatest of their weights, or 0, and their unit. */
static Weight set_costs(Ilp *ilp, Weight heaviest, Weight loss, Weight *unit)
{
    Model *model = &ilp->model;
    Weight greatest = 0;
    *unit = 0;
    for (size_t column = 0; column < model->column_count; column++) {
        const Weight weight = column_weight(ilp, column);
        model->columns[column].zero |= weight <= heaviest && weight > loss;
        if (weight <= MIN(heaviest, loss)) {
            *unit = common_divisor(weight, *unit);
            greatest = MAX(greatest, weight);
        }
    }
    for (size_t column = 0; column < model->column_count && *unit; column++) {
        const Weight weight = column_weight(ilp, column);
        const Weight cost = weight <= greatest ? weight / *unit : 0;
        model->columns[column].cost = (double)cost;
    }
    return greatest;
}

/* Holds the number of lost subspaces of this weight, but not which they are: that choice is often
 * a tie for the lighter ones to break. Returns the next lower weight in `weight`. */
static ftct_status settle_weight(Ilp *ilp, Weight *weight)
{
    Model *model = &ilp->model;
    Weight next = 0;
    double lost = 0;
    for (size_t column = 0; column < model->column_count; column++) {
        if (column_weight(ilp, column) < *weight)
            next = MAX(next, column_weight(ilp, column));
        if (column_weight(ilp, column) == *weight) {
            lost += model->columns[column].value;
            FTCT_TRY(add_entry(ilp, column, 1));
        }
    }
    model->right_sides[model->row_count++] = lost;
    *weight = next;
    return FTCT_OK;
}

static ftct_status solve_binary(Ilp *ilp)
{
    for (Weight heaviest = ilp->known_loss;;) {
        Weight unit = 0;
        const Weight greatest = set_costs(ilp, heaviest, model_loss(ilp, heaviest), &unit);
        if (greatest == 0)
            return FTCT_OK;
        FTCT_TRY(solve_model(ilp));
        const Weight loss = model_loss(ilp, heaviest);
        if (!ilp->model.optimal || (double)MAX(greatest, loss) <= RESOLUTION * (double)unit)
            return FTCT_OK;
        if (loss < greatest)
            continue;
        ilp->optimal = false;
        for (heaviest = greatest; heaviest > greatest / TIER;)
            FTCT_TRY(settle_weight(ilp, &heaviest));
    }
}

/* Weights far above the known loss are capped, lest they drown the ones that matter. */
static ftct_status solve_real(Ilp *ilp)
{
    Model *model = &ilp->model;
    const double loss = (double)MAX(model_loss(ilp, ilp->known_loss), 1);
    for (size_t column = 0; column < model->column_count; column++)
        model->columns[column].cost = MIN((double)column_weight(ilp, column) / loss, TIER);
    FTCT_TRY(solve_model(ilp));
    for (size_t column = 0; column < model->column_count; column++)
        if (model->columns[column].cost == TIER && model->columns[column].value != 0)
            ilp->optimal = false;
    return FTCT_OK;
}

static ftct_status solve_part(Ilp *ilp, uint32_t first_row)
{
    const Model *model = &ilp->model;
    FTCT_TRY(build_model(ilp, first_row));
    FTCT_TRY(model->binary ? solve_binary(ilp) : solve_real(ilp));
    for (size_t column = 0; column < model->column_count; column++) {
        ilp->shares[ilp->subspaces[column]] = 1 - model->columns[column].value;
        ilp->roles[ilp->subspaces[column]].column = 0;
    }
    return FTCT_OK;
}

static ftct_status solve_all(Ilp *ilp)
{
    CoefficientProblem *problem = ilp->problem;
    const size_t count = problem->scheme->subspace_count;
    FTCT_TRY(ALLOCATE(ilp->roles, count));
    FTCT_TRY(ALLOCATE(ilp->subspaces, count));
    FTCT_TRY(ALLOCATE(ilp->model.columns, count));
    FTCT_TRY(ALLOCATE(ilp->model.right_sides, 2 * count));
    for (uint32_t subspace = 0; subspace < count; subspace++) {
        ilp->shares[subspace] = 1;
        ilp->roles[subspace].leader = subspace;
    }

    while (!problem_admits(problem, ilp->shares)) {
        if (problem->work >= ilp->work_limit || !enter_broken_rows(ilp)) {
            ilp->optimal = false;
            break;
        }
        for (Role *role = ilp->roles; role < ilp->roles + count; role++) {
            if (role->unsolved)
                FTCT_TRY(solve_part(ilp, role->first_row));
            role->unsolved = false;
        }
    }
    return FTCT_OK;
}

ftct_status ilp_solve(CoefficientProblem *problem, bool binary, const double *known, double *shares,
                      bool *optimal)
{
    Ilp ilp = {.problem = problem,
               .known = known,
               .known_loss = problem_loss(problem, known),
               .work_limit = problem->work + problem->effort,
               .optimal = true,
               .model.binary = binary};
    ilp.shares = shares;
    const ftct_status status = solve_all(&ilp);
    *optimal = ilp.optimal;
    free(ilp.roles);
    free(ilp.subspaces);
    free(ilp.model.columns);
    free(ilp.model.right_sides);
    free(ilp.model.entries);
    return status;
}
