/* A CSV file that grows by whole rows of numbers, the first of which is the time. */
#ifndef FTCT_SERIES_FILE_H
#define FTCT_SERIES_FILE_H

#include "ftct/status.h"

typedef struct SeriesFile SeriesFile;

/* Touches no file: the first row replaces what is there. `path` must outlive the result. */
ftct_status series_file_create(const char *path, const char *header, SeriesFile **file);
void series_file_free(SeriesFile *file);

/* Before the first row: keeps up to `most` rows of the file that is there, as far as they are
 * earlier than `time`. FTCT_BAD_INPUT if that file has other columns. */
ftct_status series_file_keep(SeriesFile *file, double time, int64_t most, int64_t *kept);

ftct_status series_file_append(SeriesFile *file, size_t count, const double *numbers);

/* Waits for the disk, where the file system can. */
void series_file_sync(const SeriesFile *file);

#endif
