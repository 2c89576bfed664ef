#include "codelets/workspace.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, MAPPED_FROM = 1 << 15 /* doubles */ };

static double *map_array(size_t bytes)
{
    void *array = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (array == MAP_FAILED)
        return NULL;
#ifdef MADV_HUGEPAGE
    (void)madvise(array, bytes, MADV_HUGEPAGE); /* only a hint */
#endif
    return array;
}

double *array_allocate(size_t count)
{
    double *array = NULL;
    if (count < MAPPED_FROM)
        array = aligned_alloc(ALIGNMENT, (count * sizeof *array / ALIGNMENT + 1) * ALIGNMENT);
    else if (count <= SIZE_MAX / sizeof *array)
        array = map_array(count * sizeof *array);
    if (!array)
        ftct_fail(FTCT_NO_MEMORY,
                  "out of memory for an array of %zu values; use a smaller scheme or more hosts",
                  count);
    return array;
}

void array_free(double *array, size_t count)
{
    if (count < MAPPED_FROM)
        free(array);
    else if (array)
        (void)munmap(array, count * sizeof *array);
}

double *workspace_scratch(Workspace *workspace, size_t count)
{
    if (!workspace->scratch || count > workspace->capacity) {
        workspace_clear(workspace);
        workspace->scratch = array_allocate(count);
        workspace->capacity = count;
    }
    return workspace->scratch;
}

void workspace_clear(Workspace *workspace)
{
    array_free(workspace->scratch, workspace->capacity);
    workspace->scratch = NULL;
    workspace->capacity = 0;
}
