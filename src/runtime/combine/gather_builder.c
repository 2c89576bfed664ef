#include "src/runtime/combine/gather_builder.h"

#include "src/base/base.h"

ftct_status gather_builder_add(GatherBuilder *builder, Contribution contribution,
                               const Overlap *overlap)
{
    FTCT_TRY(RESERVE(builder->contributions, builder->capacity, builder->count + 1));
    if (overlap) {
        FTCT_TRY(ALLOCATE(contribution.overlap, 1));
        *contribution.overlap = *overlap;
    }
    builder->contributions[builder->count++] = contribution;
    return FTCT_OK;
}

void gather_builder_clear(GatherBuilder *builder)
{
    for (size_t i = 0; i < builder->count; i++)
        free(builder->contributions[i].overlap);
    free(builder->contributions);
    *builder = (GatherBuilder){0};
}

static int by_input(const void *left, const void *right)
{
    const Contribution *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

ftct_status gather_builder_finish(GatherBuilder *builder, Gather *gather)
{
    FTCT_TRY(ALLOCATE(gather->inputs, builder->count));
    FTCT_TRY(ALLOCATE(gather->keys, builder->count));
    FTCT_TRY(ALLOCATE(gather->parts, builder->count));
    gather->part_count = builder->count;
    if (builder->count > 0)
        qsort(builder->contributions, builder->count, sizeof *builder->contributions, by_input);

    for (size_t i = 0; i < builder->count; i++)
        gather->targets[builder->contributions[i].target].part_count++;
    for (size_t t = 0, first = 0; t < gather->target_count; t++) {
        gather->targets[t].first_part = first;
        first += gather->targets[t].part_count;
        gather->targets[t].part_count = 0;
    }
    for (size_t i = 0; i < builder->count; i++) {
        Contribution *contribution = &builder->contributions[i];
        if (i == 0 || contribution->key != contribution[-1].key) {
            gather->keys[gather->input_count] = contribution->key;
            gather->inputs[gather->input_count++] = contribution->input;
        }
        Target *target = &gather->targets[contribution->target];
        gather->parts[target->first_part + target->part_count++] =
            (Part){gather->input_count - 1, contribution->offset, contribution->overlap};
        contribution->overlap = NULL;
    }
    gather_builder_clear(builder);
    return FTCT_OK;
}

void gather_clear(Gather *gather)
{
    for (size_t i = 0; i < gather->part_count; i++)
        free(gather->parts[i].overlap);
    free(gather->inputs);
    free(gather->keys);
    free(gather->targets);
    free(gather->parts);
}
