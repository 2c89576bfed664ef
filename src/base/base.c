#include "src/base/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

Failure failure_keep(ftct_status status)
{
    Failure failure = {.status = status};
    (void)snprintf(failure.message, sizeof failure.message, "%s", ftct_message());
    return failure;
}

ftct_status failure_raise(const Failure *failure)
{
    return failure->status == FTCT_OK ? FTCT_OK
                                      : ftct_fail(failure->status, "%s", failure->message);
}

void report_no_memory(size_t count, size_t size)
{
    ftct_fail(FTCT_NO_MEMORY, "out of memory for another %s; use a smaller scheme or more hosts",
              byte_text((double)count * (double)size).text);
}

void *allocate_zeroed(size_t count, size_t size)
{
    void *items = calloc(MAX(count, 1), size);
    if (!items)
        report_no_memory(count, size);
    return items;
}

void *reserve_room(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    const size_t wanted = MAX(MAX(needed, 4), 2 * *capacity);
    void *grown = reallocarray(items, wanted, size);
    if (!grown) {
        report_no_memory(wanted, size);
        return items;
    }
    *capacity = wanted;
    return grown;
}

ftct_status format_text(char **text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(text, format, arguments);
    va_end(arguments);
    if (length >= 0)
        return FTCT_OK;
    *text = NULL;
    report_no_memory(1, MESSAGE_SIZE);
    return FTCT_NO_MEMORY;
}

ByteText byte_text(double bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1000;
    ByteText result;
    (void)snprintf(result.text, sizeof result.text, "%.3g %s", bytes, units[unit]);
    return result;
}

double seconds_now(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now); /* cannot fail for this clock */
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
