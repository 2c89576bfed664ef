/* A solver's own parameters: what it asked for, what it got, and what was set in vain. */
#include <stdio.h>
#include <string.h>

#include "src/base/names.h"
#include "src/base/parse.h"
#include "src/base/text.h"
#include "src/config/options.h"
#include "src/config/settings.h"

static bool was_requested(const ftct_options *options, const char *name)
{
    for (size_t i = 0; i < options->request_count; i++)
        if (names_equal(options->requests[i].name, name))
            return true;
    return false;
}

static ftct_status note_request(ftct_options *options, const char *name, const char *value)
{
    FTCT_TRY(RESERVE(options->requests, options->request_capacity, options->request_count + 1));
    size_t place = 0;
    while (place < options->request_count && strcmp(options->requests[place].name, name) < 0)
        place++;
    Request *slot = &options->requests[place];
    Request request = {0};
    if (format_text(&request.name, "%s", name) != FTCT_OK ||
        format_text(&request.value, "%s", value) != FTCT_OK) {
        free(request.name);
        return FTCT_NO_MEMORY;
    }
    if (place < options->request_count && strcmp(slot->name, name) == 0) {
        free(slot->name);
        free(slot->value);
    } else {
        memmove(slot + 1, slot, (options->request_count++ - place) * sizeof *slot);
    }
    *slot = request;
    return FTCT_OK;
}

static ftct_status note_numbers(ftct_options *options, const char *name, size_t count,
                                const double *numbers)
{
    char *text = NULL;
    FTCT_TRY(ALLOCATE(text, count * sizeof(NumberText)));
    char *end = text;
    for (size_t i = 0; i < count; i++)
        end = stpcpy(stpcpy(end, i ? "," : ""), number_text(numbers[i] + 0.0).text); /* no -0 */
    const ftct_status status = note_request(options, name, text);
    free(text);
    return status;
}

typedef struct {
    char text[MESSAGE_SIZE / 2];
} Label;

/* "--param" alone would not say which. */
static Label label_of(const Entry *entry)
{
    Label label;
    const bool named = entry->id != OPTION_PARAM || entry->origin.in_file;
    (void)snprintf(label.text, sizeof label.text, "%s%s%s", entry->what, named ? "" : " ",
                   named ? "" : entry->parameter);
    return label;
}

static ftct_status read_numbers(const Entry *entry, size_t count, double *numbers)
{
    const Label what = label_of(entry);
    const char *text = entry_parameter_value(entry);
    if (count == 1 && !strpbrk(text, "[({"))
        return parse_number(what.text, text, numbers);
    const size_t capacity = strlen(text) / 2 + 1;
    double *given = NULL;
    FTCT_TRY(ALLOCATE(given, capacity));
    size_t found = 0;
    ftct_status status = parse_numbers(what.text, text, capacity, given, &found);
    if (status == FTCT_OK && found != count)
        status = ftct_fail(FTCT_BAD_INPUT, "%s: '%.60s' has %zu value%s; give %zu", what.text, text,
                           found, found == 1 ? "" : "s", count);
    if (status == FTCT_OK)
        memcpy(numbers, given, count * sizeof *numbers);
    free(given);
    return status;
}

ftct_status ftct_options_numbers(ftct_options *options, const char *name, size_t count,
                                 double *numbers)
{
    const Entry *entry = options_find_parameter(options, name);
    if (entry)
        FTCT_TRY(read_numbers(entry, count, numbers));
    return note_numbers(options, name, count, numbers);
}

ftct_status ftct_options_text(ftct_options *options, const char *name, const char **text)
{
    const Entry *entry = options_find_parameter(options, name);
    if (entry)
        *text = entry_parameter_value(entry);
    return note_request(options, name, *text ? *text : "");
}

bool ftct_options_parameter(const ftct_options *options, size_t index, const char **name,
                            const char **value)
{
    if (index >= options->request_count)
        return false;
    *name = options->requests[index].name;
    *value = options->requests[index].value;
    return true;
}

ftct_status options_solver_parameters(const ftct_options *options, char **text)
{
    size_t size = 1;
    for (size_t i = 0; i < options->request_count; i++)
        size += strlen(options->requests[i].name) + strlen(options->requests[i].value) +
                strlen(" = \n");
    FTCT_TRY(ALLOCATE(*text, size));
    char *end = *text;
    for (size_t i = 0; i < options->request_count; i++) {
        end = stpcpy(stpcpy(end, options->requests[i].name), " = ");
        end = stpcpy(stpcpy(end, options->requests[i].value), "\n");
    }
    return FTCT_OK;
}

static Suggestion nearest_request(const ftct_options *options, const char *name)
{
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; i < options->request_count; i++)
        suggestion_offer(&suggestion, options->requests[i].name);
    return suggestion;
}

static ftct_status check_requested(const ftct_options *options, const Entry *entry)
{
    if (!entry->parameter || entry->origin.layer == LAYER_PROPOSED ||
        was_requested(options, entry->parameter))
        return FTCT_OK;
    const char *meant = nearest_request(options, entry->parameter).best;
    if (meant)
        return ftct_fail(FTCT_BAD_INPUT, "%s: the solver has no such parameter; did you mean '%s'?",
                         label_of(entry).text, meant);
    if (entry->origin.optional)
        return FTCT_OK;
    char known[MESSAGE_SIZE / 4] = "";
    for (size_t i = 0; i < options->request_count; i++)
        list_append(known, sizeof known, options->requests[i].name);
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s: the solver has no such parameter; leave it out (the solver reads %s)",
                     label_of(entry).text, *known ? known : "none");
}

ftct_status options_check_runnable(const ftct_options *options)
{
    if (*options->lacking)
        return ftct_fail(FTCT_BAD_INPUT,
                         "not supported, and would change the answer: %s; change or remove that to "
                         "run (`ftct scheme` shows the grids as they are)",
                         options->lacking);
    for (size_t i = 0; i < options->entry_count; i++)
        FTCT_TRY(check_requested(options, &options->entries[i]));
    return FTCT_OK;
}

const char *ftct_options_ignored(ftct_options *options)
{
    memcpy(options->ignored, options->foreign, sizeof options->foreign);
    for (size_t i = 0; i < options->entry_count; i++) {
        const Entry *entry = &options->entries[i];
        if (entry->origin.in_file && entry->origin.optional &&
            !was_requested(options, entry->parameter))
            list_append(options->ignored, sizeof options->ignored, entry->parameter);
    }
    return *options->ignored ? options->ignored : NULL;
}
