#include "src/launch/allocation.h"

#include <unistd.h>

#include "src/base/base.h"
#include "src/launch/child.h"

bool allocation_exists(void)
{
    static const char *const signs[] = {"SLURM_JOB_ID", "PBS_NODEFILE", "LSB_JOBID",
                                        "PE_HOSTFILE",  "OAR_NODEFILE", "HYDRA_HOST_FILE"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (getenv(signs[i]))
            return true;
    return false;
}

ftct_status allocation_list_hosts(double seconds, Argv *names)
{
    if (!getenv("SLURM_JOB_NODELIST"))
        return FTCT_OK;
    Argv command = {0};
    Child scontrol;
    char *text = NULL;
    ftct_status status = argv_split(&command, "scontrol show hostnames");
    if (status == FTCT_OK && child_start(&scontrol, &command, environ) == FTCT_OK) {
        child_end(&scontrol, seconds);
        if (!scontrol.overdue && scontrol.status == 0)
            status = child_output(&scontrol, &text);
        child_close(&scontrol);
    }
    if (status == FTCT_OK && text)
        status = argv_split(names, text);
    free(text);
    argv_clear(&command);
    return status;
}
