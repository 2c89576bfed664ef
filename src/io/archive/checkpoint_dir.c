#include "src/io/archive/checkpoint_dir.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/io/archive/archive.h"
#include "src/io/archive/same_problem.h"

#define LOCK_FORMAT "%s/.ftct-lock"
#define NAME_PREFIX "checkpoint-"
#define NAME_FORMAT NAME_PREFIX "%06" PRId64 ".h5"

/* A job that was just killed takes a moment to let go of the lock. */
enum { LOCK_TRIES = 30, LOCK_PAUSE_NS = 10000000 };

struct CheckpointDir {
    char *path, *lock_path;
    int lock; /* negative until it is held */
};

/* A checkpoint, or what an interrupted writer left of one. */
typedef struct {
    int64_t round;
    long writer; /* the process of a partial file, else 0 */
    char *path;
} Entry;

typedef struct {
    Entry *entries; /* newest first */
    size_t count, capacity;
} Listing;

/* The process number in an ending such as ".1234-0.partial", or 0. */
static long partial_writer(const char *ending)
{
    if (ending[0] != '.')
        return 0;
    char *rest = NULL;
    const long process = strtol(ending + 1, &rest, 10);
    return rest[0] == '-' && strcmp(rest + 1 + strspn(rest + 1, "0123456789"), ".partial") == 0
               ? process
               : 0;
}

/* True only for a name exactly as checkpoint_path or whole_file_begin would write it. */
static bool parse_name(const char *name, Entry *entry)
{
    const size_t prefix = strlen(NAME_PREFIX);
    if (strncmp(name, NAME_PREFIX, prefix) != 0 || !isdigit((unsigned char)name[prefix]))
        return false;
    entry->round = strtoll(name + prefix, NULL, 10);
    char expected[64];
    const size_t length = (size_t)snprintf(expected, sizeof expected, NAME_FORMAT, entry->round);
    if (strncmp(name, expected, length) != 0)
        return false;
    entry->writer = partial_writer(name + length);
    return name[length] == '\0' || entry->writer > 0;
}

static int newest_first(const void *first, const void *second)
{
    const Entry *a = first;
    const Entry *b = second;
    return (a->round < b->round) - (a->round > b->round);
}

static void listing_clear(Listing *listing)
{
    for (size_t i = 0; i < listing->count; i++)
        free(listing->entries[i].path);
    free(listing->entries);
}

static ftct_status listing_add(Listing *listing, const char *directory, const char *name)
{
    Entry entry;
    if (!parse_name(name, &entry))
        return FTCT_OK;
    FTCT_TRY(RESERVE(listing->entries, listing->capacity, listing->count + 1));
    FTCT_TRY(format_text(&entry.path, "%s/%s", directory, name));
    listing->entries[listing->count++] = entry;
    return FTCT_OK;
}

/* The caller clears the zeroed `listing`, even after a failure. */
static ftct_status list_directory(const char *directory, Listing *listing)
{
    DIR *stream = opendir(directory);
    if (!stream)
        return ftct_fail(FTCT_BAD_INPUT,
                         "cannot read the checkpoints in %s: %s; name the directory that "
                         "--checkpoint was given",
                         directory, strerror(errno));
    ftct_status status = FTCT_OK;
    for (const struct dirent *item; status == FTCT_OK && (item = readdir(stream));)
        status = listing_add(listing, directory, item->d_name);
    (void)closedir(stream);
    if (listing->count > 0)
        qsort(listing->entries, listing->count, sizeof *listing->entries, newest_first);
    return status;
}

static ftct_status cannot_use(const char *path)
{
    return ftct_fail(FTCT_BAD_INPUT,
                     "cannot write checkpoints in %s: %s; name a writable directory", path,
                     strerror(errno));
}

/* With its parents. */
static ftct_status make_directory(char *path)
{
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, 0777);
        *slash = '/';
    }
    return mkdir(path, 0777) == 0 || errno == EEXIST ? FTCT_OK : cannot_use(path);
}

/* Its last holder removes the lock file, so a lock counts only on the file that has the name. A
 * file system without locks leaves the directory unguarded. */
static bool try_lock(int descriptor, const char *path)
{
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0)
        return errno != EWOULDBLOCK && errno != EINTR;
    struct stat held;
    struct stat named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

static ftct_status take_lock(CheckpointDir *directory)
{
    for (int attempt = 0; attempt < LOCK_TRIES; attempt++) {
        const int descriptor = open(directory->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0)
            return cannot_use(directory->path);
        if (try_lock(descriptor, directory->lock_path)) {
            directory->lock = descriptor;
            return FTCT_OK;
        }
        (void)close(descriptor);
        (void)nanosleep(&(struct timespec){.tv_nsec = LOCK_PAUSE_NS}, NULL);
    }
    return ftct_fail(FTCT_BAD_INPUT,
                     "another job is writing its checkpoints in %s; name another directory",
                     directory->path);
}

static ftct_status check_unused(const char *path)
{
    Listing listing = {0};
    ftct_status status = list_directory(path, &listing);
    for (size_t i = 0; i < listing.count && status == FTCT_OK; i++)
        if (!listing.entries[i].writer)
            status = ftct_fail(FTCT_BAD_INPUT,
                               "%s holds the checkpoints of an earlier run; go on from them with "
                               "--resume, or name another directory",
                               path);
    listing_clear(&listing);
    return status;
}

static ftct_status claim(CheckpointDir *directory, const char *path, bool resuming)
{
    FTCT_TRY(format_text(&directory->path, "%s", path));
    FTCT_TRY(format_text(&directory->lock_path, LOCK_FORMAT, path));
    FTCT_TRY(make_directory(directory->path));
    if (access(path, W_OK) != 0) /* a dead job's lock file would open all the same */
        return cannot_use(path);
    FTCT_TRY(take_lock(directory));
    return resuming ? FTCT_OK : check_unused(path);
}

ftct_status checkpoint_dir_claim(const char *path, bool resuming, CheckpointDir **directory)
{
    FTCT_TRY(ALLOCATE(*directory, 1));
    **directory = (CheckpointDir){.lock = -1};
    const ftct_status status = claim(*directory, path, resuming);
    if (status != FTCT_OK) {
        checkpoint_dir_release(*directory);
        *directory = NULL;
    }
    return status;
}

void checkpoint_dir_release(CheckpointDir *directory)
{
    if (!directory)
        return;
    if (directory->lock >= 0) {
        (void)unlink(directory->lock_path);
        (void)close(directory->lock);
    }
    free(directory->path);
    free(directory->lock_path);
    free(directory);
}

void checkpoint_dir_break_lock(const char *path)
{
    char *lock_path = NULL;
    if (format_text(&lock_path, LOCK_FORMAT, path) == FTCT_OK)
        (void)unlink(lock_path);
    free(lock_path);
}

ftct_status checkpoint_path(const char *directory, int64_t round, char **path)
{
    return format_text(path, "%s/" NAME_FORMAT, directory, round);
}

void checkpoint_dir_prune(const CheckpointDir *directory, int64_t round, int64_t previous)
{
    Listing listing = {0};
    const bool listed = list_directory(directory->path, &listing) == FTCT_OK;
    for (size_t i = 0; i < listing.count && listed; i++) {
        const Entry *entry = &listing.entries[i];
        if (entry->writer || (entry->round != round && entry->round != previous))
            (void)unlink(entry->path);
    }
    listing_clear(&listing);
}

ftct_status checkpoint_search_reject(CheckpointSearch *search)
{
    const char *message = ftct_message();
    const char *cure = strrchr(message, ';');
    char *earlier = search->damage;
    const ftct_status status =
        format_text(&search->damage, "%s%s%.*s", earlier ? earlier : "", earlier ? ", and " : "",
                    (int)(cure ? (size_t)(cure - message) : strlen(message)), message);
    free(earlier);
    return status;
}

/* The caller closes `reader`, even after a failure. */
static ftct_status open_entry(const Entry *entry, ArchiveReader **reader)
{
    FTCT_TRY(archive_reader_open(entry->path, ARCHIVE_SUBSPACES, reader));
    const int64_t round = archive_reader_metadata(*reader)->round;
    if (round != entry->round)
        return ftct_fail(FTCT_BAD_INPUT, "%s holds round %" PRId64 "; give it back its name",
                         entry->path, round);
    return FTCT_OK;
}

int64_t checkpoint_dir_newest(const char *directory)
{
    int64_t round = -1;
    Listing listing = {0};
    const bool listed = list_directory(directory, &listing) == FTCT_OK;
    for (size_t i = 0; listed && i < listing.count && round < 0; i++) {
        ArchiveReader *reader = NULL;
        if (!listing.entries[i].writer && open_entry(&listing.entries[i], &reader) == FTCT_OK)
            round = listing.entries[i].round;
        archive_reader_close(reader);
    }
    listing_clear(&listing);
    return round;
}

/* Makes the entry the candidate, or rejects it. */
static ftct_status examine(CheckpointSearch *search, const Entry *entry, const Metadata *wanted)
{
    const bool newer = archive_is_newer(entry->path);
    ArchiveReader *reader = NULL;
    ftct_status status = open_entry(entry, &reader);
    if (status == FTCT_OK) {
        search->round = entry->round;
        if (metadata_same_problem(archive_reader_metadata(reader), wanted) != FTCT_OK)
            status = ftct_fail(FTCT_BAD_INPUT, "%s is a checkpoint of a different problem, as %s",
                               entry->path, ftct_message());
    } else if (status == FTCT_BAD_INPUT && !newer) {
        status = checkpoint_search_reject(search);
    }
    archive_reader_close(reader);
    return status;
}

ftct_status checkpoint_search_next(CheckpointSearch *search, const char *directory,
                                   const Metadata *wanted)
{
    const int64_t before = search->round > 0 ? search->round : INT64_MAX;
    search->round = 0;
    Listing listing = {0};
    ftct_status status = list_directory(directory, &listing);
    for (size_t i = 0; i < listing.count && status == FTCT_OK && search->round == 0; i++)
        if (!listing.entries[i].writer && listing.entries[i].round < before)
            status = examine(search, &listing.entries[i], wanted);
    listing_clear(&listing);
    if (status == FTCT_OK && search->damage && search->round == 0)
        return ftct_fail(FTCT_BAD_INPUT,
                         "no checkpoint in %s is whole: %s; start afresh in another directory",
                         directory, search->damage);
    return status;
}
