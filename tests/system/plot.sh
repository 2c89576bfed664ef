#!/usr/bin/env bash
# --plot, on `ftct run` and on `ftct eval`.
# shellcheck source=tests/system/lib.sh
. "${top_srcdir:?}/tests/system/lib.sh"

mkdir empty
ends 2 'cannot run gnuplot' env PATH="$PWD/empty" "$FTCT" run --plot u.svg
command -v gnuplot >/dev/null || skip "gnuplot is not installed"

# shows FILE TEXT
shows() {
    grep -qF -- "$2" "$1" || fail "$1 does not show '$2'"
}

# At time 0 the sines vanish on x3 = 0, 0.5 and 1, and peak on 0.25 and 0.75.
sines=(--dim 3 --level 9 --truncation 2 --end-time 0)
name=$'it\'s `touch c` "a".svg'
run 2 "${sines[@]}" --output u.h5 --plot "$name"
grep -qE 'x3 = 0\.[27]5<' "$name" || fail "the default slice misses the peak"
shows "$name" 'error of u'
(($(wc -c <"$name") < 300000)) || fail "the picture is large"

"$FTCT" eval u.h5 --slice x1=0.125,x3=0.25 --plot line.svg
shows line.svg 't = 0, x1 = 0.125, x3 = 0.25'
shows line.svg 'error of u'
"$FTCT" eval u.h5 --slice x1=0.125,x3=0.25 --plot line.png
[[ $(head -c 4 line.png | tail -c 3) == PNG ]] || fail "line.png is no PNG"

"$FTCT" eval u.h5 --integrate x2 --derivative x1 --plot density.svg
shows density.svg 'integral of d/dx1 u over x2'
shows density.svg '>x3<'
! grep -q 'error of' density.svg || fail "an integral is held against the exact values"

# Beyond three axes, a scheme is drawn as a bar for each kind of grid in each layer.
"$FTCT" scheme --dim 6 --level 18 --truncation 2 --lose 2,2,2,2,2,8 --plot six.svg >/dev/null
shows six.svg '>461 grids: +1<'
shows six.svg '>grid 2,2,2,2,2,8<'

"$FTCT" study --dim 2 --level 5 --truncation 2 --faults none,exponential:1e9 --runs 1 \
    --plot study.svg >/dev/null 2>&1
ticks=$(grep -A 2 'text-anchor="middle"' study.svg | grep -oE '> ?[0-9.]+<' | tr -d '<> ' | xargs)
[[ $ticks == '0 1' ]] || fail "faults are counted as $ticks"

# A file never loads the plugin that it names.
read -ra compiler <<<"$CC"
"${compiler[@]}" -shared -fPIC -I"$top_srcdir/include" -o ramp.so \
    "$top_srcdir/tests/system/ramp_plugin.c"
run 1 --solver ./ramp.so --lmin 1,1,1 --lmax 2,2,2 --output ramp.h5
"$FTCT" eval ramp.h5 --slice ':,0,0' --plot flat.svg 2>err.txt
[[ ! -s err.txt ]] || fail "eval printed: $(cat err.txt)"
shows flat.svg 'solution u2'
! grep -q 'error of' flat.svg || fail "an error is drawn without an exact solution"
ends 0 'the ramp is loaded' "$FTCT" eval ramp.h5 --slice '1,:,1' --solver ./ramp.so --plot ramp.svg
shows ramp.svg 'error of u2'

refused 'ends in .svg or .png' run --plot u.pdf
refused 'No such file' run --plot missing/u.svg
refused 'add --plot' run --slice x3=0
refused 'no slice of 3 axes' run "${sines[@]}" --plot u.svg --slice x4=0
[[ -z $(find . -maxdepth 1 -name '*.partial' -o -name c -o -name u.svg) ]] || fail "files were left"
