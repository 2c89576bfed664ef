#include "src/runtime/platform/calibrated_models.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/base.h"
#include "src/base/directory.h"
#include "src/base/whole_file.h"

/* A comment, to StarPU. It ends each file that ftct has copied out. */
static const char LAST_LINE[] = "# ftct: end of model, version 1\n";

typedef struct {
    const char *from, *to;
    RunNotes *notes; /* NULL on the way out */
} Copy;

static bool make_directories(const char *path)
{
    char part[PATH_MAX];
    for (size_t length = 0; path[length] && length < sizeof part;) {
        length += 1 + strcspn(path + length + 1, "/");
        (void)snprintf(part, sizeof part, "%.*s", (int)length, path);
        (void)mkdir(part, 0777); /* it may be there, or another rank may be making it */
    }
    return access(path, W_OK | X_OK) == 0;
}

ftct_status calibrated_models_check(const char *users)
{
    char *codelets = NULL;
    FTCT_TRY(format_text(&codelets, "%s/codelets", users));
    const int error = make_directories(codelets) ? 0 : errno;
    free(codelets);
    if (error == 0)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "cannot keep calibrated models in %s: %s; set STARPU_PERF_MODEL_DIR to a "
                     "directory that can be written, or unset STARPU_CALIBRATE",
                     users, strerror(error));
}

static bool has_last_line(const char *text, size_t size)
{
    return size >= strlen(LAST_LINE) && strcmp(text + size - strlen(LAST_LINE), LAST_LINE) == 0;
}

static void write_copy(const Copy *copy, const char *path, const char *text, const char *ending)
{
    char *target = NULL;
    if (format_text(&target, "%s%s", copy->to, path + strlen(copy->from)) != FTCT_OK)
        return;
    char *slash = strrchr(target, '/');
    *slash = '\0';
    const bool has_place = make_directories(target);
    *slash = '/';
    WholeFile file;
    if (has_place && whole_file_begin(&file, target) == FTCT_OK) {
        (void)fprintf(file.stream, "%s%s", text, ending);
        (void)whole_file_end(&file, FTCT_OK, false); /* the earlier model stays */
    }
    free(target);
}

static void copy_model(const char *path, void *context)
{
    const Copy *copy = context;
    FILE *file = fopen(path, "re");
    char *text = NULL;
    size_t room = 0;
    const ssize_t size = file ? getdelim(&text, &room, '\0', file) : -1;
    const bool marked = size > 0 && has_last_line(text, (size_t)size);
    if (!copy->notes && size > 0 && !marked)
        write_copy(copy, path, text, LAST_LINE);
    else if (copy->notes && marked)
        write_copy(copy, path, text, "");
    else if (copy->notes)
        run_notes_add(copy->notes, "the model %s is not whole, and is left out; calibrate it again",
                      path);
    free(text);
    if (file)
        (void)fclose(file);
}

/* StarPU has a directory for each version of its format, and ends a model's name with the host's.
 */
static void copy_version(const char *directory, void *copy)
{
    char host[256] = "", suffix[sizeof host + 1];
    const char *named = getenv("STARPU_HOSTNAME");
    if (gethostname(host, sizeof host - 1) == 0)
        host[strcspn(host, ".")] = '\0';
    (void)snprintf(suffix, sizeof suffix, ".%s", named && *named ? named : host);
    if (basename(directory)[0] != '.')
        directory_visit(directory, "ftct_", suffix, copy_model, copy);
}

static void copy_models(Copy copy)
{
    char *codelets = NULL;
    if (format_text(&codelets, "%s/codelets", copy.from) == FTCT_OK)
        directory_visit(codelets, "", "", copy_version, &copy);
    free(codelets);
}

void calibrated_models_load(const char *users, const char *private, RunNotes *notes)
{
    copy_models((Copy){users, private, notes});
}

void calibrated_models_save(const char *private, const char *users)
{
    copy_models((Copy){private, users, NULL});
}
