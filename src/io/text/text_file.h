/* The one place that loads text files, however they were saved. */
#ifndef FTCT_TEXT_FILE_H
#define FTCT_TEXT_FILE_H

#include "src/base/parse.h"

/* Loads a file or a pipe of at most `limit` bytes; "-" is standard input. UTF-16 and UTF-32 become
 * UTF-8, every line ends in "\n" alone, and typeset spaces and minus signs become plain ones. The
 * text holds no NUL but its last, and the caller frees it. */
ftct_status text_file_read(const char *path, size_t limit, char **text);

/* How messages name the file. */
const char *text_file_name(const char *path);

/* Gives the line at `*rest`, without its end, and moves on. False at the end of the text. */
bool text_next_line(const char **rest, Span *line);

#endif
