# The Fortran module, as installed: a plugin, a program, and both kinds of communicator.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
[[ -n $FC ]] || skip "configure found no Fortran compiler"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install
sources=$top_srcdir/tests/bindings

[[ $(ldd "$prefix/lib/libftct.so") != *fortran* ]] || fail "libftct depends on Fortran"

# fortran ARGUMENT...
fortran() {
    # shellcheck disable=SC2046,SC2086 # lists of words
    $FC $FC_STRICT_FLAGS -fPIC "$@" $(pkg-config --cflags --libs ftct-fortran)
}

fortran -c "$sources/heat.f90" "$sources/checks.f90"
fortran -shared -o heat.so heat.o
run 1 --solver ./heat.so
holds '.solver == "fortran heat" and .error_max < 1e-3'
error=$(figure error_l1)
run 1 --solver ./heat.so --max-slab-points 200
holds '.slabs > .grids'
near error_l1 "$error" 1e-9

refused 'rank 4 cannot hold a field of 2 axes' run --solver ./heat.so --param mishap=rank
refused 'the grid has 2 fields; name one' run --solver ./heat.so --param mishap=unnamed
refused 'there is no field 0' run --solver ./heat.so --param mishap=field
ends 1 ': 100%s broken' "$FTCT" run --solver ./heat.so --param mishap=message

fortran -o api "$sources/api.f90" heat.o checks.o
on 1 ./api

printf 'use mpi_f08\nend\n' >probe.f90
$FC -c probe.f90 || skip "all else works, but $FC has no module mpi_f08"
fortran -o communicators "$sources/communicators.f90" heat.o checks.o
on 2 ./communicators
