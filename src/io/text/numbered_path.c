#include "src/io/text/numbered_path.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

enum { MOST_WIDTH_DIGITS = 2, NUMBER_ROOM = 100 };

/* False unless the name has exactly one place for the number. */
static bool expand(const char *name, int64_t number, char *result)
{
    bool placed = false;
    for (; *name; name++) {
        if (*name != '%' || *++name == '%') {
            *result++ = *name;
            continue;
        }
        const bool zeros = *name == '0';
        const size_t digits = strspn(name + zeros, "0123456789");
        if (placed || digits > MOST_WIDTH_DIGITS || name[zeros + digits] != 'd')
            return false;
        const int width = (int)strtol(name, NULL, 10);
        result += snprintf(result, NUMBER_ROOM, zeros ? "%0*" PRId64 : "%*" PRId64, width, number);
        name += zeros + digits;
        placed = true;
    }
    return placed;
}

ftct_status numbered_path(const char *pattern, int64_t number, char **path)
{
    const char *slash = strrchr(pattern, '/');
    const size_t directory = slash ? (size_t)(slash + 1 - pattern) : 0;
    FTCT_TRY(ALLOCATE(*path, strlen(pattern) + NUMBER_ROOM));
    memcpy(*path, pattern, directory);
    if (expand(pattern + directory, number, *path + directory))
        return FTCT_OK;
    free(*path);
    *path = NULL;
    return ftct_fail(FTCT_BAD_INPUT,
                     "the file name in '%.200s' needs exactly one place for a number; write it as "
                     "in u-%%04d.h5, with %%%% for a percent sign",
                     pattern);
}
