#!/usr/bin/env bash
# A silently corrupted grid is computed again, whatever else the run does, and a clean one is not.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=tests/system/survival.sh
source "$top_srcdir/tests/system/survival.sh"
plugins=$top_builddir/tests/system/.libs

# heals RANKS FLIPS ARGUMENT...: the flips, parted by spaces, ruin the answer without the check.
# With it they are all confirmed, and the answer is the clean one.
heals() {
    local flips=() flip clean greatest
    for flip in $2; do flips+=(--corrupt "$flip"); done
    run 1 "${@:3}"
    holds '.suspected == 0'
    clean=$(figure error_l1) greatest=$(figure error_max)
    run 1 "${@:3}" "${flips[@]}" --check off
    holds ".suspected == 0 and .error_max > 2 * $greatest"
    run "$1" "${@:3}" "${flips[@]}"
    near error_l1 "$clean" 1e-9
    holds '[.failures[] | select(.cause == "corrupt" and .dropped == false)] | length ==
        '$((${#flips[@]} / 2))
}

# Upwind takes means, so even the largest number cannot overflow in it.
plane=(--solver upwind --dim 2 --level 9 --truncation 2)
heals 1 '1:4,5:62 1:4,4:62 2:7,2:62' "${plane[@]}" --output healed.h5
holds '.suspected == 3 and .faults == 3 and .resubmitted == 3 and .replay == []'
holds '.notes | all(contains("corrupted") | not)'
"$FTCT" eval healed.h5 --json >out.json
holds '.faults | map(.cause) == ["corrupt", "corrupt", "corrupt"]'
heals 3 2:3,6:62 "${plane[@]}" --max-slab-points 100 --lose 2:5,4 --lose 2:3,3
heals 1 1:5,3:62 "${plane[@]}" --recovery restart --order 4 --basis fullweighting
heals 2 1:5,4:62 "${plane[@]}" --partial-combinations 2
heals 1 1:5,5:62 "${plane[@]}" --extrapolate 1

echo '== a small flip shows in the finest surpluses, long before it changes the size of the values'
heals 1 1:7,7:51 --dim 2 --level 14 --truncation 5 --steps 1 --end-time 1e-3

echo '== nodes that miss a symmetric solution are no reason for suspicion'
run 1 --solver sleep --level 9 --truncation 1 --steps 2
holds '.suspected == 0'
heals 1 1:7,7:51 --dim 2 --level 14 --truncation 5 --steps 1 --end-time 1e-3 --max-slab-points 4000

echo '== the bit that flips does not depend on the cuts'
run 1 "${plane[@]}" --corrupt 1:4,5:62 --check off --seed 5
error=$(figure error_l1)
run 2 "${plane[@]}" --corrupt 1:4,5:62 --check off --seed 5 --max-slab-points 100
near error_l1 "$error" 1e-9

echo '== nor is a solution that jumps: these sines have 300 values of the wrong sign'
read -ra signs < <(printf -- '--corrupt 1:6,6:63 %.0s' {1..300} && echo)
run 1 --lmin 6,6 --lmax 6,6 --steps 0 "${signs[@]}" --output rough.h5
holds '.error_max > 1.5'
run 1 --start rough.h5 --dim 2 --level 10 --truncation 3 --combinations 8
holds '.suspected == 0'

echo '== a corrupted grid that outlives the death of a rank is caught in the next job'
run 1 "${killing[@]}"
mv out.json whole.json
read -ra flips < <("$FTCT" scheme "${killing[@]}" --json |
    jq -r '[.grids[:3][].level | "--corrupt 2:\(join(",")):61", "--corrupt 2:\(join(",")):62"] | join(" ")')
fate round2 1 kill
launch -n 2 -- run --json "${killing[@]}" "${flips[@]}" --recovery resubmit
holds '.ranks_lost == 1 and .suspected > 0'
same_answer whole.json

echo '== a solver that is itself parallel'
parallel=(--solver "$plugins/parallel_solver.so" --end-time 0.004 --lmin '2,2,2' --lmax '4,4,4' --steps 4)
run 1 "${parallel[@]}" --param boxes=none
error=$(figure error_l1)
run 2 "${parallel[@]}" --ranks-per-grid 2 --param array=own --corrupt 1:3,3,2:61
near error_l1 "$error" 1e-12
holds '.suspected == 1'

echo '== a solver that repeats its values is accepted, and one that never does is not'
failing=(--solver "$plugins/failing_solver.so" --dim 2 --level 9 --truncation 2 --steps 8 --param 'grid=4,5')
run 1 "${failing[@]}" --param trouble=spike --fields 9
holds '.suspected == 1 and .faults == 1 and .error_max < 10'
repeating=("${failing[@]}" --param trouble=spike --param times=1000 --combinations 1)
run 1 "${repeating[@]}" --checkpoint saved
run 1 "${repeating[@]}" --resume saved
holds '.suspected == 1 and .faults == 0 and .error_max > 1e29'
holds '.notes | any(startswith("grid 4,5 looked corrupted, but the solver repeated"))'
ends 1 'grid 4,5 failed 3 times in round 1 (last: it looked corrupted' \
    "$FTCT" run "${failing[@]}" --param trouble=spikes --param times=100 --max-tries 3

echo '== a grid that overflows is computed again, and is lost only if it does so twice'
run 1 "${failing[@]}" --param trouble=overflow
holds '.suspected == 1 and .dropped == 0 and (.failures | map(.cause)) == ["corrupt"]'
run 1 "${failing[@]}" --param trouble=overflow --param times=2
holds '.suspected == 1 and .dropped == 1 and (.failures | map(.cause)) == ["not finite"]'

refused 'a bit from 0 to 63' run --corrupt 1:5,4,9:64
refused 'write ROUND:LEVELS:BIT' run --corrupt 1:5,4,9
refused 'it has 2 levels; give 3' run --corrupt 1:5,4:3
refused '--corrupt names 1,1,1, which is no grid' run --corrupt 1:1,1,1:3
refused '--corrupt for grid 5,4,9 names no round' run --corrupt 3:5,4,9:3
