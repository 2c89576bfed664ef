#!/usr/bin/env bash
# A solver that is itself parallel, under errors, deaths and every policy.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
problem=(--solver "$top_builddir/tests/system/.libs/parallel_solver.so" --end-time 0.004
    --lmin '2,2,2' --lmax '4,4,4' --steps 4 --checkpoint-interval 0)
run 1 "${problem[@]}" --param boxes=none
error=$(figure error_l1)

echo '== an error on one rank ends all, even those that wait for it inside the solver'
ends 1 'on cue' on 4 "$FTCT" run "${problem[@]}" --ranks-per-grid 2 --param trouble=error --param rank=3
for how in 'on 4' "on 1 $FTCT launch -n 4 --"; do
    rm trouble-happened
    read -ra starter <<<"$how"
    ends 1 'rank 1 of grid' "${starter[@]}" "$FTCT" run "${problem[@]}" --ranks-per-grid 2 \
        --param trouble=error-early --param rank=3
done

echo '== a death under each policy, in each round, with groups of equal and unequal sizes'
for policy in recombine resubmit restart; do
    for case in '0 0 --ranks-per-grid=2' '2 0.002 --ranks-per-grid=4' '1 0.002 --ranks-per-grid=2'; do
        read -r rank from groups <<<"$case"
        rm trouble-happened
        on 1 "$FTCT" launch -n 4 -- run --json "${problem[@]}" "$groups" --recovery $policy \
            --param boxes=bricks --param array=own --param trouble=kill --param "rank=$rank" \
            --param "from=$from" >out.json
        holds '.ranks_lost == 1'
        found=$(figure error_l1)
        mapfile -t replay < <(jq -r '.replay[] | "--lose=" + .' out.json)
        [[ $policy == recombine ]] || near error_l1 "$error" 1e-12
        run 1 "${problem[@]}" --param boxes=none --recovery $policy "${replay[@]}"
        near error_l1 "$found" 1e-12
    done
done
flat=("${problem[@]}" --lmax '4,4,2' --recovery resubmit)
run 1 "${flat[@]}" --param boxes=none
flat_error=$(figure error_l1)
for rank in 0 1 3 4; do
    rm trouble-happened
    on 1 "$FTCT" launch -n 5 -- run --json "${flat[@]}" --param most=4 --param trouble=kill \
        --param "rank=$rank" >out.json
    holds '.ranks_lost == 1'
    near error_l1 "$flat_error" 1e-12
done

echo '== a checkpoint resumes on other groups'
run 4 "${problem[@]}" --ranks-per-grid 2 --param boxes=bricks --checkpoint saved
rm -r saved/checkpoint-000002*
run 3 "${problem[@]}" --ranks-per-grid 3 --param boxes=bricks --resume saved
near error_l1 "$error" 1e-12
holds '.resumed_after == 1'

echo '== random faults strike one rank of a grid, and its replay gives the same answer'
run 4 "${problem[@]}" --ranks-per-grid 2 --faults exponential:0.003 --max-tries 10000
holds '.faults > 0'
found=$(figure error_l1)
mapfile -t replay < <(jq -r '.replay[] | "--lose=" + .' out.json)
run 1 "${problem[@]}" --param boxes=none "${replay[@]}"
near error_l1 "$found" 1e-12
