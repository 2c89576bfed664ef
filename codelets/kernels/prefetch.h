/* Data that is wanted soon, fetched a little at a time beside other work. Left to the hardware, it
 * would come in bursts during which nothing is computed. */
#ifndef FTCT_PREFETCH_H
#define FTCT_PREFETCH_H

#include <stdint.h>

enum { MOST_WISHES = 16 };

typedef struct {
    const double *begin, *end;
} Wish;

typedef struct {
    int count, granted;
    Wish items[MOST_WISHES];
} Wishes;

/* One wish too many is merely not prefetched. */
static inline void wish_for(Wishes *wishes, const double *values, int64_t count)
{
    if (wishes->count < MOST_WISHES)
        wishes->items[wishes->count++] = (Wish){values, values + count};
}

/* Where to prefetch about `count` values next; `cached`, once every wish is granted. */
static inline const double *next_wish(Wishes *wishes, int64_t count, const double *cached)
{
    if (wishes->granted == wishes->count)
        return cached;
    Wish *wish = &wishes->items[wishes->granted];
    const double *begin = wish->begin;
    if (wish->end - begin > count)
        wish->begin += count;
    else
        wishes->granted++;
    return begin;
}

#endif
