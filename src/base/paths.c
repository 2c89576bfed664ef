#include "src/base/paths.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "src/base/whole_file.h"

bool path_ends_in(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

bool path_names_hdf5(const char *path)
{
    return path_ends_in(path, ".h5") || path_ends_in(path, ".hdf5") || path_ends_in(path, ".hdf");
}

ftct_status path_check_apart(const char *output, const char *input)
{
    struct stat written;
    struct stat read;
    if (input && stat(output, &written) == 0 && stat(input, &read) == 0 &&
        written.st_dev == read.st_dev && written.st_ino == read.st_ino)
        return ftct_fail(FTCT_BAD_INPUT, "writing %s would destroy the input %s; name another file",
                         output, input);
    return FTCT_OK;
}

ftct_status path_check_output(const char *output, const char *input)
{
    FTCT_TRY(path_check_apart(output, input));
    return whole_file_check(output);
}
