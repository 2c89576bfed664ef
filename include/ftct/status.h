/* Status codes, messages and limits. */
#ifndef FTCT_STATUS_H
#define FTCT_STATUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* clang-format off */
#ifdef __cplusplus
#define FTCT_BEGIN_DECLARATIONS extern "C" {
#define FTCT_END_DECLARATIONS }
#else
#define FTCT_BEGIN_DECLARATIONS
#define FTCT_END_DECLARATIONS
#endif
/* clang-format on */

#ifdef __GNUC__
#define FTCT_API __attribute__((visibility("default")))
#define FTCT_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define FTCT_API
#define FTCT_PRINTF(string, first)
#endif

#define FTCT_MAX_DIM 12
#define FTCT_MAX_AXIS_LEVEL 28 /* of one axis */
#define FTCT_MAX_LEVEL_SUM 60  /* of one grid */

FTCT_BEGIN_DECLARATIONS

/* Any function that returns a status may also return FTCT_NO_MEMORY, and leaves its cause in
 * ftct_message. Later releases may add codes: treat an unknown one as a failure. */
typedef enum ftct_status {
    FTCT_OK = 0,
    FTCT_BAD_INPUT = 1,     /* an argument, option or file is wrong, or the run cannot fit */
    FTCT_NO_MEMORY = 2,     /* an allocation failed */
    FTCT_IO_ERROR = 3,      /* a file could not be written */
    FTCT_RUNTIME_ERROR = 4, /* StarPU, MPI or the system failed, or a grid kept failing */
    FTCT_GRID_FAILED = 5,   /* from a solver: this grid is lost, and the run should recover */
    FTCT_SOLVER_ERROR = 6,  /* from a solver: the run must end */
    FTCT_STOPPED = 7,       /* the run was asked to stop */
    FTCT_RANK_LOST = 8      /* internal to `ftct launch`: no function returns it */
} ftct_status;

/* The cause and the cure of this thread's latest failure. The library owns the text, which lasts
 * until this thread's next failure. */
FTCT_API const char *ftct_message(void);

/* Sets this thread's message from `format`, as printf would, and returns `status`, such as
 * FTCT_SOLVER_ERROR. An argument may be ftct_message() itself. */
FTCT_API ftct_status ftct_fail(ftct_status status, const char *format, ...) FTCT_PRINTF(2, 3);

/* Sets this thread's message to a copy of `text` and returns `status`, such as FTCT_SOLVER_ERROR.
 * It is ftct_fail for languages that cannot make a variadic call. */
FTCT_API ftct_status ftct_fail_text(ftct_status status, const char *text);

/* The library's release, as a static text such as "1.1.0". */
FTCT_API const char *ftct_version(void);

/* Returns from the calling function unless `call` succeeds. */
#define FTCT_TRY(call)                               \
    do {                                             \
        const ftct_status ftct_try_status_ = (call); \
        if (ftct_try_status_ != FTCT_OK)             \
            return ftct_try_status_;                 \
    } while (0)

FTCT_END_DECLARATIONS

#endif
