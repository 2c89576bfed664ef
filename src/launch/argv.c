#include "src/launch/argv.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

static const char blanks[] = " \t\r\n";

void argv_clear(Argv *argv)
{
    for (size_t i = 0; i < argv->count; i++)
        free(argv->items[i]);
    free(argv->items);
    *argv = (Argv){0};
}

ftct_status argv_add(Argv *argv, const char *format, ...)
{
    FTCT_TRY(RESERVE(argv->items, argv->capacity, argv->count + 2));
    char *word = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&word, format, arguments);
    va_end(arguments);
    if (length < 0) {
        report_no_memory(1, MESSAGE_SIZE);
        return FTCT_NO_MEMORY;
    }
    argv->items[argv->count++] = word;
    argv->items[argv->count] = NULL;
    return FTCT_OK;
}

ftct_status argv_add_all(Argv *argv, const char *const *others)
{
    for (; *others; others++)
        FTCT_TRY(argv_add(argv, "%s", *others));
    return FTCT_OK;
}

/* Copies the word at `text`, and gives what follows it; NULL if a quote is left open. */
static const char *read_word(const char *text, char *word)
{
    char quote = 0;
    for (; *text && (quote || !strchr(blanks, *text)); text++) {
        const bool escapes =
            *text == '\\' && text[1] && (!quote || (quote == '"' && strchr("\"\\", text[1])));
        if (escapes)
            *word++ = *++text;
        else if (*text == quote)
            quote = 0;
        else if (!quote && (*text == '"' || *text == '\''))
            quote = *text;
        else
            *word++ = *text;
    }
    *word = '\0';
    return quote ? NULL : text;
}

ftct_status argv_split(Argv *argv, const char *text)
{
    char *word = NULL;
    FTCT_TRY(ALLOCATE(word, strlen(text) + 1));
    ftct_status status = FTCT_OK;
    for (const char *at = text; status == FTCT_OK && at && at[strspn(at, blanks)];) {
        at = read_word(at + strspn(at, blanks), word);
        status = at ? argv_add(argv, "%s", word)
                    : ftct_fail(FTCT_BAD_INPUT, "a quote is left open in %s; close it", text);
    }
    free(word);
    return status;
}
