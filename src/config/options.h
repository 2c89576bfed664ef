/* What stands behind the options handle: every value that was given, and where it came from. */
#ifndef FTCT_OPTIONS_INTERNAL_H
#define FTCT_OPTIONS_INTERNAL_H

#include "src/base/base.h"
#include "src/config/option_table.h"

/* Values come in layers: the solver's proposals, a file, the flags. Where two options say the same
 * thing, the higher layer wins; within a layer they must not clash. */
enum { LAYER_PROPOSED = 0, LAYER_FIRST = 1 };

typedef struct {
    int layer;
    bool in_file;
    bool optional; /* a parameter that is ignored, not refused, if the solver never asks for it */
    bool built_in_only; /* a parameter that a plugin does not see */
} Origin;

typedef struct {
    OptionId id;
    Origin origin;
    char *what;      /* for messages: "--level", or "heat.ini, line 3: level" */
    char *text;      /* as given */
    char *parameter; /* the name of the solver's parameter that it sets, or NULL */
    OptionValue value;
} Entry;

/* A parameter that the solver asked for, with the value that it got. */
typedef struct {
    char *name, *value;
} Request;

struct ftct_options {
    int layer; /* of the next ftct_options_set */

    Entry *entries; /* in the order given */
    size_t entry_count, entry_capacity;

    PlannedLoss *losses; /* those of the entries, side by side */
    size_t loss_count, loss_capacity;
    PlannedFlip *flips; /* likewise */
    size_t flip_count, flip_capacity;

    Request *requests; /* sorted by name */
    size_t request_count, request_capacity;

    bool is_discotecs; /* a parameter file had a [ct] section */
    int centres;       /* among which DisCoTec would share the scheme out, or 0 */

    char lacking[MESSAGE_SIZE / 2]; /* keys that would change the answer, and that we lack */
    char foreign[MESSAGE_SIZE / 2]; /* keys that do not apply here */
    char ignored[2 * MESSAGE_SIZE]; /* the result of ftct_options_ignored */
    char note[MESSAGE_SIZE / 2];    /* the result of ftct_options_note */
};

/* False if the options call for no such note; then `note` may hold anything. */
typedef bool NoteWriter(const ftct_options *options, char *note, size_t size);

ftct_status options_add(ftct_options *options, OptionId id, const char *what, const char *text,
                        Origin origin);

/* The entry that counts for an option, or NULL. */
const Entry *options_find(const ftct_options *options, OptionId id);

/* The same for two options that say one thing in two ways. */
ftct_status options_find_either(const ftct_options *options, OptionId first, OptionId second,
                                const Entry **entry);

/* The same for a solver's parameter. */
const Entry *options_find_parameter(const ftct_options *options, const char *name);

/* For a value of the option "solver". */
bool names_a_plugin(const char *solver);

/* Below all layers for NULL. */
int entry_layer(const Entry *entry);

/* The value of a parameter, without its name. */
const char *entry_parameter_value(const Entry *entry);

int64_t options_integer(const ftct_options *options, OptionId id, int64_t otherwise);
double options_number(const ftct_options *options, OptionId id, double otherwise);

#endif
