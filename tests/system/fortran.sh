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

# The module has every function of the C API, but for launches, plans, predictions, crash handlers,
# schedulers (StarPU takes those in C), the plugin's own entry, and those that stand behind
# ftct_fail and ftct_run_create_on.
public_functions "$prefix/include" | grep -vE '^ftct_(launch|plan|prediction|task)_' |
    grep -vxE 'ftct_(solver_activity|plugin|fail_text|run_create_on_fortran)' |
    sed 's/^/use ftct, only: /; $ a end' >complete.f90
grep -q ftct_grid_values complete.f90 || fail "the headers were misread"
fortran -c complete.f90 || fail "the module lacks a function of the C API"

# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```fortran$/,/^```$/{/^```/!p}' "$top_srcdir/docs/fortran.md" >drift.f90
sed "s|^mpifort |$FC |" "$top_srcdir/docs/fortran.md" >fortran.md
follow_tutorial fortran.md
[[ -s drift.h5 ]] || fail "the solver of the docs gave no solution"

fortran -c "$sources/heat.f90" "$sources/checks.f90"
fortran -shared -o heat.so heat.o
run 1 --solver ./heat.so --series series.csv --param kappa=0.125
[[ $(head -n 1 series.csv) == *,kappa,cost* && $(tail -n 1 series.csv) == *,0.125,1024* ]] ||
    fail "the scalars are not in $(cat series.csv)"
holds '.solver == "fortran heat" and .error_max < 1e-3'
error=$(figure error_l1)
run 1 --solver ./heat.so --param kappa=0.125 --max-slab-points 200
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

fortran -shared -o own_array.so "$sources/own_array.f90"
own_array=(--solver ./own_array.so --lmin '2,2' --lmax '4,4' --steps 4)
run 2 "${own_array[@]}" --fields 3 --ranks-per-grid 2
holds '.error_max < 1e-13 and .steps_taken > 20'
refused 'the array has 2 axes and 3 fields, and the grid 2 and 1' run "${own_array[@]}"
