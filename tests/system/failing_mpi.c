/* Preloaded into a rank, this makes MPI misbehave as real ones do.
 *
 * MPI_Init_thread writes the level that it was asked for to the file "thread-level", and takes
 * SIGUSR1 for itself. The first rank to find a file "hang-in-init" or "hang-in-finalize" removes it
 * and hangs there; with ".always" after the name, every rank does. If FAILS_WITHOUT names a file
 * that exists at the start, pending transfers fail once it has gone, as if their peer had died. */
#include <dlfcn.h>
#include <mpi.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

static const char *fails_without;
static MPI_Comm sending_on;
static bool has_sent;

static void hang_on_cue(const char *cue)
{
    char always[64];
    (void)snprintf(always, sizeof always, "%s.always", cue);
    if (unlink(cue) == 0 || access(always, F_OK) == 0)
        for (;;)
            (void)pause();
}

EXPORTED int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
    FILE *file = fopen("thread-level", "w");
    if (!file || fputs(required == MPI_THREAD_MULTIPLE ? "multiple" : "less", file) < 0 ||
        fclose(file) != 0)
        abort();
    const char *path = getenv("FAILS_WITHOUT");
    fails_without = path && access(path, F_OK) == 0 ? path : NULL;
    hang_on_cue("hang-in-init");
    const int result = PMPI_Init_thread(argc, argv, required, provided);
    return signal(SIGUSR1, SIG_IGN) == SIG_ERR ? MPI_ERR_OTHER : result;
}

EXPORTED int MPI_Finalize(void)
{
    hang_on_cue("hang-in-finalize");
    return PMPI_Finalize();
}

EXPORTED int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag,
                       MPI_Comm comm, MPI_Request *request)
{
    sending_on = comm;
    has_sent = true;
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

/* The program has an MPI_Test of its own, which calls this. */
EXPORTED int PMPI_Test(MPI_Request *request, int *flag, MPI_Status *status)
{
    static int (*test)(MPI_Request *, int *, MPI_Status *);
    if (!test) {
        const void *symbol = dlsym(RTLD_NEXT, "PMPI_Test");
        memcpy(&test, &symbol, sizeof test);
    }
    if (!fails_without || !has_sent || access(fails_without, F_OK) == 0)
        return test(request, flag, status);
    (void)PMPI_Comm_call_errhandler(sending_on, MPI_ERR_OTHER);
    return MPI_ERR_OTHER;
}
