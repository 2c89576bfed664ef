# A solver's bug is named, and never ends the program with status 0.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
buggy=(--solver "$top_builddir/tests/system/.libs/buggy_solver.so")
ulimit -c 0
ulimit -Ss 8192 || true # where the hard limit is lower, that will do

# The statuses that a shell gives these signals.
aborted=134 segfault=139

# bug STATUS WORDS BUG CALLBACK ARGUMENT...
bug() {
    ends "$1" "$2" on 1 "$FTCT" run "${buggy[@]}" --param "bug=$3" --param "in=$4" "${@:5}"
}

# shared_object FILE COMPILER ARGUMENT...
shared_object() {
    $2 -shared -fPIC -o "$1" -I"$top_srcdir/include" "${@:3}" -L"$top_builddir/.libs" -lftct -lm
}

echo "== a plugin's own advance, y0 and step win over the C library's"
run 1 "${buggy[@]}"
holds '.error_max == 0 and .mass_final == 0.25'

echo "== so do those of a library that it uses, and of a Fortran module"
shared_object libbuggy.so "$CC" -fopenmp -D_GNU_SOURCE -Dftct_plugin=define_buggy -Wl,-z,relro,-z,now \
    "$top_srcdir/tests/system/buggy_solver.c"
cat >glue.c <<'END'
#include <ftct.h>
ftct_advance_fn advance;
ftct_status define_buggy(ftct_options *options, ftct_solver *solver);
ftct_status ftct_plugin(ftct_options *options, ftct_solver *solver)
{
    FTCT_TRY(define_buggy(options, solver));
    ftct_solver_set_advance(solver, advance);
    return FTCT_OK;
}
END
shared_object glue.so "$CC" glue.c -L. -lbuggy -Wl,-rpath,"$PWD"
run 1 --solver ./glue.so
holds '.error_max == 0'
if command -v gfortran; then
    cat >stop.f90 <<'END'
integer(c_int) function advance() bind(C)
    use iso_c_binding
    print '(a)', 'last words'
    stop
end function
END
    shared_object stop.so gfortran stop.f90 glue.c -L. -lbuggy -Wl,-rpath,"$PWD"
    ends 1 'exit(0) or STOP ended the program' on 1 "$FTCT" run --solver ./stop.so --cores 1
    grep -q 'last words' out.txt || fail "what the solver printed is lost"
fi

echo "== crashes and exits outside the rounds"
bug $segfault 'segmentation fault in the callback ftct_plugin of the solver buggy;' crash ftct_plugin
bug $aborted 'an abort in the callback cost of the solver buggy, on grid ' abort cost
bug 1 'exit(0) or STOP ended the program in the callback destroy' exit destroy
bug $segfault 'in the callback exact of the solver buggy, on grid ' crash exact
bug 1 '_exit(0) ended the program in the callback advance' quick-exit advance
bug 1 'in the callback release of the solver buggy, on grid ' exit release
bug $aborted 'in the callback setup of the solver buggy, on grid ' abort setup

echo "== in a round, on a worker, its team and a thread of the solver's own"
place='the callback advance of the solver buggy, on grid 4,3 in round 2'
bug $segfault "segmentation fault in $place" crash advance
bug $segfault "stack overflow in $place" overflow advance
bug $segfault "on another thread, during $place" thread-crash advance --cores 1
if (($(nproc) > 1)); then
    bug $segfault "stack overflow in the OpenMP team of $place" team-overflow advance --team-size 2
fi
bug 1 'exit(0) or STOP ended the program in the callback advance' exit advance --param everywhere=1
grep -q 'last words' out.txt || fail "what the solver printed is lost"

echo "== under MPI's launcher, and under ftct launch, which gives up on a bug that repeats"
for name in crash exit; do
    ! on 2 "$FTCT" run "${buggy[@]}" --param bug=$name 2>err.txt || fail "status 0 after a $name"
    grep -F "in $place" err.txt || fail "the $name is not named: $(cat err.txt)"
done
ends 1 'giving up' on 1 "$FTCT" launch -n 1 --tries 2 -- run "${buggy[@]}" --param bug=exit
grep -F "in $place" err.txt || fail "the exit is not named: $(cat err.txt)"

echo "== --guard names an overrun by one value, and changes no answer"
for array in "grid:the grid's values" 'scratch:its scratch'; do
    for end in 'before:before the start' 'after:past the end'; do
        where="${end#*:} of ${array#*:}" name=${end%:*}-${array%:*}
        bug 1 "in advance in round 2, it wrote 1 value $where" "write-$name" advance --guard on
        bug 1 "failed on grid 4,3: in advance in round 2, it read $where" "read-$name" advance --guard on
    done
done
for solver in lax-wendroff upwind; do
    run 1 "${small[@]}" --solver $solver --max-slab-points 2000
    error=$(figure error_l1)
    run 1 "${small[@]}" --solver $solver --max-slab-points 2000 --guard on
    near error_l1 "$error" 1e-12
done

echo "== a callback that hangs is reported while it runs, from any rank, and noted afterwards"
rm err.txt
run 2 "${buggy[@]}" --param bug=hang &
until grep -qs 'advance of the solver buggy has run for .* on grid 4,3 in round 2' err.txt; do
    kill -0 $! || fail "the run has ended without a word: $(cat err.txt)"
    sleep 0.1
done
touch go-on
wait $!
holds '.notes | any(test("advance of the solver buggy ran for .* on grid 4,3 in round 2"))'
