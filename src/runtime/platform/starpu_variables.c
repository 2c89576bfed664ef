#include "src/runtime/platform/starpu_variables.h"

#include <ctype.h>
#include <starpu.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/parse.h"

#define NO_ACCELERATOR "ftct has no task for an accelerator"
#define NO_MAIN_BINDING "ftct never moves the thread that calls it, which mostly waits"
#define NO_EVICTION "ftct allocates the grids itself, and keeps them in memory"
#define NO_FAKE_RANKS "`ftct scheme --ranks N --simulate` stands in for other ranks"

/* What StarPU must not see. */
static const struct {
    const char *name;
    const char *reason;   /* for a note; NULL where ftct does what the variable asks */
    const char *harmless; /* a value that needs no note */
} withheld[] = {
    {.name = "STARPU_SCHED"},
    {.name = "STARPU_SCHED_LIB"},
    {.name = "STARPU_NCPU"},
    {.name = "STARPU_NCPUS"},
    {.name = "STARPU_RESERVE_NCPU"},
    {.name = "STARPU_NTHREADS_PER_CORE"},
    {.name = "STARPU_WORKERS_CPUID"},
    {.name = "STARPU_WORKERS_COREID"},
    {.name = "STARPU_MPI_THREAD_CPUID"},
    {.name = "STARPU_MPI_THREAD_COREID"},
    {"STARPU_NCUDA", NO_ACCELERATOR, "0"},
    {"STARPU_NHIP", NO_ACCELERATOR, "0"},
    {"STARPU_NOPENCL", NO_ACCELERATOR, "0"},
    {"STARPU_MAIN_THREAD_BIND", NO_MAIN_BINDING, "0"},
    {"STARPU_MAIN_THREAD_CPUID", NO_MAIN_BINDING, ""},
    {"STARPU_MAIN_THREAD_COREID", NO_MAIN_BINDING, ""},
    {"STARPU_WORKERS_GETBIND", "ftct keeps to the cores that the launcher gives it", "1"},
    {"STARPU_DISPLAY_BINDINGS", "StarPU would show them before ftct has made them", "0"},
    {"STARPU_HWLOC_INPUT", "ftct asks hwloc itself, so set HWLOC_XMLFILE", ""},
    {"STARPU_CATCH_SIGNALS", "the program handles signals, so that it can save a checkpoint", "0"},
    {"STARPU_DISABLE_KERNELS", "the result would be wrong; --solver sleep computes little", "0"},
    {"STARPU_LIMIT_MAX_SUBMITTED_TASKS", "a task submits the next, and may not wait for that", ""},
    {"STARPU_LIMIT_CPU_MEM", NO_EVICTION, ""},
    {"STARPU_DISK_SWAP", NO_EVICTION, ""},
    {"STARPU_PERF_MODEL_PATH", "ftct reads models from STARPU_PERF_MODEL_DIR alone", ""},
    {"STARPU_MPI_DRIVER_CALL_FREQUENCY", "a worker on MPI's thread can hang a run", "0"},
    {"STARPU_MPI_FAKE_RANK", NO_FAKE_RANKS, ""},
    {"STARPU_MPI_FAKE_SIZE", NO_FAKE_RANKS, ""},
#ifndef STARPU_USE_FXT
    {"STARPU_FXT_TRACE", "this StarPU is built without FxT; --trace needs none", "0"},
    {"STARPU_GENERATE_TRACE", "this StarPU is built without FxT; --trace needs none", "0"},
#endif
};

/* NULL also where it is empty. */
static const char *value_of(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

/* As in StarPU, an unset variable gives -1. */
static ftct_status read_number(const char *name, int most, int *number)
{
    int64_t value = -1;
    if (value_of(name))
        FTCT_TRY(parse_integer(name, value_of(name), 0, most, &value));
    *number = (int)value;
    return FTCT_OK;
}

static bool add_range(Places *places, const char **text)
{
    char *end = NULL;
    if (!isdigit((unsigned char)**text))
        return false;
    const long first = strtol(*text, &end, 10);
    const long last =
        *end == '-' && isdigit((unsigned char)end[1]) ? strtol(end + 1, &end, 10) : first;
    if (last < first || last > INT16_MAX || last - first >= MOST_CORES - places->count)
        return false;
    for (long number = first; number <= last; number++)
        places->numbers[places->count++] = (int16_t)number;
    *text = end;
    return true;
}

static ftct_status read_places(const char *of_processors, const char *of_cores, Places *places)
{
    places->are_cores = !value_of(of_processors);
    places->variable = places->are_cores ? of_cores : of_processors;
    const char *list = value_of(places->variable);
    for (const char *text = list; text && *(text += strspn(text, " ,"));)
        if (!add_range(places, &text))
            return ftct_fail(FTCT_BAD_INPUT,
                             "%s: cannot read '%.60s'; give a list such as '0 2 4-7'",
                             places->variable, list);
    return FTCT_OK;
}

static ftct_status read_workers(StarpuWishes *wishes, RunNotes *notes)
{
    const char *name = value_of("STARPU_NCPU") ? "STARPU_NCPU" : "STARPU_NCPUS";
    int asked = 0, reserved = 0, threads = 0, unbound = 0;
    FTCT_TRY(read_number(name, MOST_CORES, &asked));
    FTCT_TRY(read_number("STARPU_RESERVE_NCPU", MOST_CORES, &reserved));
    FTCT_TRY(read_number("STARPU_NTHREADS_PER_CORE", 16, &threads));
    FTCT_TRY(read_number("STARPU_WORKERS_NOBIND", INT_MAX, &unbound));
    wishes->reserved_cores = MAX(reserved, 0);
    wishes->threads_per_core = MAX(threads, 0);
    wishes->unbound = unbound > 0;
    if (asked > wishes->reserved_cores)
        wishes->workers = asked - wishes->reserved_cores;
    else if (asked >= 0)
        run_notes_add(notes, "%s is ignored: it leaves no worker, and all tasks need a CPU", name);
    FTCT_TRY(read_places("STARPU_WORKERS_CPUID", "STARPU_WORKERS_COREID", &wishes->worker_places));
    return read_places("STARPU_MPI_THREAD_CPUID", "STARPU_MPI_THREAD_COREID", &wishes->mpi_place);
}

/* The place is the one in which StarPU's tools look. */
static ftct_status read_models(StarpuWishes *wishes)
{
    int calibrate = 0;
    FTCT_TRY(read_number("STARPU_CALIBRATE", 2, &calibrate));
    wishes->calibrates = calibrate > 0;
    const char *named = value_of("STARPU_PERF_MODEL_DIR"), *base = named;
    if (!named && calibrate < 0)
        return FTCT_OK;
    static const char *const homes[] = {"XDG_CACHE_HOME", "STARPU_HOME", "HOME", "TMPDIR"};
    for (size_t i = 0; !base && i < COUNT_OF(homes); i++)
        base = value_of(homes[i]);
    const int length = snprintf(wishes->models, sizeof wishes->models, "%s%s", base ? base : "/tmp",
                                named ? "" : "/.starpu/sampling");
    if (length < 0 || (size_t)length >= sizeof wishes->models)
        return ftct_fail(FTCT_BAD_INPUT, "the path of StarPU's models is too long; set "
                                         "STARPU_PERF_MODEL_DIR to a shorter one");
    return FTCT_OK;
}

/* StarPU aborts on a bad number, so those that an experiment is likely to set are checked. */
static ftct_status check_numbers(void)
{
    static const char *const names[] = {
        "STARPU_MIN_PRIO",          "STARPU_MAX_PRIO",      "STARPU_PROFILING",
        "STARPU_WORKER_STATS",      "STARPU_SILENT",        "STARPU_CALIBRATE_MINIMUM",
        "STARPU_HISTORY_MAX_ERROR", "STARPU_MPI_PRIORITIES"};
    int number = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        FTCT_TRY(read_number(names[i], INT_MAX, &number));

    int sends = 0;
    FTCT_TRY(read_number("STARPU_MPI_NDETACHED_SEND", INT_MAX, &sends));
    if (sends == 0 && STARPU_MAJOR_VERSION == 1 && STARPU_MINOR_VERSION == 3)
        return ftct_fail(FTCT_BAD_INPUT, "STARPU_MPI_NDETACHED_SEND=0 would stop all messages in "
                                         "StarPU 1.3; for no limit, give a large number");
    return FTCT_OK;
}

ftct_status starpu_wishes_read(StarpuWishes *wishes, RunNotes *notes)
{
    *wishes = (StarpuWishes){0};
    for (size_t i = 0; i < COUNT_OF(withheld); i++) {
        const char *value = value_of(withheld[i].name);
        if (value && withheld[i].reason && strcmp(value, withheld[i].harmless) != 0)
            run_notes_add(notes, "%s is ignored: %s", withheld[i].name, withheld[i].reason);
    }
    FTCT_TRY(check_numbers());
    FTCT_TRY(read_workers(wishes, notes));
    return read_models(wishes);
}

enum { MOST_IMPOSED = 8 };

static struct {
    const char *name;
    char *value; /* NULL if it was unset */
} saved[COUNT_OF(withheld) + MOST_IMPOSED];
static size_t saved_count;

/* A `value` of NULL unsets it. */
static ftct_status override(const char *name, const char *value)
{
    char *before = NULL;
    if (getenv(name))
        FTCT_TRY(format_text(&before, "%s", getenv(name)));
    saved[saved_count].name = name;
    saved[saved_count++].value = before;
    if ((value ? setenv(name, value, 1) : unsetenv(name)) != 0)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for the environment; free some");
    return FTCT_OK;
}

ftct_status starpu_variables_override(const char *directory)
{
    for (size_t i = 0; i < COUNT_OF(withheld); i++)
        if (getenv(withheld[i].name))
            FTCT_TRY(override(withheld[i].name, NULL));
    FTCT_TRY(override("STARPU_PERF_MODEL_DIR", directory));
    FTCT_TRY(override("XDG_CACHE_HOME", directory));  /* where StarPU 1.4 looks next */
    FTCT_TRY(override("STARPU_WORKERS_NOBIND", "1")); /* it would put every rank on core 0 */
    FTCT_TRY(override("STARPU_MPI_NOBIND", "1"));
    return getenv("STARPU_SILENT") ? FTCT_OK : override("STARPU_SILENT", "1");
}

void starpu_variables_restore(void)
{
    while (saved_count > 0) {
        const char *name = saved[--saved_count].name;
        char *value = saved[saved_count].value;
        (void)(value ? setenv(name, value, 1) : unsetenv(name));
        free(value);
    }
}
