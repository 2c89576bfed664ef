/* Linked with --wrap, this kills one rank at a parallel transform, where the others wait for it.
 * The rank that removes the file "fate" is the one. */
#include <signal.h>
#include <unistd.h>

enum { FATAL_TRANSFORM = 30 };

// NOLINTBEGIN: the linker sets these names
void __real_fftw_mpi_execute_dft(void *plan, void *in, void *out);
void __wrap_fftw_mpi_execute_dft(void *plan, void *in, void *out);

void __wrap_fftw_mpi_execute_dft(void *plan, void *in, void *out)
{
    static int transforms;
    if (++transforms == FATAL_TRANSFORM && unlink("fate") == 0)
        (void)raise(SIGKILL);
    __real_fftw_mpi_execute_dft(plan, in, out);
}
// NOLINTEND
