/* Prints the latency in seconds and the bandwidth in bytes a second between two ranks. */
#include <mpi.h>
#include <stdio.h>

enum { LONG_MESSAGE = 1 << 21, BUFFERS = 8 };

/* The seconds of one way. Messages take the buffers in turn, so that they do not stay in cache. */
static double one_way(int rank, int bytes, int trips)
{
    static char buffers[BUFFERS][LONG_MESSAGE];
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    for (int way = 0; way < 2 * trips; way++) {
        char *buffer = buffers[way % BUFFERS];
        if (way % 2 == rank)
            MPI_Send(buffer, bytes, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD);
        else
            MPI_Recv(buffer, bytes, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    return (MPI_Wtime() - start) / (2 * trips);
}

int main(int argc, char **argv)
{
    int rank = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    (void)one_way(rank, LONG_MESSAGE, BUFFERS / 2); /* touches the memory, and opens TCP's window */
    const double latency = one_way(rank, 8, 50);
    const double long_way = one_way(rank, LONG_MESSAGE, BUFFERS);

    /* A long message is announced and answered before it leaves. */
    if (rank == 0)
        printf("%g %g\n", latency, LONG_MESSAGE / (long_way - 3 * latency));
    return MPI_Finalize();
}
