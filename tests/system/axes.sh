#!/usr/bin/env bash
# Axes that are zero at both ends, and passive axes of any size, against known answers.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

plugins=$top_builddir/tests/system/.libs
diffusing=(--solver "$plugins/diffusing_solver.so")
printf '%s\n' 0.3,0.41,0.77 0.01,0.99,0.5 0,0.5,0.5 0.5,0.5,1 >points.csv

values_of() {
    "$FTCT" eval "$1" --points points.csv | tail -n +2 | cut -d, -f4- | tr , '\n' | jq -sc .
}

# agree LIST LIST TOLERANCE
agree() {
    [[ $(jq -n "[$1, $2] | transpose | length > 0 and all(.[0] - .[1] | fabs < $3)") == true ]] ||
        fail "$1 and $2 differ by $3 or more"
}

# Zero faces give what closed faces that hold zeros give, from fewer points.
problem=("${diffusing[@]}" --lmin '1,2,2' --lmax '4,5,5' --dt 2e-4 --steps 20 --lose '1:2,3,3')
run 1 "${problem[@]}" --boundary closed,periodic,closed --output closed.h5
closed=$(<out.json)
run 1 "${problem[@]}" --boundary zero,periodic,zero --output zero.h5
holds ".points < $(jq .points <<<"$closed") and .faults == 1"
for key in error_max mass_initial mass_final; do
    near $key "$(jq .$key <<<"$closed")" 1e-11
done
agree "$(values_of zero.h5)" "$(values_of closed.h5)" 1e-13
points=$(figure points)
"$FTCT" scheme --json "${problem[@]}" --boundary 0,1,0 >out.json
holds ".points == $points"

# One grid decays by the eigenvalue of its own difference operator: 6 points make 7 cells, and 5.
run 1 "${diffusing[@]}" --dim 3 --boundary zero,closed,zero --resolution 6,6,1 --dt 1e-3 --steps 10
holds '.grids == 1 and .points == 36'
cells='[7, 5, 2]' pi='(1 | atan * 4)'
near mass_initial "$cells | map(1 / . / ($pi / 2 / . | tan)) | .[0] * .[1] * .[2]" 1e-13
near mass_final ".mass_initial * pow(1 - ($cells | map(4e-3 * pow(. * ($pi / 2 / . | sin); 2)) | add); 10)" 1e-13

# In every basis the mass is the same however the grids are cut, and whatever is written and resumed.
mixed=("${diffusing[@]}" --lmin '2,0,2' --lmax '5,0,5' --boundary 'zero,periodic,zero' --fields 2
    --passive-axes x2 --resolution 37 --dt 1e-4 --steps 12 --combinations 3)
for basis in hat biorthogonal fullweighting; do
    run 1 "${mixed[@]}" --basis $basis --output whole.h5 --checkpoint $basis
    holds '.error_l1 < 0.03'
    whole=$(<out.json)
    run 2 "${mixed[@]}" --basis $basis --output cut.h5 --max-slab-points 600
    near error_l1 "$(jq .error_l1 <<<"$whole")" 1e-10
    near mass_final "$(jq .mass_final <<<"$whole")" 1e-12
    agree "$(values_of cut.h5)" "$(values_of whole.h5)" 1e-12
done
rm "$(find fullweighting -name '*.h5' | sort | tail -n 1)"
run 1 "${mixed[@]}" --basis fullweighting --resume fullweighting
near error_l1 "$(jq .error_l1 <<<"$whole")" 1e-10
refused 'the resolution of axis 2: 37 there, 36 here' run "${mixed[@]}" --resume hat --resolution 36
refused 'the boundary of axis 1: zero there, closed here' run "${mixed[@]}" --resume hat --boundary 2,1,0

# A stored file of format version 2 opens. Its values are those of the exact solution at these nodes.
stored=$top_srcdir/tests/data/solution-version-2.h5
"$FTCT" eval "$stored" --json >out.json
holds '[.axes[] | .boundary, .resolution] == ["zero", null, "periodic", 3, "zero", null]'
printf '%s\n' 0.25,0,0.25 0.5,0.3333333333333333,0.125 1,0.2,0.3 >points.csv
agree "$(values_of "$stored")" "[1.5, 1.5 * ($pi / 8 | sin), 0]" 1e-14

# At a Courant number of 1, both built-in solvers shift the values exactly, and zero flows in.
for words in 'upwind --dim 2 --boundary closed,zero --resolution 5,15 --velocity 0,-1' \
    'lax-wendroff --dim 1 --boundary zero --resolution 15'; do
    read -ra flags <<<"$words"
    run 1 --solver "${flags[@]}" --initial gaussian --dt 0.0625 --steps 6
    holds '.error_max < 1e-14 and .mass_final > 0.3 * .mass_initial and .mass_final < 0.8 * .mass_initial'
done
run 1 --dim 2 --truncation 3 --level 9 --boundary zero,periodic
error=$(figure error_l1)
run 2 --dim 2 --truncation 3 --level 9 --boundary zero,periodic --max-slab-points 100
near error_l1 "$error" 1e-10

# A solver that has not said that it handles such axes never sees them.
refused 'does not handle x2, which is zero' run --solver "$plugins/failing_solver.so" --dim 2 \
    --level 8 --boundary periodic,zero
refused 'does not handle x1, whose points' run --solver "$plugins/failing_solver.so" --dim 2 \
    --level 8 --resolution 7,0
