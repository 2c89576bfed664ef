/* Each margin holds a NaN of its own. A write changes it, and a read carries it into the values,
 * since arithmetic keeps the bits of a NaN. */
#include "src/grid/guard.h"

#include <string.h>

#include "codelets/workspace.h"
#include "src/base/base.h"

enum { LEAST_MARGIN = 512, ALIGNED_VALUES = 8 };

typedef enum { BEFORE_GRID, AFTER_GRID, BEFORE_SCRATCH, AFTER_SCRATCH, MARGIN_COUNT } Margin;

static const uint64_t first_canary = UINT64_C(0x7ff8f7c7ca4a4100), sign_bit = UINT64_C(1) << 63;
static const char *const margin_names[MARGIN_COUNT] = {
    "before the start of the grid's values", "past the end of the grid's values",
    "before the start of its scratch", "past the end of its scratch"};

typedef struct {
    double *values; /* NULL if there is none */
    size_t count;
} Fenced;

struct Guard {
    size_t margin;
    Fenced grid, scratch;
    double *original;
    Margin written;  /* the first that was found so */
    size_t distance; /* of that write from the array; 0 if there was none */
};

static uint64_t bits_at(const double *value)
{
    uint64_t bits = 0;
    memcpy(&bits, value, sizeof bits);
    return bits;
}

static void paint(double *margin, size_t count, uint64_t bits)
{
    for (size_t i = 0; i < count; i++)
        memcpy(margin + i, &bits, sizeof bits);
}

static ftct_status fence(const Guard *guard, Fenced *array, size_t count, Margin before)
{
    const size_t margin = guard->margin;
    double *whole = array_allocate(count < SIZE_MAX - 2 * margin ? count + 2 * margin : SIZE_MAX);
    if (!whole)
        return FTCT_NO_MEMORY;
    *array = (Fenced){whole + margin, count};
    paint(whole, margin, first_canary + before);
    paint(array->values + count, margin, first_canary + before + 1);
    return FTCT_OK;
}

/* The canaries are wiped, or they would turn up in memory that is used again. */
static void unfence(const Guard *guard, Fenced *array)
{
    if (array->values) {
        const size_t length = array->count + 2 * guard->margin;
        explicit_bzero(array->values - guard->margin, length * sizeof *array->values);
        array_free(array->values - guard->margin, length);
    }
    *array = (Fenced){0};
}

static void look_for_writes(Guard *guard, const Fenced *array, Margin before)
{
    for (size_t i = 1; array->values && i <= guard->margin && guard->distance == 0; i++) {
        const bool under = bits_at(array->values - i) != first_canary + before;
        if (under || bits_at(array->values + array->count - 1 + i) != first_canary + before + 1) {
            guard->written = under ? before : before + 1;
            guard->distance = i;
        }
    }
}

void guard_enter(Guard **guard, double **values, size_t count, size_t reach)
{
    if (!*guard && ALLOCATE(*guard, 1) != FTCT_OK)
        return;
    Guard *own = *guard;
    if (!own->grid.values) {
        own->margin = LEAST_MARGIN + reach / ALIGNED_VALUES * ALIGNED_VALUES;
        if (fence(own, &own->grid, count, BEFORE_GRID) != FTCT_OK)
            return;
    }
    own->original = *values;
    *values = memcpy(own->grid.values, own->original, count * sizeof **values);
}

static void end_scratch(Guard *guard)
{
    look_for_writes(guard, &guard->scratch, BEFORE_SCRATCH);
    unfence(guard, &guard->scratch);
}

double *guard_scratch(Guard *guard, size_t count)
{
    if (!guard->scratch.values || count != guard->scratch.count) {
        end_scratch(guard);
        (void)fence(guard, &guard->scratch, count, BEFORE_SCRATCH); /* else it stays NULL */
    }
    return guard->scratch.values;
}

ftct_status guard_leave(Guard *guard, double **values)
{
    if (!guard || !guard->grid.values)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for --guard; use a smaller scheme");
    const Fenced *grid = &guard->grid;
    *values = memcpy(guard->original, grid->values, grid->count * sizeof **values);
    look_for_writes(guard, grid, BEFORE_GRID);
    end_scratch(guard);
    if (guard->distance > 0)
        return ftct_fail(FTCT_SOLVER_ERROR, "it wrote %zu value%s %s; check its loops' bounds",
                         guard->distance, guard->distance == 1 ? "" : "s",
                         margin_names[guard->written]);
    for (size_t i = 0; i < grid->count; i++) {
        const uint64_t margin = (bits_at(grid->values + i) & ~sign_bit) - first_canary;
        if (margin < MARGIN_COUNT)
            return ftct_fail(FTCT_SOLVER_ERROR,
                             "it read %s, which spoilt value %zu; check its loops' bounds",
                             margin_names[margin], i);
    }
    return FTCT_OK;
}

void guard_free(Guard *guard)
{
    if (!guard)
        return;
    unfence(guard, &guard->scratch);
    unfence(guard, &guard->grid);
    free(guard);
}
