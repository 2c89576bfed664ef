/* StarPU measures a host's memory bus when it starts without a record of it, which takes seconds
 * on a host of many memory nodes. It aborts on records that are cut, shared or unwritable, so it
 * gets a private copy from this cache. No failure here fails a run. */
#ifndef FTCT_BUS_CACHE_H
#define FTCT_BUS_CACHE_H

/* `directory` is the one that StarPU starts from. */
void bus_cache_restore(const char *directory);
void bus_cache_remember(const char *directory);

#endif
