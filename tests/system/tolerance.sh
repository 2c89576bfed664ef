# shellcheck shell=bash
# --tolerance: what it reaches, what that costs, and what stops it.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
plugins=$top_builddir/tests/system/.libs
plane=(--dim 2 --truncation 3 --combinations 4 --tolerance 1e-3)

# meets ARGUMENT...: through the library, round by round.
meets() {
    echo "true_error $*"
    on 1 "$top_builddir/tests/system/true_error" "$@" >out.json
    holds '.error_estimate <= .tolerance and .true_error < 1.5 * .tolerance and .true_error > 0.2 * .tolerance'
}

echo "== it refines the axes that matter, and shortens the step"
meets --solver "$plugins/ripple_solver.so" --dim 4 --truncation 2 --param amplitudes=1,0.001,0.5,0 --tolerance 5e-3
holds '.lmax[0] >= 6 and .lmax[1] == 4 and .lmax[2] >= 6 and .lmax[3] == 4 and .schemes_tried > 1'
meets --solver "$plugins/diffusing_solver.so" --boundary zero --dim 2 --truncation 2 --end-time 0.0005 \
    --steps 4 --tolerance 2e-3
holds '.error_of_step <= 0.4 * .tolerance'
meets "${plane[@]}" --steps 8
estimate=$(figure error_estimate) grids=$(figure grids)
IFS=, read -r finest _ < <(jq -r '.lmax | join(",")' out.json)

echo "== on several ranks, with the series of the last scheme, which can be used again"
run 3 "${plane[@]}" --series s.csv --write-scheme scheme.json
near error_estimate "$estimate" 1e-9
error=$(figure error_l1)
[[ $(wc -l <s.csv) == 5 ]] || fail "the series is $(cat s.csv)"
run 1 --scheme scheme.json --combinations 4
near error_l1 "$error" 1e-9

echo "== a lost grid is computed again only if it is needed"
run 1 "${plane[@]}" --lose={1,2,3,4}:"$finest,3" --lose 2:3,3
holds '.tolerance_met == 1 and .dropped > 0 and .resubmitted > 0'

echo "== checkpoints"
run 1 "${plane[@]}" --checkpoint saved
rm saved/checkpoint-000004.h5
run 2 "${plane[@]}" --resume saved --checkpoint saved
holds ".resumed_after == 3 and .grids == $grids"
near error_estimate "$estimate" 1e-9
run 1 "${plane[@]}" --resume saved --tolerance 5e-4
holds '.error_estimate < 5e-4'

echo "== a limit keeps the result"
ends 1 'raise --lmax or --level' "$FTCT" run --json "${plane[@]}" --level 9 --output capped.h5
mv out.txt out.json
holds '.tolerance_met == 0 and .lmax == [6, 6] and .error_estimate > 1e-3'
near error_estimate "$("$FTCT" eval capped.h5 --json | jq .error_estimate)" 0
ends 1 'does not fit in memory' "$FTCT" run --dim 2 --tolerance 1e-30
grep -q '^tolerance 1e-30 NOT met' out.txt || fail "$(cat out.txt)"

echo "== what cannot go with it"
refused 'does not go with --scheme' run --tolerance 1e-3 --scheme scheme.json
refused 'does not go with --extrapolate' run --dim 2 --tolerance 1e-3 --extrapolate 2
refused 'needs the error estimate' run "${plane[@]}" --estimate-points 0
refused 'too little of the tolerance' run "${plane[@]}" --start capped.h5 --end-time 0.5
refused 'three levels' run "${plane[@]}" --level 7
refused 'itself parallel' run "${plane[@]}" --solver "$plugins/parallel_solver.so"

echo "== ranks die while the step is tried out, and in the first round of the last scheme"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"
dying=("${killing[@]}" --lmin '3,3' --tolerance 0.05 --recovery resubmit)
run 1 "${dying[@]}" --output whole.h5
holds '.schemes_tried > 1'
fate round2 1 kill
fate fine1 any kill
launch -n 3 -- run --json "${dying[@]}" --output survived.h5
holds '.ranks_lost == 2 and .tolerance_met == 1'
same_values whole.h5 survived.h5
