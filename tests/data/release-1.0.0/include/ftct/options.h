/* Settings by name. The names and values are the flags of `ftct run`, without the dashes. */
#ifndef FTCT_OPTIONS_H
#define FTCT_OPTIONS_H

#include "status.h"

FTCT_BEGIN_DECLARATIONS

typedef struct ftct_options ftct_options;

/* New options are all unset, which means the defaults of `ftct run`. */
FTCT_API ftct_status ftct_options_create(ftct_options **options);
FTCT_API ftct_status ftct_options_copy(const ftct_options *options, ftct_options **copy);
FTCT_API void ftct_options_free(ftct_options *options);

/* A later value replaces an earlier one; "lose", "scheme" and "param" collect theirs. */
FTCT_API ftct_status ftct_options_set(ftct_options *options, const char *name, const char *value);

/* How a solver proposes its problem: as ftct_options_set, but any other choice comes first. A
 * proposed "lmax" yields to a "level" too, and a proposed "end-time" to "dt" with "steps". */
FTCT_API ftct_status ftct_options_set_default(ftct_options *options, const char *name,
                                              const char *value);

/* The text that the option was last set to, or NULL. */
FTCT_API const char *ftct_options_get(const ftct_options *options, const char *name);

/* Reads an INI parameter file. Options set afterwards override it. */
FTCT_API ftct_status ftct_options_read(ftct_options *options, const char *path);

/* A solver's own parameters, set as "param" = "NAME=VALUE". Where one is absent, the result is
 * left as it was. Exactly `count` numbers are expected. A text lasts as long as the options. */
FTCT_API ftct_status ftct_options_numbers(ftct_options *options, const char *name, size_t count,
                                          double *numbers);
FTCT_API ftct_status ftct_options_text(ftct_options *options, const char *name, const char **text);

/* The number of axes that the options imply so far. */
FTCT_API ftct_status ftct_options_dim(const ftct_options *options, int *dim);

/* The ends of an axis, and whether it wraps around, so far. Any result may be NULL. */
FTCT_API ftct_status ftct_options_axis(const ftct_options *options, int axis, double *lower,
                                       double *upper, bool *periodic);

/* The values that a grid holds at each point, so far. */
FTCT_API int ftct_options_fields(const ftct_options *options);

/* The keys of the parameter file that nothing uses, separated by commas, or NULL. Ask once the
 * solver has read its parameters. */
FTCT_API const char *ftct_options_ignored(ftct_options *options);

/* Option number `index`, from 0, for help texts; false past the last. */
FTCT_API bool ftct_options_describe(size_t index, const char **group, const char **name,
                                    const char **argument, const char **help);

FTCT_END_DECLARATIONS

#endif
