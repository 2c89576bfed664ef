# FTCT_PROG_FC
# Sets FC, if there is one. It must come before LT_INIT.
AC_DEFUN([FTCT_PROG_FC], [
    AC_ARG_WITH([fortran],
                [AS_HELP_STRING([--without-fortran], [leave out the module (default: if found)])])
    AS_IF([test "$with_fortran" = no], [FC=no])
    # The one that is named and placed as MPICC is comes first, since another may be another MPI's.
    # MPI may have brought mpifort without the compiler behind it.
    ftct_sibling=$(AS_ECHO(["$MPICC"]) | sed -n 's/ .*//; s,mpicc\([[^/]]*\)$,mpifort\1,p')
    for ftct_candidate in $ftct_sibling mpifort mpif90 mpiifx gfortran ifx ifort flang; do
        AS_IF([test -z "$FC" && $ftct_candidate --version >&AS_MESSAGE_LOG_FD 2>&1],
              [FC=$ftct_candidate])
    done
    : "${FC:=no}"
    AC_PROG_FC])

# FTCT_FORTRAN
# Sets ftct_fortran to FC if that can build the Fortran module, or to no.
AC_DEFUN([FTCT_FORTRAN], [
    AC_LANG_PUSH([Fortran])
    AC_MSG_CHECKING([for Fortran 2008])
    ftct_extension=$ac_ext ac_ext=f90
    AC_LINK_IFELSE([AC_LANG_PROGRAM([], [[
        use, intrinsic :: iso_c_binding
        real(c_double), pointer, contiguous :: u(:, :, :, :, :, :, :, :, :, :, :, :, :)
        class(*), pointer :: state
        allocate (state, source=1)]])], [ftct_fortran=$FC], [ftct_fortran=no])
    ac_ext=$ftct_extension
    AC_MSG_RESULT([$ftct_fortran])
    AC_LANG_POP([Fortran])

    # Callbacks run on several threads, so their local arrays must not be static.
    AS_IF([test "$ac_cv_fc_compiler_gnu" = yes], [
        FC_THREAD_FLAGS=-frecursive
        FC_STRICT_FLAGS="-std=f2008 -Wall -Wextra -Wpedantic -Wimplicit-interface -Wimplicit-procedure"
        FC_STRICT_FLAGS="$FC_STRICT_FLAGS $WERROR"
    ], [AS_CASE([$FC], [*ifx* | *ifort*], [FC_THREAD_FLAGS=-recursive])])
    AC_SUBST([FC_THREAD_FLAGS])
    AC_SUBST([FC_STRICT_FLAGS])
    AS_IF([test "$ftct_fortran$with_fortran" = noyes],
          [FTCT_MISSING([a Fortran 2008 compiler], [gfortran])])
    AM_CONDITIONAL([HAVE_FORTRAN], [test "$ftct_fortran" != no])])

# FTCT_PYTHON
# Sets ftct_python to the first Python on PATH that has NumPy, or to no, and pythondir to where the
# package goes: a directory under the prefix that this Python searches, if there is one.
AC_DEFUN([FTCT_PYTHON], [
    AC_ARG_WITH([python],
                [AS_HELP_STRING([--without-python], [leave out the package (default: if found)])])
    AC_ARG_VAR([PYTHON], [a Python 3.9 or later, with NumPy 1.21 or later])
    AC_MSG_CHECKING([for Python with NumPy])
    ftct_probe='import sys; from numpy.typing import NDArray; sys.exit(sys.version_info < (3, 9))'
    ftct_python=no
    AS_IF([test "$with_python" != no], [
        AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3 python], [
            AS_IF(["$ac_path_PYTHON" -c "$ftct_probe" 2>&AS_MESSAGE_LOG_FD],
                  [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])], [:])
        AS_IF([test -n "$ac_cv_path_PYTHON" &&
               "$ac_cv_path_PYTHON" -c "$ftct_probe" 2>&AS_MESSAGE_LOG_FD],
              [ftct_python=$ac_cv_path_PYTHON])])
    AC_MSG_RESULT([$ftct_python])
    AS_IF([test "$ftct_python" != no], [
        PYTHON=$ftct_python
        ftct_prefix=$prefix
        AS_IF([test "$prefix" = NONE], [ftct_prefix=$ac_default_prefix])
        pythondir='${prefix}'/$("$PYTHON" -c ['if True:
            import os, site, sys
            places = [os.path.relpath(place, sys.argv[1]) for place in site.getsitepackages()]
            places.append("lib/python%d.%d/site-packages" % sys.version_info[:2])
            print(next(place for place in places if place.startswith("lib")))'] "$ftct_prefix")
    ], [
        PYTHON=
        AS_IF([test "$with_python" = yes], [FTCT_MISSING([Python with NumPy], [python3-numpy])])])
    AC_SUBST([pythondir])
    AM_CONDITIONAL([HAVE_PYTHON], [test -n "$PYTHON"])])
