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

echo "== crashes and exits outside the rounds"
bug $segfault 'segmentation fault in the callback ftct_plugin of the solver buggy;' crash ftct_plugin
bug $aborted 'an abort in the callback cost of the solver buggy, on grid ' abort cost
bug 1 'exit(0) or STOP ended the program in the callback destroy' exit destroy
