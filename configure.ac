AC_PREREQ([2.69])
AC_INIT([ftct], [1.1.0])
AC_CONFIG_SRCDIR([include/ftct.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing (Debian and Ubuntu: pkg-config)])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AC_ARG_ENABLE([debug], [AS_HELP_STRING([--enable-debug], [check invariants, and abort if one fails])])
AC_ARG_WITH([zfp], [AS_HELP_STRING([--without-zfp], [leave out compression (default: if found)])])

# Programs
AC_ARG_VAR([MPICC], [MPI's C compiler: the default for CC, and the source of MPI's flags])
AC_ARG_VAR([MPIEXEC], [MPI's launcher, with any arguments, for the tests and for ftct launch])
AS_CASE([$CC], [mpi* | */mpi*cc*], [: "${MPICC=$CC}"])
AC_CHECK_PROGS([MPICC], [mpicc mpiicx mpiicc])
FTCT_SIBLING_LAUNCHER
AC_CHECK_PROGS([MPIEXEC], [mpiexec mpirun srun])
: "${CC=$MPICC}" "${CFLAGS=-O3 -g}"
AC_PROG_CC
FTCT_PROG_FC
AM_PROG_AR
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [FTCT_MISSING([pkg-config], [pkg-config])])
AS_IF([test -z "$MPIEXEC"], [FTCT_MISSING([mpiexec, or MPIEXEC set to it], [mpi-default-bin])])
ftct_launcher=$(AS_ECHO(["$MPIEXEC"]) | sed 's/[["\\]]/\\&/g')
AC_DEFINE_UNQUOTED([FTCT_MPIEXEC], ["$ftct_launcher"], [The default MPI launcher.])

# The compiler
AC_DEFINE([_GNU_SOURCE], [1], [POSIX and GNU functions.])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])
AS_IF([test "$enable_debug" = yes], [AC_DEFINE([FTCT_DEBUG], [1], [ASSERT checks its condition.])])
AC_OPENMP
FTCT_LINKS([$OPENMP_CFLAGS], [], [omp.h], [omp_get_max_threads], [],
           [FTCT_MISSING([a compiler with OpenMP], [gcc, or libomp-dev for clang])])
FTCT_X86_KERNELS
AS_IF([test $ftct_x86_kernels = yes], [AC_DEFINE([HAVE_X86_KERNELS], [1], [AVX kernels are built.])])
AM_CONDITIONAL([X86_KERNELS], [test $ftct_x86_kernels = yes])

# Distributions build with -O2, at which the kernels' loops are neither unrolled nor vectorised.
for ftct_flag in $CFLAGS; do
    AS_CASE([$ftct_flag], [-O2], [KERNEL_CFLAGS=-O3], [-O*], [KERNEL_CFLAGS=])
done
AC_SUBST([KERNEL_CFLAGS])

# Libraries
AC_SEARCH_LIBS([exp], [m])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([pthread_create], [pthread])
FTCT_MPI
FTCT_LIBRARY([STARPU], [starpumpi-1.4 starpumpi-1.3], [], [starpu_mpi.h], [starpu_mpi_init_conf],
             [FTCT_MISSING([StarPU 1.4 or 1.3, with MPI], [libstarpu-dev])])
FTCT_LIBRARY([HWLOC], [hwloc], [-lhwloc], [hwloc.h], [hwloc_topology_init],
             [FTCT_MISSING([hwloc], [libhwloc-dev])])
FTCT_LIBRARY([GLPK], [], [-lglpk], [glpk.h], [glp_intopt], [FTCT_MISSING([GLPK], [libglpk-dev])])
FTCT_LIBRARY([JANSSON], [jansson], [-ljansson], [jansson.h], [json_loadb],
             [FTCT_MISSING([Jansson], [libjansson-dev])])
FTCT_LIBRARY([INIH], [inih], [-linih], [ini.h], [ini_parse_stream],
             [FTCT_MISSING([inih], [libinih-dev])])

# An HDF5 that its own configure script built has no pkg-config file, only a compiler wrapper.
AC_ARG_VAR([HDF5_ROOT], [prefix of an HDF5 without a pkg-config file (default: that of h5cc)])
AC_PATH_PROGS([H5CC], [h5cc h5pcc])
ftct_hdf5=${HDF5_ROOT:-${H5CC%/bin/*}}
AS_IF([test "$ftct_hdf5" = /usr], [ftct_hdf5=])
AS_IF([test -z "$HDF5_ROOT"], [ftct_hdf5_modules="hdf5 hdf5-serial hdf5-openmpi hdf5-mpich"])
FTCT_LIBRARY([HDF5], [$ftct_hdf5_modules], [${ftct_hdf5:+-L$ftct_hdf5/lib} -lhdf5], [hdf5.h],
             [H5Fopen], [FTCT_MISSING([HDF5], [libhdf5-dev])], [${ftct_hdf5:+-I$ftct_hdf5/include}])

ftct_zfp=no
AS_IF([test "$with_zfp" != no], [
    ftct_zfp=yes
    FTCT_LIBRARY([ZFP], [], [-lzfp], [zfp.h], [zfp_compress], [ftct_zfp=no])])
AS_IF([test $ftct_zfp = yes], [AC_DEFINE([HAVE_ZFP], [1], [zfp is present.])],
      [test "$with_zfp" = yes], [FTCT_MISSING([zfp], [libzfp-dev])])
AM_CONDITIONAL([HAVE_ZFP], [test $ftct_zfp = yes])

AC_SUBST([DEPENDENCY_CFLAGS],
         ["$MPI_CFLAGS $HWLOC_CFLAGS $GLPK_CFLAGS $JANSSON_CFLAGS $INIH_CFLAGS $HDF5_CFLAGS $ZFP_CFLAGS"])
DEPENDENCY_LIBS="$HWLOC_LIBS $GLPK_LIBS $JANSSON_LIBS $INIH_LIBS $HDF5_LIBS $ZFP_LIBS $MPI_LIBS"

# What was found outside the system's directories must be found again at run time.
for ftct_flag in $STARPU_LIBS $DEPENDENCY_LIBS; do
    case $ftct_flag in
    -L/usr/lib* | -L/lib*) ;;
    -L/*) DEPENDENCY_LIBS="$DEPENDENCY_LIBS -R${ftct_flag#-L}" ;;
    esac
done
AC_SUBST([DEPENDENCY_LIBS])
AS_IF([test -z "$ftct_missing"], [FTCT_ONE_MPI])

# Bindings
FTCT_FORTRAN
FTCT_PYTHON

# For `make check` alone
FTCT_LIBRARY([CUNIT], [cunit], [-lcunit], [CUnit/Basic.h], [CU_basic_run_tests],
             [MISSING_FOR_TESTS=" libcunit1-dev"])
AC_CHECK_PROGS([JQ], [jq])
AS_IF([test -z "$JQ"], [MISSING_FOR_TESTS="$MISSING_FOR_TESTS jq"])
AC_SUBST([MISSING_FOR_TESTS])
AM_CONDITIONAL([CAN_TEST], [test -z "$MISSING_FOR_TESTS"])

AS_IF([test -n "$ftct_missing"], [AC_MSG_ERROR([these are missing:$ftct_missing
./bootstrap installs them on Debian and Ubuntu. For a copy of your own, add its lib/pkgconfig to
PKG_CONFIG_PATH; config.log has the failed commands.])])

AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AS_IF([test -n "$MISSING_FOR_TESTS"], [AC_MSG_WARN([make check needs the packages$MISSING_FOR_TESTS])])
AC_MSG_NOTICE([ftct $VERSION will be built with
  compiler      $CC $CFLAGS
  launcher      $MPIEXEC
  StarPU        $STARPU_LIBS
  AVX kernels   $ftct_x86_kernels
  zfp           $ftct_zfp
  Fortran       $ftct_fortran
  Python        $ftct_python
  prefix        $prefix])
