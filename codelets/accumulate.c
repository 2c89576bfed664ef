#include "codelets/accumulate.h"

#include <stdlib.h>

#include "codelets/kernels/team.h"
#include "codelets/kernels/weighted_sum.h"

typedef struct {
    const Gather *tiles;
    const double *weights;
} Arguments;

typedef struct {
    Arguments arguments;
    double *bundle;
    void *const *slabs;
    Isa isa;

    /* Each thread has `room` places in these. A slab has at most one matching piece a tile. */
    size_t room;
    const double **terms;
    double *weights;
} Sum;

static double weight_of(const Sum *sum, const Part *part)
{
    return sum->arguments.weights[sum->arguments.tiles->keys[part->input]];
}

static const double *piece_of(const Sum *sum, const Part *part)
{
    return task_buffer(sum->slabs, part->input) + part->offset;
}

/* Sums the pieces that match their tile, over one thread's share of every tile. Each value of the
 * bundle is written once. */
static void sum_matching(const Sum *sum, Member member)
{
    const Gather *tiles = sum->arguments.tiles;
    const double **terms = sum->terms + sum->room * (size_t)member.index;
    double *weights = sum->weights + sum->room * (size_t)member.index;
    for (size_t t = 0; t < tiles->target_count; t++) {
        const Target *tile = &tiles->targets[t];
        const Range share = team_share(member, tile->length);
        size_t count = 0;
        for (size_t i = 0; i < tile->part_count; i++) {
            const Part *part = &tiles->parts[tile->first_part + i];
            if (!part->overlap && weight_of(sum, part) != 0) {
                terms[count] = piece_of(sum, part) + share.begin;
                weights[count++] = weight_of(sum, part);
            }
        }
        weighted_sum(sum->isa, sum->bundle + tile->offset + share.begin, range_length(share), count,
                     terms, weights);
    }
}

static void add_overlapping(const Sum *sum, const Target *tile)
{
    for (size_t i = 0; i < tile->part_count; i++) {
        const Part *part = &sum->arguments.tiles->parts[tile->first_part + i];
        if (part->overlap && weight_of(sum, part) != 0)
            box_add(sum->bundle + tile->offset, &part->overlap->target, weight_of(sum, part),
                    piece_of(sum, part), &part->overlap->part);
    }
}

static void sum_tiles(const void *context, Member member)
{
    const Sum *sum = context;
    const Gather *tiles = sum->arguments.tiles;
    sum_matching(sum, member);
    team_wait(member);
    for (size_t t = (size_t)member.index; t < tiles->target_count; t += (size_t)member.count)
        add_overlapping(sum, &tiles->targets[t]);
}

static ftct_status run(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Arguments *own = arguments;
    const size_t room = own->tiles->input_count + 1, places = room * (size_t)workspace->threads;
    const double **terms = calloc(places, sizeof *terms);
    double *weights = calloc(places, sizeof *weights);
    const bool ready = terms && weights;
    if (ready)
        team_run(workspace->threads, sum_tiles,
                 &(Sum){*own, task_buffer(buffers, 0), buffers + 1, workspace->isa, room, terms,
                        weights});
    free(terms);
    free(weights);
    return ready ? FTCT_OK
                 : ftct_fail(FTCT_NO_MEMORY, "out of memory in a combination; use more hosts");
}

static TaskType type = TASK_TYPE(type, TASK_ACCUMULATE, "accumulate", run);

void submit_accumulate(const TaskOptions *options, Data *bundle, const Gather *tiles,
                       const double *weights)
{
    double work = 0;
    for (size_t t = 0; t < tiles->target_count; t++)
        work += (double)tiles->targets[t].length * (double)(tiles->targets[t].part_count + 1);
    task_submit(options, &(Call){.type = &type,
                                 .work = work,
                                 .arguments = &(Arguments){tiles, weights},
                                 .argument_size = sizeof(Arguments),
                                 .output = bundle,
                                 .inputs = tiles->inputs,
                                 .input_count = tiles->input_count});
}
