/* Taking up and giving up slabs. */
#include "src/base/base.h"
#include "src/runtime/run.h"

static Slab *slab_from(const Chain *chain, size_t number)
{
    Slab *const *slabs = chain->run->chains.slabs;
    while (number < chain->end_slab && !slabs[number])
        number++;
    return number < chain->end_slab ? slabs[number] : NULL;
}

Slab *chain_first_slab(const Chain *chain)
{
    return slab_from(chain, chain->first_slab);
}

Slab *chain_next_slab(const Slab *slab)
{
    return slab_from(slab->chain, slab->number + 1);
}

static void drop_slab(Slab **place)
{
    Slab *slab = *place;
    if (!slab)
        return;
    for (Side side = 0; side < SIDE_COUNT; side++)
        mailboxes_destroy(&slab->mail[side]);
    data_destroy(&slab->data);
    slab_release(slab);
    free(slab);
    *place = NULL;
}

static ftct_status take_slab(Chain *chain, size_t number)
{
    const ftct_plan *plan = &chain->run->plan;
    const SlabShape *shape = &plan->layout.slabs[number].shape;
    FTCT_TRY(ALLOCATE(chain->run->chains.slabs[number], 1));
    Slab *slab = chain->run->chains.slabs[number];
    *slab = (Slab){
        .chain = chain, .number = number, .view = view_of(&plan->problem.settings.domain, shape)};
    const LevelText level = level_text(shape->level, shape->dim);
    if (!slab_is_cut(shape))
        (void)snprintf(slab->label, sizeof slab->label, "%s", level.text);
    else
        (void)snprintf(slab->label, sizeof slab->label, "%s slab %zu", level.text,
                       number - chain->first_slab);

    FTCT_TRY(data_create(&slab->data, slab_capacity(shape)));
    for (Side side = 0; side < SIDE_COUNT; side++)
        FTCT_TRY(mailboxes_create(&slab->mail[side], &slab->data, shape, side));
    return FTCT_OK;
}

static ftct_status hold_grid(ftct_run *run, size_t grid)
{
    const size_t first = run->plan.layout.first_slab[grid];
    const size_t end = run->plan.layout.first_slab[grid + 1];
    size_t owned = 0;
    for (size_t number = first; number < end; number++)
        owned += run->owners[number] == run->group.rank;

    Chain **chain = &run->chains.chains[grid];
    if (owned == 0) {
        free(*chain);
        *chain = NULL;
        return FTCT_OK;
    }
    if (!*chain) {
        FTCT_TRY(ALLOCATE(*chain, 1));
        **chain = (Chain){.run = run, .grid = grid, .first_slab = first, .end_slab = end};
    }
    (*chain)->spans_ranks = owned < end - first;
    for (size_t number = first; number < end; number++)
        if (run->owners[number] == run->group.rank && !run->chains.slabs[number]) {
            atomic_store(&(*chain)->finished, false);
            FTCT_TRY(take_slab(*chain, number));
        }
    return FTCT_OK;
}

ftct_status chains_hold(ftct_run *run)
{
    const Layout *layout = &run->plan.layout;
    Chains *chains = &run->chains;
    if (!chains->chains) {
        const Settings *settings = &run->plan.problem.settings;
        chains->alone = chains->linked = (Latch){.graph = run->graph};
        chains->faults = fault_process_start(settings->faults, settings->seed, run->group.rank);
        FTCT_TRY(ALLOCATE(chains->chains, layout->scheme->grid_count));
        FTCT_TRY(ALLOCATE(chains->slabs, layout->slab_count));
    }
    for (size_t number = 0; number < layout->slab_count; number++)
        if (run->owners[number] != run->group.rank)
            drop_slab(&chains->slabs[number]);
    for (size_t grid = 0; grid < layout->scheme->grid_count; grid++)
        FTCT_TRY(hold_grid(run, grid));
    return FTCT_OK;
}

void chains_set_form(const ftct_run *run, Form form)
{
    for (size_t grid = 0; grid < run->state.grid_count; grid++)
        if (run->chains.chains[grid])
            run->chains.chains[grid]->form = form;
}

void chains_clear(ftct_run *run)
{
    const Layout *layout = &run->plan.layout;
    Chains *chains = &run->chains;
    for (size_t number = 0; chains->slabs && number < layout->slab_count; number++)
        drop_slab(&chains->slabs[number]);
    for (size_t grid = 0; chains->chains && grid < layout->scheme->grid_count; grid++)
        free(chains->chains[grid]);
    free(chains->slabs);
    free(chains->chains);
}
