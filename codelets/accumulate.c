#include "codelets/accumulate.h"

#include <stdlib.h>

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
static void sum_matching(const Sum *sum, int share, int shares, const double **terms,
                         double *weights)
{
    const Gather *tiles = sum->arguments.tiles;
    for (size_t t = 0; t < tiles->target_count; t++) {
        const Target *tile = &tiles->targets[t];
        const int64_t begin = tile->length * share / shares;
        const int64_t end = tile->length * (share + 1) / shares;
        size_t count = 0;
        for (size_t i = 0; i < tile->part_count; i++) {
            const Part *part = &tiles->parts[tile->first_part + i];
            if (!part->overlap && weight_of(sum, part) != 0) {
                terms[count] = piece_of(sum, part) + begin;
                weights[count++] = weight_of(sum, part);
            }
        }
        weighted_sum(sum->isa, sum->bundle + tile->offset + begin, end - begin, count, terms,
                     weights);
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

static ftct_status run(const void *arguments, void *const *buffers, Workspace *workspace)
{
    const Sum sum = {*(const Arguments *)arguments, task_buffer(buffers, 0), buffers + 1,
                     workspace->isa};
    const Gather *tiles = sum.arguments.tiles;
    const int shares = workspace->threads;
    const size_t room = tiles->input_count + 1; /* a slab has at most one matching piece a tile */
    const double **terms = calloc(room * (size_t)shares, sizeof *terms);
    double *weights = calloc(room * (size_t)shares, sizeof *weights);
    const bool ready = terms && weights;
    if (ready) {
#pragma omp parallel num_threads(shares) if (shares > 1)
        {
#pragma omp for
            for (int share = 0; share < shares; share++)
                sum_matching(&sum, share, shares, terms + room * (size_t)share,
                             weights + room * (size_t)share);
#pragma omp for schedule(dynamic)
            for (size_t t = 0; t < tiles->target_count; t++)
                add_overlapping(&sum, &tiles->targets[t]);
        }
    }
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
