#include "src/runtime/platform/schedulers.h"

#include <starpu.h>
#include <string.h>

#include "src/base/base.h"
#include "src/base/names.h"

/* These wait for their program to call them, or to map its codelets to accelerators. */
static bool is_suitable(const char *name)
{
    static const char *const unsuitable[] = {"graph_test", "heteroprio"};
    for (size_t i = 0; i < COUNT_OF(unsuitable); i++)
        if (strcmp(name, unsuitable[i]) == 0)
            return false;
    return true;
}

ftct_status scheduler_choose(const char *wanted, const char **name)
{
    if (!wanted)
        wanted = getenv("STARPU_SCHED");
    if (!wanted || !*wanted)
        wanted = "lws";

    char list[MESSAGE_SIZE / 2] = "";
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++) {
        *name = (*policy)->policy_name;
        if (!is_suitable(*name))
            continue;
        if (strcmp(*name, wanted) == 0)
            return FTCT_OK;
        list_append(list, sizeof list, *name);
    }
    return ftct_fail(FTCT_BAD_INPUT, "StarPU has no scheduler '%s' for CPU tasks; choose from %s",
                     wanted, list);
}
