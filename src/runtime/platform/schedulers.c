#include "src/runtime/platform/schedulers.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"
#include "src/solvers/plugin_file.h"

typedef struct starpu_sched_policy Policy;

/* These wait for their program to call them, or to map its codelets to accelerators. */
static bool is_suitable(const char *name)
{
    static const char *const unsuitable[] = {"graph_test", "heteroprio"};
    for (size_t i = 0; i < COUNT_OF(unsuitable); i++)
        if (strcmp(name, unsuitable[i]) == 0)
            return false;
    return true;
}

/* Another StarPU's structures have other layouts. */
static ftct_status check_version(void *file, const char *path)
{
    void (*get_version)(int *, int *, int *) =
        (void (*)(int *, int *, int *))plugin_file_function(file, "starpu_get_version");
    int major = STARPU_MAJOR_VERSION, minor = STARPU_MINOR_VERSION, release = 0;
    if (get_version)
        get_version(&major, &minor, &release);
    if (major == STARPU_MAJOR_VERSION && minor == STARPU_MINOR_VERSION)
        return FTCT_OK;
    return ftct_fail(FTCT_BAD_INPUT,
                     "%s is built for StarPU %d.%d, and ftct for %d.%d; build it with the flags of "
                     "`pkg-config --variable=starpu_flags ftct`",
                     path, major, minor, STARPU_MAJOR_VERSION, STARPU_MINOR_VERSION);
}

/* The two functions are those that StarPU 1.4 asks of a library. Without a `name`, the first. */
static Policy *find_in_file(void *file, const char *name)
{
    Policy *(*by_name)(const char *) =
        (Policy * (*)(const char *)) plugin_file_function(file, "starpu_get_sched_lib_policy");
    Policy **(*all)(void) =
        (Policy * *(*)(void)) plugin_file_function(file, "starpu_get_sched_lib_policies");
    if (name && by_name)
        return by_name(name);
    for (Policy **policy = all ? all() : NULL; policy && *policy; policy++)
        if (!name || ((*policy)->policy_name && strcmp((*policy)->policy_name, name) == 0))
            return *policy;
    return NULL;
}

static void (*users_start)(unsigned context);

/* A policy that names no range of priorities would see every task with 0. */
static void start_with_priorities(unsigned context)
{
    users_start(context);
    if (starpu_sched_ctx_get_min_priority(context) == 0 &&
        starpu_sched_ctx_get_max_priority(context) == 0) {
        (void)starpu_sched_ctx_set_min_priority(context, INT_MIN); /* neither can fail */
        (void)starpu_sched_ctx_set_max_priority(context, INT_MAX);
    }
}

static Policy *with_priorities(const Policy *policy)
{
    static Policy copy;
    copy = *policy;
    users_start = policy->init_sched;
    copy.init_sched = start_with_priorities;
    return &copy;
}

/* Leaves `policy` NULL if the file has no such one. */
static ftct_status load(const char *path, const char *name, Policy **policy)
{
    void *file = NULL;
    ftct_status status = plugin_file_open(path, "scheduler", &file);
    if (status == FTCT_OK)
        status = check_version(file, path);
    *policy = status == FTCT_OK ? find_in_file(file, name) : NULL;
    if (file)
        (void)dlclose(file);
    if (*policy && !((*policy)->policy_name && (*policy)->init_sched && (*policy)->push_task))
        return ftct_fail(FTCT_BAD_INPUT,
                         "the policy in %s is not complete; give it a policy_name, an init_sched "
                         "and a push_task",
                         path);
    if (*policy)
        *policy = with_priorities(*policy);
    return status;
}

static ftct_status find_predefined(const char *wanted, Policy **policy)
{
    char list[MESSAGE_SIZE / 2] = "";
    for (Policy **each = starpu_sched_get_predefined_policies(); *each; each++) {
        *policy = *each;
        if (!is_suitable((*each)->policy_name))
            continue;
        if (strcmp((*each)->policy_name, wanted) == 0)
            return FTCT_OK;
        list_append(list, sizeof list, (*each)->policy_name);
    }
    return ftct_fail(FTCT_BAD_INPUT,
                     "StarPU has no scheduler '%s' for CPU tasks; name a file such as ./mine.so, "
                     "or choose from %s",
                     wanted, list);
}

ftct_status scheduler_choose(const char *wanted, Policy **policy)
{
    if (!wanted)
        wanted = getenv("STARPU_SCHED");
    if (!wanted || !*wanted)
        wanted = "lws";

    *policy = NULL;
    if (plugin_file_is_named(wanted)) {
        FTCT_TRY(load(wanted, NULL, policy));
        return *policy ? FTCT_OK
                       : ftct_fail(FTCT_BAD_INPUT,
                                   "%s has no scheduling policy; define "
                                   "starpu_get_sched_lib_policies in it, as "
                                   "the example longest_first.c does",
                                   wanted);
    }
    const char *library = getenv("STARPU_SCHED_LIB");
    if (library && *library)
        FTCT_TRY(load(library, wanted, policy));
    return *policy ? FTCT_OK : find_predefined(wanted, policy);
}
