/* Going through the files of a directory, and removing one. */
#ifndef FTCT_DIRECTORY_H
#define FTCT_DIRECTORY_H

typedef void FileVisit(const char *path, void *context);

/* Calls `visit` for each name that begins and ends so. */
void directory_visit(const char *directory, const char *prefix, const char *suffix,
                     FileVisit *visit, void *context);

/* A visit that removes the file. */
void directory_remove_file(const char *path, void *unused);

/* Removes as much as it can, and follows no link. */
void directory_remove(const char *directory);

#endif
