/* Invariants. Only a build with --enable-debug checks them, since a release never aborts. */
#ifndef FTCT_ASSERT_H
#define FTCT_ASSERT_H

#ifdef FTCT_DEBUG
#undef NDEBUG
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)sizeof(condition))
#endif

#endif
