#include "src/runtime/platform/bus_cache.h"

#include <dirent.h>
#include <jansson.h>
#include <limits.h>
#include <starpu.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/whole_file.h"

enum { CACHE_VERSION = 1, MOST_BUS_FILE = 1 << 16 };

typedef struct {
    char text[PATH_MAX];
} Path;

static bool join(Path *path, const char *directory, const char *name)
{
    const int length = snprintf(path->text, sizeof path->text, "%s/%s", directory, name);
    return length > 0 && (size_t)length < sizeof path->text;
}

static bool find_cache(Path *file, bool create)
{
    const char *base = getenv("STARPU_HOME"), *home = getenv("HOME");
    base = base ? base : getenv("XDG_CACHE_HOME");
    Path cache, directory;
    if (!base && home && join(&cache, home, ".cache"))
        base = cache.text;
    char host[256] = "", name[300];
    if (!base || !join(&directory, base, "ftct") || gethostname(host, sizeof host - 1) != 0)
        return false;
    if (create) {
        (void)mkdir(base, 0700);
        (void)mkdir(directory.text, 0700);
    }
    (void)snprintf(name, sizeof name, "models-%s.json", host);
    return join(file, directory.text, name);
}

/* Never NULL, unless memory is short; Jansson's functions all accept that. */
static json_t *load(void)
{
    Path file;
    json_t *cache = find_cache(&file, false) ? json_load_file(file.text, 0, NULL) : NULL;
    if (json_integer_value(json_object_get(cache, "version")) == CACHE_VERSION)
        return cache;
    json_decref(cache);
    return json_pack("{s:i}", "version", CACHE_VERSION);
}

static void save(const json_t *cache)
{
    Path path;
    WholeFile file;
    if (cache && find_cache(&path, true) && whole_file_begin(&file, path.text) == FTCT_OK) {
        const bool written = json_dumpf(cache, file.stream, JSON_INDENT(1)) == 0;
        (void)whole_file_end(&file, written ? FTCT_OK : FTCT_IO_ERROR, false);
    }
}

/* Changes with StarPU's version and with every byte of the files. */
static json_int_t seal_of(const json_t *files)
{
    char *text = json_dumps(files, JSON_SORT_KEYS);
    const uint32_t version = 100 * STARPU_MAJOR_VERSION + STARPU_MINOR_VERSION;
    const json_int_t seal = text ? (json_int_t)starpu_hash_crc32c_string(text, version) : -1;
    free(text);
    return seal;
}

void bus_cache_restore(const char *directory)
{
    json_t *cache = load(), *files = json_object_get(cache, "bus"), *content = NULL;
    const char *name = NULL;
    Path bus, path;
    if (seal_of(files) == json_integer_value(json_object_get(cache, "bus_seal")) &&
        join(&bus, directory, "bus") && mkdir(bus.text, 0700) == 0) {
        json_object_foreach(files, name, content)
        {
            WholeFile file;
            if (json_is_string(content) && !strchr(name, '/') && join(&path, bus.text, name) &&
                whole_file_begin(&file, path.text) == FTCT_OK) {
                (void)fputs(json_string_value(content), file.stream);
                (void)whole_file_end(&file, FTCT_OK, false);
            }
        }
    }
    json_decref(cache);
}

static json_t *read_small_file(const char *path)
{
    FILE *file = fopen(path, "re");
    char *text = malloc(MOST_BUS_FILE);
    const size_t size = file && text ? fread(text, 1, MOST_BUS_FILE, file) : 0;
    json_t *content = size > 0 && feof(file) ? json_stringn(text, size) : NULL;
    free(text);
    if (file)
        (void)fclose(file);
    return content;
}

void bus_cache_remember(const char *directory)
{
    Path bus, path;
    DIR *listing = join(&bus, directory, "bus") ? opendir(bus.text) : NULL;
    if (!listing)
        return;
    json_t *cache = load(), *files = json_object();
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (entry->d_name[0] != '.' && join(&path, bus.text, entry->d_name))
            (void)json_object_set_new(files, entry->d_name, read_small_file(path.text));
    (void)closedir(listing);
    if (!json_equal(files, json_object_get(cache, "bus")) &&
        json_object_set(cache, "bus", files) == 0 &&
        json_object_set_new(cache, "bus_seal", json_integer(seal_of(files))) == 0)
        save(cache);
    json_decref(files);
    json_decref(cache);
}
