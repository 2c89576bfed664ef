#include "src/base/directory.h"

#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { OPEN_DIRECTORIES = 8 };

static bool matches(const char *name, const char *prefix, const char *suffix)
{
    const size_t length = strlen(name), before = strlen(prefix), after = strlen(suffix);
    return length >= before + after && strncmp(name, prefix, before) == 0 &&
           strcmp(name + length - after, suffix) == 0;
}

void directory_visit(const char *directory, const char *prefix, const char *suffix,
                     FileVisit *visit, void *context)
{
    DIR *listing = opendir(directory);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        char path[PATH_MAX];
        if (matches(entry->d_name, prefix, suffix) &&
            snprintf(path, sizeof path, "%s/%s", directory, entry->d_name) < (int)sizeof path)
            visit(path, context);
    }
    (void)closedir(listing);
}

void directory_remove_file(const char *path, void *unused)
{
    (void)unused;
    (void)remove(path);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place)
{
    (void)info, (void)kind, (void)place;
    (void)remove(path);
    return 0;
}

void directory_remove(const char *directory)
{
    (void)nftw(directory, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
}
