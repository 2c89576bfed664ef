#include "src/io/text/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"

enum { READ_SIZE = 1 << 16, SNIFFED_BYTES = 256 };

/* There is room for a NUL after the bytes. */
typedef struct {
    char *bytes;
    size_t size, capacity;
} Buffer;

const char *text_file_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static ftct_status refuse_unreadable(const char *name)
{
    return ftct_fail(FTCT_BAD_INPUT, "cannot read '%s': %s; check the path and its permissions",
                     name, strerror(errno));
}

static ftct_status refuse_size(const char *name, size_t limit)
{
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s is larger than the limit of %s; check that it is the right file", name,
                     byte_text((double)limit).text);
}

static ftct_status read_all(int file, const char *name, size_t limit, Buffer *buffer)
{
    struct stat info;
    if (fstat(file, &info) != 0)
        return refuse_unreadable(name);
    const size_t expected = S_ISREG(info.st_mode) ? (size_t)info.st_size : 0;
    if (expected > limit)
        return refuse_size(name, limit);
    if (file != STDIN_FILENO && (S_ISCHR(info.st_mode) || S_ISBLK(info.st_mode)))
        return ftct_fail(FTCT_BAD_INPUT, "%s is a device; give a file or a pipe", name);
    for (;;) {
        const size_t needed = MAX(buffer->size, expected) + READ_SIZE;
        FTCT_TRY(RESERVE(buffer->bytes, buffer->capacity, needed));
        const ssize_t got =
            read(file, buffer->bytes + buffer->size, buffer->capacity - buffer->size - 1);
        if (got == 0)
            return FTCT_OK;
        if (got < 0 && errno != EINTR)
            return refuse_unreadable(name);
        buffer->size += (size_t)MAX(got, 0);
        if (buffer->size > limit)
            return refuse_size(name, limit);
    }
}

static bool starts_with(const Buffer *buffer, const char *bytes, size_t size)
{
    return buffer->size >= size && memcmp(buffer->bytes, bytes, size) == 0;
}

/* The name of the encoding if it is UTF-16 or UTF-32, or NULL. */
static const char *wide_encoding(const Buffer *buffer)
{
    if (starts_with(buffer, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (starts_with(buffer, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    /* Without a mark: our files are mostly ASCII, of which every other byte is 0 in UTF-16. */
    const size_t pairs = MIN(buffer->size, SNIFFED_BYTES) / 2;
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i < pairs; i++) {
        little += buffer->bytes[2 * i] && !buffer->bytes[2 * i + 1];
        big += !buffer->bytes[2 * i] && buffer->bytes[2 * i + 1];
    }
    if (starts_with(buffer, "\xFE\xFF", 2) || 2 * big > pairs)
        return "UTF-16BE";
    return starts_with(buffer, "\xFF\xFE", 2) || 2 * little > pairs ? "UTF-16LE" : NULL;
}

static size_t line_at(const char *start, const char *place)
{
    size_t line = 1;
    for (; start < place; start++)
        line += *start == '\n';
    return line;
}

static ftct_status convert(const char *name, const char *encoding, Buffer *buffer)
{
    Buffer result = {.capacity = buffer->size / 2 * 3 + 1};
    FTCT_TRY(ALLOCATE(result.bytes, result.capacity));
    char *in = buffer->bytes;
    char *out = result.bytes;
    size_t room = result.capacity - 1;
    iconv_t converter = iconv_open("UTF-8", encoding);
    const bool opened = (intptr_t)converter != -1;
    const bool converted = opened && iconv(converter, &in, &buffer->size, &out, &room) != SIZE_MAX;
    if (opened)
        (void)iconv_close(converter);
    free(buffer->bytes);
    result.size = (size_t)(out - result.bytes);
    *buffer = result;
    if (!converted)
        return ftct_fail(FTCT_BAD_INPUT,
                         "%s, line %zu: cannot be read as %s; save it as UTF-8 text", name,
                         line_at(result.bytes, out), encoding);
    return FTCT_OK;
}

/* Replaces what `*in` points at, if it is one of the forms that editors leave. */
static bool replace_form(const char **in, char **out)
{
    static const struct {
        const char *form, *plain;
    } forms[] = {
        {"\r\r\n", "\n"},  {"\r\n", "\n"},    {"\r", "\n"},
        {"\f", " "},       {"\v", " "},       {"\x1A", ""}, /* the end of a DOS file */
        {u8"\uFEFF", ""}, /* byte-order marks, also where files were joined */
        {u8"\u200B", ""},  {u8"\u00A0", " "}, {u8"\u202F", " "},
        {u8"\u2009", " "}, {u8"\u2212", "-"},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const size_t length = strlen(forms[i].form);
        if (strncmp(*in, forms[i].form, length) == 0) {
            *in += length;
            if (*forms[i].plain)
                *(*out)++ = *forms[i].plain;
            return true;
        }
    }
    return false;
}

static size_t plain_length(const char *text)
{
    size_t length = 0;
    while ((signed char)text[length] >= ' ' || text[length] == '\n' || text[length] == '\t')
        length++;
    return length;
}

/* Other bytes above ASCII pass as they are: they can only be in comments, titles and paths. */
static ftct_status make_plain(const char *name, Buffer *buffer)
{
    const char *end = buffer->bytes + buffer->size;
    char *out = buffer->bytes;
    buffer->bytes[buffer->size] = '\0';
    for (const char *in = buffer->bytes; in < end;) {
        const size_t run = plain_length(in);
        memmove(out, in, run);
        in += run;
        out += run;
        if (in == end || replace_form(&in, &out))
            continue;
        if ((unsigned char)*in < ' ')
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s, line %zu: the byte 0x%02x is not text; give a plain text file",
                             name, line_at(buffer->bytes, out), (unsigned char)*in);
        *out++ = *in++;
    }
    *out = '\0';
    return FTCT_OK;
}

static ftct_status load(int file, const char *name, size_t limit, Buffer *buffer)
{
    FTCT_TRY(RESERVE(buffer->bytes, buffer->capacity, READ_SIZE));
    FTCT_TRY(read_all(file, name, limit, buffer));
    const char *encoding = wide_encoding(buffer);
    if (encoding)
        FTCT_TRY(convert(name, encoding, buffer));
    return make_plain(name, buffer);
}

ftct_status text_file_read(const char *path, size_t limit, char **text)
{
    *text = NULL;
    const bool is_input = strcmp(path, "-") == 0;
    const int file = is_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return refuse_unreadable(path);
    Buffer buffer = {0};
    const ftct_status status = load(file, text_file_name(path), limit, &buffer);
    if (!is_input)
        (void)close(file); /* nothing was written */
    if (status == FTCT_OK)
        *text = buffer.bytes;
    else
        free(buffer.bytes);
    return status;
}

bool text_next_line(const char **rest, Span *line)
{
    if (!**rest)
        return false;
    const char *end = strchrnul(*rest, '\n');
    *line = (Span){*rest, (size_t)(end - *rest)};
    *rest = *end ? end + 1 : end;
    return true;
}
