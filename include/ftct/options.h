/* Settings by name. The names and values are the flags of `ftct run`, without the dashes. */
#ifndef FTCT_OPTIONS_H
#define FTCT_OPTIONS_H

#include "status.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_options ftct_options;

/* An axis is of one of the first three kinds. It is divided into cells, whose ends are its nodes. A
 * grid stores all nodes but the last on a periodic axis, all nodes on a closed one, and only the
 * interior nodes on one that is zero at both ends. The values are bits, for ftct_solver_set_axes.
 */
typedef enum {
    FTCT_AXIS_PERIODIC = 1,
    FTCT_AXIS_CLOSED = 2,
    FTCT_AXIS_ZERO = 4,
    FTCT_AXIS_ANY_SIZE = 8 /* the option "resolution", not the level, gives its points */
} ftct_axis_kind;

/* Makes `options` that are all unset, which means the defaults of `ftct run`. Free them with
 * ftct_options_free. Fails only with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_options_create(ftct_options **options);

/* Makes a `copy` that shares nothing with `options`. Free it with ftct_options_free. Fails only
 * with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_options_copy(const ftct_options *options, ftct_options **copy);

/* Frees `options`, which may be NULL, and every text that they gave out. */
FTCT_API void ftct_options_free(ftct_options *options);

/* Sets the option `name` in `options` to a copy of `value`. A later value replaces an earlier one;
 * "lose", "scheme" and "param" collect theirs. Fails with FTCT_BAD_INPUT for an unknown name or a
 * wrong value, which changes nothing. */
FTCT_API ftct_status ftct_options_set(ftct_options *options, const char *name, const char *value);

/* How a solver proposes its problem: as ftct_options_set, but any other choice of `name` in
 * `options` comes before this `value`. A proposed "lmax" yields to a "level" too, and a proposed
 * "end-time" to "dt" with "steps". Fails with FTCT_BAD_INPUT for an unknown name or a wrong
 * value. */
FTCT_API ftct_status ftct_options_set_default(ftct_options *options, const char *name,
                                              const char *value);

/* The text that the option `name` was last set to, which `options` own, or NULL. */
FTCT_API const char *ftct_options_get(const ftct_options *options, const char *name);

/* Reads the INI parameter file at `path` into `options`. Options set afterwards override it. Fails
 * with FTCT_BAD_INPUT if the file cannot be read or holds a wrong value. */
FTCT_API ftct_status ftct_options_read(ftct_options *options, const char *path);

/* Reads the solver's own parameter `name`, set in `options` as "param" = "NAME=VALUE", into
 * `numbers`. If it is absent they are left as they were, so fill in the defaults first. Fails with
 * FTCT_BAD_INPUT unless it holds exactly `count` numbers. */
FTCT_API ftct_status ftct_options_numbers(ftct_options *options, const char *name, size_t count,
                                          double *numbers);

/* Points `text` at the solver's own parameter `name`, which `options` own. If it is absent, `text`
 * is left as it was, so set it to the default or to NULL first. Fails only with FTCT_NO_MEMORY. */
FTCT_API ftct_status ftct_options_text(ftct_options *options, const char *name, const char **text);

/* Sets `dim` to the number of axes that `options` imply so far. Fails with FTCT_BAD_INPUT if they
 * contradict each other. */
FTCT_API ftct_status ftct_options_dim(const ftct_options *options, int *dim);

/* The ends `lower` and `upper` of `axis`, and whether it is `periodic`, as `options` have them so
 * far. Any result may be NULL. Fails with FTCT_BAD_INPUT if there is no such axis, or the options
 * contradict each other. */
FTCT_API ftct_status ftct_options_axis(const ftct_options *options, int axis, double *lower,
                                       double *upper, bool *periodic);

/* Sets `kind` to that of `axis`, as `options` have it so far: periodic, closed or zero. Fails with
 * FTCT_BAD_INPUT as ftct_options_axis does. */
FTCT_API ftct_status ftct_options_boundary(const ftct_options *options, int axis,
                                           ftct_axis_kind *kind);

/* Sets `points` to the number that "resolution" in `options` gives to `axis`, or to 0 where a
 * grid's level decides. Fails with FTCT_BAD_INPUT as ftct_options_axis does. */
FTCT_API ftct_status ftct_options_resolution(const ftct_options *options, int axis,
                                             int64_t *points);

/* The values that a grid holds at each point, as `options` have it so far. */
FTCT_API int ftct_options_fields(const ftct_options *options);

/* The keys of the parameter file that nothing uses, separated by commas, or NULL. `options` own the
 * text. Ask once the solver has read its parameters. */
FTCT_API const char *ftct_options_ignored(ftct_options *options);

/* Note number `index`, from 0, on how `options` were understood where a parameter file could be
 * meant in two ways; NULL past the last. The options own the text until the next call. A run lists
 * the same notes in its report. */
FTCT_API const char *ftct_options_note(ftct_options *options, size_t index);

/* Gives the `name` of parameter number `index`, from 0, among those that a solver has asked
 * `options` for, and the `value` that it got. The options own both. False past the last. */
FTCT_API bool ftct_options_parameter(const ftct_options *options, size_t index, const char **name,
                                     const char **value);

/* Describes option number `index`, from 0, for help texts: its `group`, its `name`, a word for its
 * `argument` and a line of `help`. The texts are static. False past the last option. */
FTCT_API bool ftct_options_describe(size_t index, const char **group, const char **name,
                                    const char **argument, const char **help);

FTCT_END_DECLARATIONS

#endif
