#include "src/config/options.h"

#include <stdio.h>
#include <string.h>

#include "src/base/names.h"
#include "src/base/parse.h"

ftct_status ftct_options_create(ftct_options **options)
{
    FTCT_TRY(ALLOCATE(*options, 1));
    (*options)->layer = LAYER_FIRST;
    return FTCT_OK;
}

static void entry_clear(Entry *entry)
{
    if (entry->id == OPTION_SCHEME)
        grid_list_clear(&entry->value.grids);
    free(entry->what);
    free(entry->text);
    free(entry->parameter);
}

void ftct_options_free(ftct_options *options)
{
    if (!options)
        return;
    for (size_t i = 0; i < options->entry_count; i++)
        entry_clear(&options->entries[i]);
    for (size_t i = 0; i < options->request_count; i++) {
        free(options->requests[i].name);
        free(options->requests[i].value);
    }
    free(options->entries);
    free(options->losses);
    free(options->flips);
    free(options->requests);
    free(options);
}

static ftct_status name_parameter(Entry *entry)
{
    if (entry->id != OPTION_PARAM)
        return format_text(&entry->parameter, "%s", option_table[entry->id].name);
    const size_t length = strcspn(entry->text, "=");
    const Span name = span_trim((Span){entry->text, length});
    if (!entry->text[length] || name.length == 0 || name.length > INT_MAX)
        return ftct_fail(FTCT_BAD_INPUT, "%s: cannot read '%.60s'; write NAME=VALUE", entry->what,
                         entry->text);
    return format_text(&entry->parameter, "%.*s", (int)name.length, name.start);
}

/* Gives an entry its own copies of the texts. */
static ftct_status entry_name(Entry *entry, const char *what, const char *text)
{
    FTCT_TRY(format_text(&entry->what, "%s", what));
    FTCT_TRY(format_text(&entry->text, "%s", text));
    return option_table[entry->id].is_parameter ? name_parameter(entry) : FTCT_OK;
}

static ftct_status make_room(ftct_options *options)
{
    FTCT_TRY(RESERVE(options->entries, options->entry_capacity, options->entry_count + 1));
    FTCT_TRY(RESERVE(options->flips, options->flip_capacity, options->flip_count + 1));
    return RESERVE(options->losses, options->loss_capacity, options->loss_count + 1);
}

/* Keeps the entry if `status` is FTCT_OK, and else clears it. */
static ftct_status keep_entry(ftct_options *options, Entry *entry, ftct_status status)
{
    if (status == FTCT_OK)
        status = make_room(options);
    if (status != FTCT_OK) {
        entry_clear(entry);
        return status;
    }
    options->entries[options->entry_count++] = *entry;
    if (entry->id == OPTION_LOSE)
        options->losses[options->loss_count++] = entry->value.loss;
    if (entry->id == OPTION_CORRUPT)
        options->flips[options->flip_count++] = entry->value.flip;
    return FTCT_OK;
}

ftct_status options_add(ftct_options *options, OptionId id, const char *what, const char *text,
                        Origin origin)
{
    const Option *option = &option_table[id];
    Entry entry = {.id = id, .origin = origin};
    memset(&entry.value, 0, sizeof entry.value); /* every member of the union */
    ftct_status status = entry_name(&entry, what, text);
    if (status == FTCT_OK)
        status = option->parse(option, what, text, &entry.value);
    return keep_entry(options, &entry, status);
}

static ftct_status copy_entry(ftct_options *options, const Entry *original)
{
    Entry entry = {.id = original->id, .origin = original->origin, .value = original->value};
    ftct_status status = FTCT_OK;
    if (entry.id == OPTION_SCHEME) {
        entry.value.grids = (GridList){0};
        status = grid_list_append(&entry.value.grids, &original->value.grids);
    }
    if (status == FTCT_OK)
        status = entry_name(&entry, original->what, original->text);
    return keep_entry(options, &entry, status);
}

static ftct_status copy_contents(const ftct_options *options, ftct_options *copy)
{
    copy->layer = options->layer;
    copy->is_discotecs = options->is_discotecs;
    copy->centres = options->centres;
    memcpy(copy->lacking, options->lacking, sizeof copy->lacking);
    memcpy(copy->foreign, options->foreign, sizeof copy->foreign);
    for (size_t i = 0; i < options->entry_count; i++)
        FTCT_TRY(copy_entry(copy, &options->entries[i]));
    FTCT_TRY(ALLOCATE(copy->requests, options->request_count));
    copy->request_count = copy->request_capacity = options->request_count;
    for (size_t i = 0; i < options->request_count; i++) {
        FTCT_TRY(format_text(&copy->requests[i].name, "%s", options->requests[i].name));
        FTCT_TRY(format_text(&copy->requests[i].value, "%s", options->requests[i].value));
    }
    return FTCT_OK;
}

ftct_status ftct_options_copy(const ftct_options *options, ftct_options **copy)
{
    FTCT_TRY(ftct_options_create(copy));
    const ftct_status status = copy_contents(options, *copy);
    if (status != FTCT_OK) {
        ftct_options_free(*copy);
        *copy = NULL;
    }
    return status;
}

static ftct_status refuse_name(const char *name)
{
    Suggestion suggestion = {.word = name};
    for (size_t id = 0; id < OPTION_COUNT; id++)
        suggestion_offer_loosely(&suggestion, option_table[id].name);
    if (suggestion.best)
        return ftct_fail(FTCT_BAD_INPUT, "there is no option '%.60s'; did you mean '%s'?", name,
                         suggestion.best);
    return ftct_fail(FTCT_BAD_INPUT, "there is no option '%.60s'; `ftct run --help` lists them",
                     name);
}

static bool is_proposed(const ftct_options *options, OptionId id, const char *text)
{
    for (size_t i = 0; i < options->entry_count; i++) {
        const Entry *entry = &options->entries[i];
        if (entry->id == id && entry->origin.layer == LAYER_PROPOSED &&
            strcmp(entry->text, text) == 0)
            return true;
    }
    return false;
}

static ftct_status set_by_name(ftct_options *options, const char *name, const char *value,
                               Origin origin)
{
    if (!name || !value)
        return ftct_fail(FTCT_BAD_INPUT, "an option's name or value is NULL; pass both as text");
    const OptionId id = option_named(name);
    if (id == OPTION_COUNT)
        return refuse_name(name);
    if (origin.layer == LAYER_PROPOSED && option_table[id].collects &&
        is_proposed(options, id, value))
        return FTCT_OK; /* the solver is being loaded again */
    char what[64];
    (void)snprintf(what, sizeof what, "%s--%s",
                   origin.layer == LAYER_PROPOSED ? "the solver's default " : "",
                   option_table[id].name);
    return options_add(options, id, what, value, origin);
}

ftct_status ftct_options_set(ftct_options *options, const char *name, const char *value)
{
    return set_by_name(options, name, value, (Origin){.layer = options->layer});
}

ftct_status ftct_options_set_default(ftct_options *options, const char *name, const char *value)
{
    return set_by_name(options, name, value, (Origin){.layer = LAYER_PROPOSED});
}

static const Entry *later_or_higher(const Entry *earlier, const Entry *later)
{
    return earlier && earlier->origin.layer > later->origin.layer ? earlier : later;
}

const Entry *options_find(const ftct_options *options, OptionId id)
{
    const Entry *found = NULL;
    for (size_t i = 0; i < options->entry_count; i++)
        if (options->entries[i].id == id)
            found = later_or_higher(found, &options->entries[i]);
    return found;
}

bool names_a_plugin(const char *solver)
{
    return strpbrk(solver, "./") != NULL;
}

const Entry *options_find_parameter(const ftct_options *options, const char *name)
{
    const Entry *solver = options_find(options, OPTION_SOLVER);
    const bool for_plugin = solver && names_a_plugin(solver->text);
    const Entry *found = NULL;
    for (size_t i = 0; i < options->entry_count; i++) {
        const Entry *entry = &options->entries[i];
        if (entry->parameter && names_equal(entry->parameter, name) &&
            !(for_plugin && entry->origin.built_in_only))
            found = later_or_higher(found, entry);
    }
    return found;
}

ftct_status options_find_either(const ftct_options *options, OptionId first, OptionId second,
                                const Entry **entry)
{
    const Entry *a = options_find(options, first);
    const Entry *b = options_find(options, second);
    *entry = b ? later_or_higher(a, b) : a;
    if (a && b && a->origin.layer == b->origin.layer)
        return ftct_fail(FTCT_BAD_INPUT, "%s and %s say the same thing in two ways; give only one",
                         a->what, b->what);
    return FTCT_OK;
}

int entry_layer(const Entry *entry)
{
    return entry ? entry->origin.layer : LAYER_PROPOSED - 1;
}

const char *entry_parameter_value(const Entry *entry)
{
    if (entry->id != OPTION_PARAM)
        return entry->text;
    const char *value = entry->text + strcspn(entry->text, "=") + 1;
    return value + strspn(value, " \t");
}

const char *ftct_options_get(const ftct_options *options, const char *name)
{
    const OptionId id = option_named(name);
    const bool by_name = id == OPTION_INITIAL || id == OPTION_VELOCITY;
    const Entry *entry =
        by_name ? options_find_parameter(options, name) : options_find(options, id);
    if (!entry)
        return NULL;
    return by_name ? entry_parameter_value(entry) : entry->text;
}

int64_t options_integer(const ftct_options *options, OptionId id, int64_t otherwise)
{
    const Entry *entry = options_find(options, id);
    return entry ? entry->value.integer : otherwise;
}

double options_number(const ftct_options *options, OptionId id, double otherwise)
{
    const Entry *entry = options_find(options, id);
    return entry ? entry->value.number : otherwise;
}
