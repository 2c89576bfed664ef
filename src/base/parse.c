#include "src/base/parse.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "codelets/kernels/finite.h"
#include "src/base/base.h"
#include "src/base/names.h"

enum { LONGEST_SHOWN = 60, MOST_DIGITS = 800, HUGE_EXPONENT = 100000 };

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static Span span_of(const char *text)
{
    return span_trim((Span){text, strlen(text)});
}

Span span_trim(Span span)
{
    while (span.length > 0 && is_blank(span.start[0]))
        span = (Span){span.start + 1, span.length - 1};
    while (span.length > 0 && is_blank(span.start[span.length - 1]))
        span.length--;
    return span;
}

int span_shown(Span span)
{
    size_t length = MIN(span.length, LONGEST_SHOWN);
    while (length > 0 && length < span.length && (span.start[length] & 0xC0) == 0x80)
        length--; /* not within a character of UTF-8 */
    return (int)length;
}

/* Removes a sign, and says whether it was a minus. */
static bool take_sign(Span *span)
{
    if (span->length == 0 || (span->start[0] != '-' && span->start[0] != '+'))
        return false;
    span->length--;
    return *span->start++ == '-';
}

static Span take_digits(Span *span)
{
    Span digits = {span->start, 0};
    while (digits.length < span->length && is_digit(span->start[digits.length]))
        digits.length++;
    *span = (Span){span->start + digits.length, span->length - digits.length};
    return digits;
}

static bool take_one_of(Span *span, const char *characters)
{
    for (; span->length > 0 && *characters; characters++)
        if (span->start[0] == *characters) {
            *span = (Span){span->start + 1, span->length - 1};
            return true;
        }
    return false;
}

/* False if the digits pass 64 bits. */
static bool append_digits(Span digits, uint64_t *value)
{
    uint64_t sum = *value;
    for (size_t i = 0; i < digits.length; i++) {
        if (sum > (UINT64_MAX - 9) / 10)
            return false;
        sum = sum * 10 + (uint64_t)(digits.start[i] - '0');
    }
    *value = sum;
    return true;
}

static bool take_exponent(Span *span, int *exponent)
{
    if (!take_one_of(span, "eEdD"))
        return true;
    const bool negative = take_sign(span);
    const Span digits = take_digits(span);
    uint64_t size = 0;
    if (!append_digits(digits, &size) || size > HUGE_EXPONENT)
        size = HUGE_EXPONENT;
    *exponent = negative ? -(int)size : (int)size;
    return digits.length > 0;
}

static bool names_no_number(Span span)
{
    char word[sizeof "infinity"] = "";
    if (span.length < sizeof word)
        memcpy(word, span.start, span.length);
    return names_equal(word, "nan") || names_equal(word, "inf") || names_equal(word, "infinity");
}

/* Most numbers take one operation on exact long doubles, several times faster than strtod. Rounding
 * that again is right unless it fell just halfway between two doubles. */
static bool scale_quickly(Span whole, Span fraction, int exponent, double *number)
{
    static const long double powers[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                         1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                         1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                         1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    uint64_t digits = 0;
    if ((LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113) || abs(exponent) >= (int)COUNT_OF(powers) ||
        !append_digits(whole, &digits) || !append_digits(fraction, &digits))
        return false;
    const long double wide = exponent < 0 ? (long double)digits / powers[-exponent]
                                          : (long double)digits * powers[exponent];
    *number = (double)wide;
    const long double mirrored = wide + (wide - *number);
    return wide == *number || mirrored != (double)mirrored;
}

/* The digits times 10^exponent. Without a decimal mark, strtod is the same in every locale. */
static double scale_digits(Span whole, Span fraction, int exponent)
{
    double number = 0;
    if (scale_quickly(whole, fraction, exponent, &number))
        return number;
    char text[MOST_DIGITS + 16];
    memcpy(text, whole.start, whole.length);
    memcpy(text + whole.length, fraction.start, fraction.length);
    const size_t length = whole.length + fraction.length;
    (void)snprintf(text + length, sizeof text - length, "e%d", exponent);
    return strtod(text, NULL);
}

NumberKind scan_number(Span span, char mark, double *number)
{
    const bool negative = take_sign(&span);
    const Span unsigned_part = span;
    const Span whole = take_digits(&span);
    const char marks[] = {mark, '\0'};
    const Span fraction = take_one_of(&span, marks) ? take_digits(&span) : (Span){span.start, 0};
    const size_t digits = whole.length + fraction.length;
    int exponent = 0;
    if (digits == 0 || digits > MOST_DIGITS || !take_exponent(&span, &exponent) || span.length > 0)
        return names_no_number(unsigned_part) ? NUMBER_NOT_FINITE : NUMBER_MALFORMED;
    const double size = scale_digits(whole, fraction, exponent - (int)fraction.length);
    *number = negative ? -size : size;
    return is_finite(size) ? NUMBER_FINITE : NUMBER_NOT_FINITE;
}

bool could_be_thousands(Span span, char mark)
{
    (void)take_sign(&span);
    const Span lead = take_digits(&span);
    const char marks[] = {mark, '\0'};
    return lead.length >= 1 && lead.length <= 3 && lead.start[0] != '0' &&
           take_one_of(&span, marks) && take_digits(&span).length == 3 && span.length == 0;
}

static ftct_status refuse(const char *what, Span span, const char *why)
{
    return ftct_fail(FTCT_BAD_INPUT, "%s: '%.*s' %s", what, span_shown(span), span.start, why);
}

static ftct_status read_number(const char *what, Span span, double *number)
{
    if (could_be_thousands(span, ','))
        return refuse(what, span, "is ambiguous; write a decimal point, or leave the comma out");
    double value = 0;
    const NumberKind kind =
        scan_number(span, memchr(span.start, ',', span.length) ? ',' : '.', &value);
    if (kind == NUMBER_MALFORMED)
        return refuse(what, span, "is not a number; write one such as 0.25 or 1e-3");
    if (kind == NUMBER_NOT_FINITE)
        return refuse(what, span, "is not a finite number; write one such as 0.25 or 1e-3");
    *number = value;
    return FTCT_OK;
}

static ftct_status read_integer(const char *what, Span span, int64_t least, int64_t most,
                                int64_t *integer)
{
    double number = NAN;
    if (scan_number(span, '.', &number) == NUMBER_MALFORMED || is_nan(number) ||
        number != floor(number) || could_be_thousands(span, '.'))
        return refuse(what, span, "is not a whole number; write plain digits, such as 12");
    Span rest = span;
    const bool negative = take_sign(&rest);
    uint64_t size = 0;
    bool fits = append_digits(take_digits(&rest), &size) && size <= INT64_MAX;
    if (rest.length > 0) { /* as in 1e6 or 12.0 */
        fits = fabs(number) <= 0x1p53;
        size = fits ? (uint64_t)fabs(number) : 0;
    }
    const int64_t value = !fits ? 0 : negative ? -(int64_t)size : (int64_t)size;
    if (!fits || value < least || value > most)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s: %.*s is beyond the limit; give a whole number from %" PRId64
                         " to %" PRId64,
                         what, span_shown(span), span.start, least, most);
    *integer = value;
    return FTCT_OK;
}

ftct_status parse_number(const char *what, const char *text, double *number)
{
    return read_number(what, span_of(text), number);
}

ftct_status parse_integer(const char *what, const char *text, int64_t least, int64_t most,
                          int64_t *integer)
{
    return read_integer(what, span_of(text), least, most, integer);
}

static Span without_brackets(Span span)
{
    static const char *const pairs[] = {"[]", "()", "{}"};
    for (size_t i = 0; i < COUNT_OF(pairs) && span.length >= 2; i++)
        if (span.start[0] == pairs[i][0] && span.start[span.length - 1] == pairs[i][1])
            return span_trim((Span){span.start + 1, span.length - 2});
    return span;
}

bool separated_without_commas(Span list)
{
    char before = ',';
    for (size_t i = 0; i < list.length; i++) {
        const char c = list.start[i];
        if (is_blank(c))
            continue;
        if (c == ';' || (before != ',' && c != ',' && is_blank(list.start[i - 1])))
            return true;
        before = c;
    }
    return false;
}

typedef struct {
    const char *what;
    Span whole, rest;
    bool decimal_commas;
    size_t capacity, count;
    bool more;
} ListReader;

static ListReader list_start(const char *what, const char *text, size_t capacity, bool of_numbers)
{
    const Span list = without_brackets(span_of(text));
    return (ListReader){.what = what,
                        .whole = list,
                        .rest = list,
                        .decimal_commas = of_numbers && separated_without_commas(list),
                        .capacity = capacity,
                        .more = true};
}

static bool ends_item(const ListReader *list, size_t place)
{
    const char *c = list->rest.start + place;
    if (*c != ',')
        return *c == ';' || is_blank(*c);
    return !(list->decimal_commas && place > 0 && place + 1 < list->rest.length &&
             is_digit(c[-1]) && is_digit(c[1]));
}

static ftct_status list_next(ListReader *list, Span *item)
{
    *item = (Span){list->rest.start, 0};
    while (item->length < list->rest.length && !ends_item(list, item->length))
        item->length++;
    if (item->length == 0)
        return refuse(list->what, list->whole, "lacks a value; write a list such as 3,2,4");
    if (list->count++ == list->capacity)
        return ftct_fail(FTCT_BAD_INPUT, "%s: '%.*s' has too many values; give at most %zu",
                         list->what, span_shown(list->whole), list->whole.start, list->capacity);
    list->rest = span_trim((Span){item->start + item->length, list->rest.length - item->length});
    list->more = take_one_of(&list->rest, ",;") || list->rest.length > 0;
    list->rest = span_trim(list->rest);
    return FTCT_OK;
}

ftct_status parse_list(const char *what, const char *text, size_t capacity, Span *items,
                       size_t *count)
{
    ListReader list = list_start(what, text, capacity, false);
    for (*count = 0; list.more; ++*count) {
        Span item;
        FTCT_TRY(list_next(&list, &item));
        items[*count] = item;
    }
    return FTCT_OK;
}

ftct_status parse_numbers(const char *what, const char *text, size_t capacity, double *numbers,
                          size_t *count)
{
    ListReader list = list_start(what, text, capacity, true);
    for (*count = 0; list.more; ++*count) {
        Span item;
        FTCT_TRY(list_next(&list, &item));
        FTCT_TRY(read_number(what, item, &numbers[*count]));
    }
    return FTCT_OK;
}

ftct_status parse_integers(const char *what, const char *text, int64_t least, int64_t most,
                           size_t capacity, int64_t *integers, size_t *count)
{
    ListReader list = list_start(what, text, capacity, false);
    for (*count = 0; list.more; ++*count) {
        Span item;
        FTCT_TRY(list_next(&list, &item));
        FTCT_TRY(read_integer(what, item, least, most, &integers[*count]));
    }
    return FTCT_OK;
}

ftct_status parse_choice(const char *what, const char *text, const char *const *names, size_t count,
                         size_t *choice)
{
    char list[MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; i < count; i++) {
        if (names_equal(text, names[i])) {
            *choice = i;
            return FTCT_OK;
        }
        list_append(list, sizeof list, names[i]);
    }
    const Span word = span_of(text);
    return ftct_fail(FTCT_BAD_INPUT, "%s: '%.*s' is unknown; choose one of %s", what,
                     span_shown(word), word.start, list);
}
