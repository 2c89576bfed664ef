# The two promises: what was written against release 1.0.0 still works, and what it stored opens.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/interface.sh"
old=$top_srcdir/tests/data/release-1.0.0
library=$top_builddir/.libs

# keeps LIST COMMAND...: the command still prints every line of the release's list.
keeps() {
    "${@:2}" >now.txt
    LC_ALL=C comm -23 "$old/$1" now.txt >gone.txt
    [[ -s $old/$1 && ! -s gone.txt ]] || fail "these lines of $1 are gone: $(cat gone.txt)"
}

# has_released_values FILE: the last column is that of the release's points.csv, to rounding.
has_released_values() {
    paste -d, "$old/points.csv" "$1" |
        awk -F, 'NR > 1 && NF == 8 && ($4 - $8) ^ 2 < 1e-28 { good++ } END { exit good != 5 }' ||
        fail "the values have changed: $(cat "$1")"
}

echo "== symbols, flags and JSON keys"
[[ $(readelf -d "$library/libftct.so") == *'[libftct.so.0]'* ]] || fail "the soname has changed"
keeps symbols.txt list_symbols "$library/libftct.so"
keeps flags.txt list_flags
keeps json_keys.txt list_json_keys

echo "== types and constants: C accepts a second declaration only if it is the same"
{
    echo '#include <ftct_mpi.h>'
    cat "$old"/include/ftct_mpi.h "$old"/include/ftct/*.h | sed -nE \
        -e '/^(FTCT_API|typedef [^{]*$)/{ :more; /;/!{ N; b more }; p }' \
        -e 's/^ +(FTCT_[A-Z_]+) = ([0-9]+).*/_Static_assert(\1 == \2, "\1");/p' \
        -e 's/^#define (FTCT_MAX_[A-Z_]+) ([0-9]+).*/_Static_assert(\1 == \2, "\1");/p'
} >both.c
(($(grep -c '^FTCT_API' both.c) > $(wc -l <"$old/symbols.txt"))) || fail "the headers were misread"
$MPICC -std=c11 -fsyntax-only -I"$top_srcdir/include" both.c

echo "== a plugin and a program, compiled against the release's headers"
# shellcheck disable=SC2086 # lists of words
build() { $CC $SANITIZER_FLAGS -I"$old/include" "$@" -L"$library" -Wl,-rpath,"$library" -lftct -lm; }
build -shared -fPIC -o heat.so "$old/heat.c"
build -o heat_rounds "$old"/{heat,heat_rounds,main}.c
on 1 ./heat_rounds --lmin 2,2 --lmax 5,5 --combinations 4 | diff "$old/heat_rounds.txt" -

echo "== a checkpoint resumes to the release's answer"
mkdir saved
cp "$old/checkpoint-000003.h5" saved
run 1 --solver ./heat.so --param kappa=0.05 --lmin 2,2 --lmax 5,5 --combinations 4 \
    --basis biorthogonal --resume saved
holds '.resumed_after == 3'
for key in error_l1 error_max mass_final; do
    near "$key" "$(jq ".$key" "$old/heat.json")" 1e-10
done

echo "== a solution says what it said, and has its values"
"$FTCT" eval "$old/solution.h5" --json >out.json
holds ". as \$now | $(cat "$old/solution.json") |
    [paths(type | IN(\"array\", \"object\") | not) as \$at | getpath(\$at) == (\$now | getpath(\$at))] | all"
"$FTCT" eval "$old/solution.h5" --points "$old/points.csv" >values.csv
has_released_values values.csv

echo "== what eval wrote is read, and is what it writes today"
"$FTCT" eval "$old/solution.h5" --points "$old/points.h5" --dataset points >values.csv
has_released_values values.csv
command -v h5dump || skip "all else holds, but there is no h5dump to compare eval's files"
"$FTCT" eval "$old/solution.h5" --points "$old/points.csv" --output points.h5
"$FTCT" eval "$old/solution.h5" --level 3,2,2 --output full_grid.h5
for dataset in points.h5:{points,values} full_grid.h5:{x1,x2,x3,u}; do
    for age in old new; do
        file=${dataset%:*}
        [[ $age == new ]] || file=$old/$file
        h5dump -d "${dataset#*:}" -A 0 -m %.12f "$file" | sed '1d; s/-\(0\.0*\b\)/\1/g' >$age.txt
    done
    diff old.txt new.txt || fail "$dataset has changed"
done
