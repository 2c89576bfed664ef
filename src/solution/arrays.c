#include "src/solution/arrays.h"

#include <stdint.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

void *allocate_long(size_t count, size_t size)
{
    char *items = allocate_zeroed(count, size);
#ifdef MADV_HUGEPAGE
    const size_t skipped = -(uintptr_t)items % HUGE_PAGE;
    if (items && count * size >= skipped + HUGE_PAGE) /* only a hint */
        (void)madvise(items + skipped, (count * size - skipped) / HUGE_PAGE * HUGE_PAGE,
                      MADV_HUGEPAGE);
#endif
    return items;
}
