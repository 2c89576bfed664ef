/* The syntax of INI files. */
#ifndef FTCT_INI_FILE_H
#define FTCT_INI_FILE_H

#include "ftct/status.h"

typedef struct {
    size_t line;
    const char *section; /* "" before the first */
    const char *key;
    const char *value; /* without its quotes or its comment */
    bool quoted;
} IniPair;

typedef ftct_status IniHandler(void *user, const IniPair *pair);

/* Calls `handle` for each pair of a text from text_file_read, until one fails. */
ftct_status ini_read(const char *name, const char *text, IniHandler *handle, void *user);

#endif
