/* Long arrays that are used once. */
#ifndef FTCT_SOLUTION_ARRAYS_H
#define FTCT_SOLUTION_ARRAYS_H

#include "src/base/base.h"

/* As ALLOCATE, but on huge pages where the system has them: faults on small ones would take as long
 * as the evaluation. Unlike a grid's array, it is freed with free(), so users may own it. */
#define ALLOCATE_LONG(pointer, count) \
    (((pointer) = allocate_long((count), sizeof *(pointer))) ? FTCT_OK : FTCT_NO_MEMORY)
void *allocate_long(size_t count, size_t size);

#endif
