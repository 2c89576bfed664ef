# FTCT_MISSING(WHAT, DEBIAN-PACKAGES)
# Notes something that the build needs, so that one run of configure names all that is missing.
AC_DEFUN([FTCT_MISSING], [ftct_missing="$ftct_missing
  $1 (Debian and Ubuntu: $2)"])

# FTCT_LINKS(CFLAGS, LIBS, HEADER, FUNCTION, IF-SO, IF-NOT)
AC_DEFUN([FTCT_LINKS], [
    ftct_cppflags=$CPPFLAGS ftct_libs=$LIBS
    CPPFLAGS="$CPPFLAGS $1" LIBS="$2 $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$3>]],
                                    [[void (*volatile f)(void) = (void (*)(void))$4; f();]])],
                   [ftct_links=yes], [ftct_links=no])
    CPPFLAGS=$ftct_cppflags LIBS=$ftct_libs
    AS_IF([test $ftct_links = yes], [$5], [$6])])

# FTCT_LIBRARY(NAME, MODULES, PLAIN-LIBS, HEADER, FUNCTION, IF-MISSING, [PLAIN-CFLAGS])
# Sets NAME_CFLAGS and NAME_LIBS: to the user's, or to those of the first pkg-config module that
# exists, or to the plain ones. The header must then compile, and the function link.
AC_DEFUN([FTCT_LIBRARY], [
    AC_ARG_VAR([$1_CFLAGS], [compiler flags for $4, overriding pkg-config])
    AC_ARG_VAR([$1_LIBS], [linker flags for $5, overriding pkg-config])
    AC_MSG_CHECKING([for $4 and $5])
    ftct_module=
    for ftct_candidate in m4_default([$2], [$ftct_module]); do
        PKG_CHECK_EXISTS([$ftct_candidate], [ftct_module=$ftct_candidate; break])
    done
    AS_IF([test -n "$ftct_module"], [
        : "${$1_CFLAGS=$($PKG_CONFIG --cflags $ftct_module)}"
        : "${$1_LIBS=$($PKG_CONFIG --libs $ftct_module)}"
    ], [: "${$1_CFLAGS=$7}" "${$1_LIBS=$3}"])
    FTCT_LINKS([$$1_CFLAGS $MPI_CFLAGS], [$$1_LIBS $MPI_LIBS], [$4], [$5],
               [AC_MSG_RESULT([${ftct_module:-yes}])],
               [AC_MSG_RESULT([no]); $1_CFLAGS= $1_LIBS=; $6])])

# FTCT_MPI
# Sets MPI_CFLAGS and MPI_LIBS to what MPICC adds to a command, so that any CC can build with them.
AC_DEFUN([FTCT_MPI], [
    AC_MSG_CHECKING([for mpi.h and MPI_Init_thread])
    for ftct_flag in $($MPICC -show 2>/dev/null | tr -d '"'); do
        AS_CASE([$ftct_flag],
                [-I* | -D*], [MPI_CFLAGS="$MPI_CFLAGS $ftct_flag"],
                [-L* | -l* | -Wl,* | -pthread], [MPI_LIBS="$MPI_LIBS $ftct_flag"])
    done
    AS_IF([test "$CC" = "$MPICC"], [MPI_LIBS=])
    FTCT_LINKS([$MPI_CFLAGS], [$MPI_LIBS], [mpi.h], [MPI_Init_thread], [AC_MSG_RESULT([yes])], [
        AC_MSG_RESULT([no])
        FTCT_MISSING([MPI, or MPICC set to its compiler], [mpi-default-dev])])
    AC_SUBST([MPI_CFLAGS])
    AC_SUBST([MPI_LIBS])])

# FTCT_SIBLING_LAUNCHER
# Unless MPIEXEC is set, looks for the launcher that is named and placed as MPICC is: mpiexec.mpich
# for mpicc.mpich, or /opt/mpi/bin/mpiexec for /opt/mpi/bin/mpicc.
AC_DEFUN([FTCT_SIBLING_LAUNCHER], [
    for ftct_launcher in mpiexec mpirun; do
        ftct_sibling=$(AS_ECHO(["$MPICC"]) |
            sed -n "s/ .*//; s,mpii*c[[cx]]\\([[^/]]*\\)\$,$ftct_launcher\\1,p")
        AS_IF([test -z "$MPIEXEC" && command -v "$ftct_sibling" >/dev/null], [MPIEXEC=$ftct_sibling])
    done])

# FTCT_ONE_MPI
# A program that loads two MPIs links, and then crashes. This finds it where ldd can.
AC_DEFUN([FTCT_ONE_MPI], [
    AC_MSG_CHECKING([that StarPU and HDF5 use no other MPI])
    ftct_cppflags=$CPPFLAGS ftct_libs=$LIBS ftct_mpis=
    CPPFLAGS="$CPPFLAGS $STARPU_CFLAGS $HDF5_CFLAGS $MPI_CFLAGS"
    LIBS="$STARPU_LIBS $HDF5_LIBS $MPI_LIBS $LIBS"
    ftct_path=$(printf '%s\n' $LIBS | sed -n 's/^-L//p' | tr '\n' :)$LD_LIBRARY_PATH
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <hdf5.h>
                                      #include <starpu_mpi.h>]],
                                    [[starpu_mpi_shutdown(); return H5open() + MPI_Finalize();]])],
                   [ftct_mpis=$(LD_LIBRARY_PATH=$ftct_path ldd ./conftest$EXEEXT 2>/dev/null |
                        awk '$[]1 ~ /^libmpi(ch)?\.so/ { printf "%s%s", n++ ? " and " : "", $[]1 }')])
    CPPFLAGS=$ftct_cppflags LIBS=$ftct_libs
    AS_CASE([$ftct_mpis], [*" and "*], [
        AC_MSG_RESULT([no])
        AC_MSG_ERROR([a program would load both $ftct_mpis.
Set MPICC to the MPI that StarPU and HDF5 were built with, or add the lib/pkgconfig of ones that
were built with $MPICC to PKG_CONFIG_PATH.])], [AC_MSG_RESULT([yes])])])

# FTCT_X86_KERNELS
# Sets ftct_x86_kernels to yes if the compiler can build the AVX kernels, whatever this CPU has.
AC_DEFUN([FTCT_X86_KERNELS], [
    AC_MSG_CHECKING([whether $CC builds for AVX2 and AVX-512])
    ftct_cflags=$CFLAGS
    CFLAGS="$CFLAGS -mavx2 -mfma -mavx512f"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <immintrin.h>
                                      volatile __m512d v;]],
                                    [[v = _mm512_fmadd_pd(v, v, v);
                                      return __builtin_cpu_supports("avx512f");]])],
                   [ftct_x86_kernels=yes], [ftct_x86_kernels=no])
    CFLAGS=$ftct_cflags
    AC_MSG_RESULT([$ftct_x86_kernels])])
