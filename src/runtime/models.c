#include "src/runtime/models.h"

#include <dirent.h>
#include <jansson.h>
#include <limits.h>
#include <starpu.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/base/whole_file.h"
#include "src/launch/link.h"

enum { MODELS_VERSION = 1, MOST_BUS_FILE = 1 << 16 };

/* An old rate counts for as much as this many seconds of new tasks, so a stale one soon fades. */
static const double WEIGHT_OF_THE_PAST = 1e-3;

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
    json_t *models = find_cache(&file, false) ? json_load_file(file.text, 0, NULL) : NULL;
    if (json_integer_value(json_object_get(models, "version")) == MODELS_VERSION)
        return models;
    json_decref(models);
    return json_pack("{s:i}", "version", MODELS_VERSION);
}

static void save(const json_t *models)
{
    Path path;
    WholeFile file;
    if (models && find_cache(&path, true) && whole_file_begin(&file, path.text) == FTCT_OK) {
        const bool written = json_dumpf(models, file.stream, JSON_INDENT(1)) == 0;
        (void)whole_file_end(&file, written ? FTCT_OK : FTCT_IO_ERROR, false);
    }
}

void models_load_rates(const char *solver, Rate *rates)
{
    json_t *models = load();
    const json_t *known = json_object_get(json_object_get(models, "seconds_a_unit"), solver);
    for (TaskKind kind = 0; kind < TASK_KIND_COUNT; kind++) {
        const double rate = json_number_value(json_object_get(known, task_kind_name(kind)));
        if (rate > 1e-15 && rate < 1e3)
            rates[kind] = (Rate){WEIGHT_OF_THE_PAST, WEIGHT_OF_THE_PAST / rate};
    }
    json_decref(models);
}

void models_save_rates(const char *solver, const Rate *rates)
{
    json_t *models = load(), *known = json_object();
    for (TaskKind kind = 0; kind < TASK_KIND_COUNT; kind++)
        if (rates[kind].work > 0)
            (void)json_object_set_new(known, task_kind_name(kind),
                                      json_real(rates[kind].seconds / rates[kind].work));
    if (!json_is_object(json_object_get(models, "seconds_a_unit")))
        (void)json_object_set_new(models, "seconds_a_unit", json_object());
    if (json_object_set_new(json_object_get(models, "seconds_a_unit"), solver, known) == 0)
        save(models);
    json_decref(models);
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

static void restore_bus(const char *directory)
{
    json_t *models = load(), *files = json_object_get(models, "bus"), *content = NULL;
    const char *name = NULL;
    Path bus, path;
    if (seal_of(files) == json_integer_value(json_object_get(models, "bus_seal")) &&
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
    json_decref(models);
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

static void remember_bus(const char *directory)
{
    Path bus, path;
    DIR *listing = join(&bus, directory, "bus") ? opendir(bus.text) : NULL;
    if (!listing)
        return;
    json_t *models = load(), *files = json_object();
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (entry->d_name[0] != '.' && join(&path, bus.text, entry->d_name))
            (void)json_object_set_new(files, entry->d_name, read_small_file(path.text));
    (void)closedir(listing);
    if (!json_equal(files, json_object_get(models, "bus")) &&
        json_object_set(models, "bus", files) == 0 &&
        json_object_set_new(models, "bus_seal", json_integer(seal_of(files))) == 0)
        save(models);
    json_decref(files);
    json_decref(models);
}

ftct_status models_lend_directory(char **directory)
{
    const char *const places[] = {link_directory(), getenv("TMPDIR"), "/tmp", "/dev/shm", "."};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (!places[i])
            continue;
        FTCT_TRY(format_text(directory, "%s/ftct-starpu-XXXXXX", places[i]));
        if (mkdtemp(*directory)) {
            restore_bus(*directory);
            return FTCT_OK;
        }
        free(*directory);
    }
    *directory = NULL;
    return ftct_fail(FTCT_IO_ERROR,
                     "StarPU needs a writable directory to start; set TMPDIR to one");
}

void models_take_back_directory(char *directory, bool keep)
{
    if (keep)
        remember_bus(directory);
    directory_remove(directory);
    free(directory);
}
