AC_INIT([ftct], [1.0.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability])
AM_SILENT_RULES([yes])
: "${CC=${MPICC-mpicc}}" "${CFLAGS=-O3 -g}"
AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
AC_OPENMP
AC_DEFINE([_GNU_SOURCE], [1], [POSIX and GNU functions.])
AC_CHECK_PROGS([MPIEXEC], [mpiexec mpirun])
PKG_CHECK_MODULES([STARPU], [starpumpi-1.3])
PKG_CHECK_MODULES([DEPENDENCY], [hwloc hdf5 jansson inih])
PKG_CHECK_MODULES([CUNIT], [cunit])
DEPENDENCY_LIBS="$DEPENDENCY_LIBS -lglpk -lzfp -ldl -lm"
AC_DEFINE([HAVE_ZFP], [1], [zfp is present.])
AS_CASE([$host_cpu], [x86_64], [AC_DEFINE([HAVE_X86_KERNELS], [1], [AVX kernels are built.])])
AM_CONDITIONAL([X86_KERNELS], [test "$host_cpu" = x86_64])
AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
