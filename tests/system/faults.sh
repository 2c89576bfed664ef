#!/usr/bin/env bash
# Grids that fail, for every cause and under every policy.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
fault_free=0.07673209366
all_updates=$((56832 * 64))

run 1 "${small[@]}" --lose 1:4,4,4 --block-steps 8 --scheduler eager
near error_l1 0.0864556148 1e-6
holds '.faults == 1 and .dropped == 1 and .resubmitted == 0 and .replay == ["1:4,4,4"]'
holds ".bound_factor > 1 and .updates == $all_updates - 4096 * 28"
holds '.notes[0] | startswith("accuracy fell: 1 lost grid") and contains("--recovery resubmit")'
"$FTCT" run "${small[@]}" --lose 1:4,4,4 >summary.txt
grep -q '^note  *accuracy fell' summary.txt || fail "the summary lacks the note: $(cat summary.txt)"
run 2 "${small[@]}" --lose 2:3,3,5 --scheduler dmda
near error_l1 0.08350993579 1e-6
run 3 "${small[@]}" --lose 1:3,3,4 --scheduler prio
near error_l1 $fault_free 1e-6
holds ".dropped == 0 and .resubmitted == 1 and .updates == $all_updates + 1024 * 16"
holds '.notes | all(startswith("accuracy fell") | not)'

# The advice of that note gives the error of a run without faults.
run 1 "${small[@]}" --lose 1:4,4,4 --recovery resubmit
near error_l1 $fault_free 1e-6
holds '.notes == []'

# These compute no spare grids, and lose nothing.
plane=(--dim 2 --level 9 --truncation 2 --steps 64)
run 1 "${plane[@]}"
plane_error=$(figure error_l1)
for policy in resubmit restart; do
    run 2 "${plane[@]}" --recovery $policy --lose 2:4,5 --lose 2:4,4 --lose 1:7,2
    near error_l1 "$plane_error" 1e-12
    holds '.grids == 11 and .faults == 3 and .dropped == 0 and .bound_factor == 1'
done
holds '.updates > 1.8 * .points * .steps'
run 1 "${plane[@]}" --lose 1:4,5 --max-bound-factor 1
near error_l1 "$plane_error" 1e-12
holds '.resubmitted == 1'

# Random faults strike retries too, and their replay gives the same answer.
for extra in --drop-layers=2 --drop-layers=all --max-bound-factor=1.002; do
    run 1 "${small[@]}" --combinations 16 --faults weibull:0.00005:0.7 --max-tries 100000 $extra
    holds '.faults > 0 and .faults == .dropped + .resubmitted'
    error=$(figure error_l1)
    mapfile -t replay < <(jq -r '.replay[] | "--lose=" + .' out.json)
    run 2 "${small[@]}" --combinations 16 "${replay[@]}" $extra
    near error_l1 "$error" 1e-10
done
ends 1 'failed 3 times in round 1' "$FTCT" run "${small[@]}" --faults exponential:1e-12 \
    --max-tries 3

# A solver's own failures take the same path, and its states are all released.
failing=(--solver "$top_builddir/tests/system/.libs/failing_solver.so" "${plane[@]}" --param log=log)
run 1 "${failing[@]}" --lose 1:4,5
lost_error=$(figure error_l1)
for trouble in recoverable=solver setup=solver 'nan=not finite'; do
    run 1 "${failing[@]}" --param "trouble=${trouble%=*}" --param grid=4,5
    near error_l1 "$lost_error" 1e-12
    holds ".replay == [\"1:4,5\"] and .failures[0].cause == \"${trouble#*=}\""
done
run 1 "${failing[@]}" --param trouble=nan --param grid=3,3 --param times=4 --trace trace.json
holds '.faults == 4 and .resubmitted == 4'
[[ $(jq '[.traceEvents[] | select(.args.failed)] | length' trace.json) == 4 ]] || fail trace
[[ $(jq '[.traceEvents[].args.attempt] | max' trace.json) == 5 ]] || fail "retries in the trace"

ends 1 'grid 3,3 failed 20 times in round 1 (last: in no mood)' on 3 "$FTCT" run "${failing[@]}" \
    --param trouble=recoverable --param grid=3,3 --param times=1000
ends 1 'failed on grid 4,5 slab' on 3 "$FTCT" run "${failing[@]}" --param trouble=fatal \
    --param grid=4,5 --max-slab-points 128
[[ $(grep '^states' log | grep -cv ': 0 0$') == 0 ]] || fail "states were not released: $(cat log)"

refused 'no grid of this run' run "${small[@]}" --lose 1:9,9,9
refused 'no round of this run' run "${small[@]}" --lose 3:4,4,4
refused 'no round of this run' run "${small[@]}" --lose 4,4,4
