#include "src/config/option_parsers.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "codelets/kernels/basis.h"
#include "src/base/base.h"
#include "src/base/names.h"
#include "src/base/parse.h"
#include "src/grid/domain.h"

/* One item of a list, or one part of a value with colons. Too long a one is cut to nonsense. */
typedef struct {
    char text[256];
} Word;

static Word word_of(Span span)
{
    Word word;
    span = span_trim(span);
    const bool fits = span.length < sizeof word.text;
    (void)snprintf(word.text, sizeof word.text, "%.*s%s",
                   fits ? (int)span.length : span_shown(span), span.start, fits ? "" : "...");
    return word;
}

/* Gives the number of parts, of which the first `capacity` are stored. */
static size_t split_at(char separator, const char *text, size_t capacity, Word *parts)
{
    for (size_t count = 0;; count++) {
        const char *end = strchrnul(text, separator);
        if (count < capacity)
            parts[count] = word_of((Span){text, (size_t)(end - text)});
        if (!*end)
            return count + 1;
        text = end + 1;
    }
}

static ftct_status refuse_form(const char *what, const char *text, const char *form)
{
    return ftct_fail(FTCT_BAD_INPUT, "%s: cannot read '%.60s'; write %s", what, text, form);
}

ftct_status option_text(const Option *option, const char *what, const char *text,
                        OptionValue *value)
{
    (void)value;
    if (!*text)
        return ftct_fail(FTCT_BAD_INPUT, "%s is empty; give it a value (%s), or leave it out", what,
                         option->argument);
    return FTCT_OK;
}

ftct_status option_integer(const Option *option, const char *what, const char *text,
                           OptionValue *value)
{
    return parse_integer(what, text, option->least, option->most, &value->integer);
}

ftct_status option_integers(const Option *option, const char *what, const char *text,
                            OptionValue *value)
{
    return parse_integers(what, text, option->least, option->most, MAX_DIM, value->integers,
                          &value->axes);
}

ftct_status option_number(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    FTCT_TRY(parse_number(what, text, &value->number));
    if (value->number < (double)option->least)
        return ftct_fail(FTCT_BAD_INPUT, "%s: %.60s is too small; give at least %d", what, text,
                         (int)option->least);
    return FTCT_OK;
}

static ftct_status parse_positive(const char *what, const char *text, double *number)
{
    FTCT_TRY(parse_number(what, text, number));
    if (*number <= 0)
        return ftct_fail(FTCT_BAD_INPUT, "%s: %.60s is not positive; give a number above 0", what,
                         text);
    return FTCT_OK;
}

ftct_status option_positive(const Option *option, const char *what, const char *text,
                            OptionValue *value)
{
    (void)option;
    return parse_positive(what, text, &value->number);
}

/* One of `count` names, or of the synonyms that follow them row by row and that go unlisted. */
static ftct_status choose(const char *what, const char *text, const char *const *names,
                          size_t count, size_t with_synonyms, int64_t *result)
{
    size_t choice = count;
    while (choice < with_synonyms && !names_equal(text, names[choice]))
        choice++;
    if (choice == with_synonyms)
        FTCT_TRY(parse_choice(what, text, names, count, &choice));
    *result = (int64_t)(choice < count ? choice : choice % count);
    return FTCT_OK;
}

ftct_status option_choice(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    size_t count = 1;
    while (option->choices[count])
        count++;
    return choose(what, text, option->choices, count, count, &value->integer);
}

ftct_status option_switch(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    (void)option;
    static const char *const names[] = {"off", "on", "no", "yes", "false", "true", "0", "1"};
    return choose(what, text, names, 2, COUNT_OF(names), &value->integer);
}

ftct_status option_basis(const Option *option, const char *what, const char *text,
                         OptionValue *value)
{
    (void)option;
    /* DisCoTec has a second name for each; here the boundary alone says what is periodic. */
    static const char *const names[] = {[BASIS_HAT] = "hat",
                                        [BASIS_BIORTHOGONAL] = "biorthogonal",
                                        [BASIS_FULLWEIGHTING] = "fullweighting",
                                        "hat_periodic",
                                        "biorthogonal_periodic",
                                        "fullweighting_periodic"};
    return choose(what, text, names, COUNT_OF(names) / 2, COUNT_OF(names), &value->integer);
}

ftct_status option_drop_layers(const Option *option, const char *what, const char *text,
                               OptionValue *value)
{
    (void)option;
    static const char *const names[] = {"1", "2", "all"};
    static const int layers[] = {1, 2, ALL_LAYERS};
    size_t choice = 0;
    FTCT_TRY(parse_choice(what, text, names, COUNT_OF(names), &choice));
    value->integer = layers[choice];
    return FTCT_OK;
}

ftct_status option_levels(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    (void)option;
    return parse_integers(what, text, 0, FTCT_MAX_AXIS_LEVEL, MAX_DIM, value->integers,
                          &value->axes);
}

ftct_status option_scheme(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    FTCT_TRY(option_text(option, what, text, value));
    const ftct_status status = scheme_file_read(text, &value->grids);
    if (status != FTCT_OK)
        return ftct_fail(status, "%s: %s", what, ftct_message());
    value->axes = (size_t)value->grids.dim;
    return FTCT_OK;
}

ftct_status option_boundary(const Option *option, const char *what, const char *text,
                            OptionValue *value)
{
    (void)option;
    static const char *const discotecs[] = {
        [BOUNDARY_ZERO] = "0", [BOUNDARY_PERIODIC] = "1", [BOUNDARY_CLOSED] = "2"};
    const char *names[2 * BOUNDARY_KINDS];
    memcpy(names, boundary_names, sizeof boundary_names);
    memcpy(names + BOUNDARY_KINDS, discotecs, sizeof discotecs);
    Span items[MAX_DIM];
    FTCT_TRY(parse_list(what, text, MAX_DIM, items, &value->axes));
    for (size_t axis = 0; axis < value->axes; axis++)
        FTCT_TRY(choose(what, word_of(items[axis]).text, names, BOUNDARY_KINDS, COUNT_OF(names),
                        &value->integers[axis]));
    return FTCT_OK;
}

ftct_status option_axes(const Option *option, const char *what, const char *text,
                        OptionValue *value)
{
    (void)option;
    if (names_equal(text, "none"))
        return FTCT_OK;
    Span items[MAX_DIM];
    FTCT_TRY(parse_list(what, text, MAX_DIM, items, &value->axes));
    for (size_t i = 0; i < value->axes; i++) {
        const Word word = word_of(items[i]);
        int64_t number = 0;
        if ((word.text[0] != 'x' && word.text[0] != 'X') ||
            parse_integer(what, word.text + 1, 1, MAX_DIM, &number) != FTCT_OK)
            return refuse_form(what, text, "the names of axes, which start at x1, as in x1,x6");
        value->integers[i] = number - 1;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (value->integers[earlier] == value->integers[i])
                return ftct_fail(FTCT_BAD_INPUT, "%s names %s twice; name it once", what,
                                 word.text);
    }
    return FTCT_OK;
}

ftct_status option_domain(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    (void)option;
    Span items[MAX_DIM];
    FTCT_TRY(parse_list(what, text, MAX_DIM, items, &value->axes));
    for (size_t axis = 0; axis < value->axes; axis++) {
        const Word range = word_of(items[axis]);
        Word parts[2];
        double *ends = value->ends[axis];
        if (split_at(':', range.text, 2, parts) != 2)
            return refuse_form(what, text, "LOWER:UPPER for each axis, such as -2:3.5,0:10");
        FTCT_TRY(parse_number(what, parts[0].text, &ends[0]));
        FTCT_TRY(parse_number(what, parts[1].text, &ends[1]));
        if (ends[1] <= ends[0] || !isnormal(ends[1] - ends[0]))
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s: %s has no finite, positive length; put the lower end first", what,
                             range.text);
    }
    return FTCT_OK;
}

static ftct_status parse_round(const char *what, const char *text, PlannedLoss *loss)
{
    Word parts[2];
    int64_t stage = 0;
    const size_t count = split_at('.', text, 2, parts);
    if (count > 2 || parse_integer(what, parts[0].text, 1, INT32_MAX, &loss->round) != FTCT_OK ||
        (count == 2 && parse_integer(what, parts[1].text, 0, INT32_MAX, &stage) != FTCT_OK))
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s: '%s' names no round; rounds count from 1, as in 2:5,4,9", what, text);
    loss->stage = (int)stage;
    return FTCT_OK;
}

static ftct_status parse_grid(const Option *option, const char *what, const char *text,
                              Level *level, size_t *axes)
{
    OptionValue levels = {0};
    FTCT_TRY(option_levels(option, what, text, &levels));
    *axes = levels.axes;
    for (size_t axis = 0; axis < MAX_DIM; axis++)
        level->at[axis] = (uint8_t)levels.integers[axis];
    return FTCT_OK;
}

ftct_status option_loss(const Option *option, const char *what, const char *text,
                        OptionValue *value)
{
    Word parts[2];
    const size_t count = split_at(':', text, 2, parts);
    if (count > 2)
        return refuse_form(what, text, "ROUND:LEVELS, such as 2:5,4,9");
    if (count == 2)
        FTCT_TRY(parse_round(what, parts[0].text, &value->loss));
    return parse_grid(option, what, parts[count - 1].text, &value->loss.level, &value->axes);
}

ftct_status option_flip(const Option *option, const char *what, const char *text,
                        OptionValue *value)
{
    Word parts[3];
    int64_t bit = 0;
    if (split_at(':', text, COUNT_OF(parts), parts) != COUNT_OF(parts) ||
        parse_integer(what, parts[0].text, 1, INT32_MAX, &value->flip.round) != FTCT_OK ||
        parse_integer(what, parts[2].text, 0, 63, &bit) != FTCT_OK)
        return refuse_form(
            what, text,
            "ROUND:LEVELS:BIT with a round from 1 and a bit from 0 to 63, such as 2:5,4,9:62");
    value->flip.bit = (int)bit;
    return parse_grid(option, what, parts[1].text, &value->flip.level, &value->axes);
}

ftct_status option_faults(const Option *option, const char *what, const char *text,
                          OptionValue *value)
{
    (void)option;
    static const char *const models[] = {"none", "exponential", "weibull"};
    Word parts[3];
    const size_t numbers = split_at(':', text, COUNT_OF(parts), parts) - 1;
    if (numbers >= COUNT_OF(models) || !names_equal(parts[0].text, models[numbers]))
        return refuse_form(what, text, "weibull:SCALE:SHAPE or exponential:MEAN, in seconds");
    value->faults = (FaultModel){.shape = 1};
    if (numbers > 0)
        FTCT_TRY(parse_positive(what, parts[1].text, &value->faults.scale));
    if (numbers > 1)
        FTCT_TRY(parse_positive(what, parts[2].text, &value->faults.shape));
    return FTCT_OK;
}
