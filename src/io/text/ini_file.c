/* inih cuts long lines, takes an indented key for more of the value above it, and knows no "#"
 * after a value; what can be changed about that depends on how it was built. So it sees each line
 * unindented and only up to the "=", and the value is taken from the text itself. */
#include "src/io/text/ini_file.h"

#include <ini.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"
#include "src/io/text/text_file.h"

typedef struct {
    const char *name, *rest;
    size_t number; /* of the current line */
    Span value;    /* what follows its "=" */
    IniHandler *handle;
    void *user;
    ftct_status status;
} Parser;

static bool starts_comment(const char *text)
{
    return *text == '#' || *text == ';' || *text == '!' || strncmp(text, "//", 2) == 0;
}

static bool only_comment(Span span)
{
    span = span_trim(span);
    return span.length == 0 || starts_comment(span.start);
}

static Span after(Span span, size_t length)
{
    return (Span){span.start + length, span.length - length};
}

/* The length of a section's heading, or of a key with its "="; 0 if the line is neither. */
static size_t head_length(Span line)
{
    const bool heading = line.start[0] == '[';
    const size_t length = strcspn(line.start, heading ? "];#\n" : "=:;#\n");
    if (length == 0 || length >= line.length || strchr(";#", line.start[length]))
        return 0;
    return !heading || only_comment(after(line, length + 1)) ? length + 1 : 0;
}

static char *feed_line(char *buffer, int size, void *stream)
{
    Parser *parser = stream;
    Span line;
    do {
        if (parser->status != FTCT_OK || !text_next_line(&parser->rest, &line))
            return NULL;
        parser->number++;
    } while (only_comment(line));
    line = span_trim(line);
    const size_t length = head_length(line);
    const Span head = span_trim((Span){line.start, length ? length - 1 : 0});
    if (length == 0 || head.length + sizeof "=\n" >= (size_t)size) {
        parser->status = ftct_fail(FTCT_BAD_INPUT,
                                   "%s, line %zu: cannot read '%.*s'; write KEY = VALUE on one "
                                   "line, a [SECTION], or a comment after #",
                                   parser->name, parser->number, span_shown(line), line.start);
        return NULL;
    }
    parser->value = after(line, length);
    if (line.start[0] == '[') {
        const Span section = span_trim(after(head, 1));
        (void)snprintf(buffer, (size_t)size, "[%.*s]\n", (int)section.length, section.start);
    } else {
        (void)snprintf(buffer, (size_t)size, "%.*s=\n", (int)head.length, head.start);
    }
    return buffer;
}

/* False if a quote is left open, or more than a comment follows it. */
static bool find_value(Span *value, bool *quoted)
{
    const Span text = span_trim(*value);
    *quoted = text.length > 0 && (text.start[0] == '"' || text.start[0] == '\'');
    if (*quoted) {
        const char *end = memchr(text.start + 1, text.start[0], text.length - 1);
        *value = (Span){text.start + 1, end ? (size_t)(end - text.start) - 1 : 0};
        return end && only_comment(after(text, value->length + 2));
    }
    size_t length = 0; /* the "=" stands before the text, so there is a character to look back at */
    while (length < text.length &&
           !(strchr(" \t", *(text.start + length - 1)) && starts_comment(text.start + length)))
        length++;
    *value = span_trim((Span){text.start, length});
    return true;
}

static ftct_status pass_pair(const Parser *parser, const char *section, const char *key)
{
    IniPair pair = {.line = parser->number, .section = section, .key = key};
    Span value = parser->value;
    if (!find_value(&value, &pair.quoted))
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu: %s: the quotes do not enclose the value; put one pair "
                         "around all of it, or none",
                         parser->name, parser->number, key);
    char *text = NULL;
    FTCT_TRY(format_text(&text, "%.*s", (int)value.length, value.start));
    pair.value = text;
    const ftct_status status = parser->handle(parser->user, &pair);
    free(text);
    return status;
}

static int take_pair(void *user, const char *section, const char *key, const char *cut_value)
{
    (void)cut_value;
    Parser *parser = user;
    if (key) /* some builds announce each section too */
        parser->status = pass_pair(parser, section, key);
    return parser->status == FTCT_OK;
}

ftct_status ini_read(const char *name, const char *text, IniHandler *handle, void *user)
{
    Parser parser = {.name = name, .rest = text, .handle = handle, .user = user};
    const int outcome = ini_parse_stream(feed_line, &parser, take_pair, &parser);
    if (outcome != 0 && parser.status == FTCT_OK)
        return ftct_fail(FTCT_BAD_INPUT, "%s is no INI file; write lines of KEY = VALUE", name);
    return parser.status;
}
