#!/bin/bash
# The solver that sleeps. A sleep may overrun on a busy machine, so times have only lower bounds.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"

model=(--solver sleep --dim 2 --level 7 --truncation 2 --recovery resubmit --param update-time=5e-7)

run 1 "${model[@]}" --cores 1 --boundary periodic,zero --domain -1:2
holds '.modelled and .error_max < 1e-14 and (.notes[0] | contains("is a model"))'
holds '.seconds.solve >= 5e-7 * .updates'

# The lower bound. On one core it is all the work, and the longest chain is two rounds of one grid.
holds '.seconds | .lower_bound == .work_per_core and .work_per_core >= .solve + .combine'
holds '.seconds | .critical_path >= 5e-7 * 64 * 124 and .critical_path < .work_per_core - 5e-7 * 64 * 300'
near time_over_bound '.seconds.wall / .seconds.lower_bound' 1e-9

run 1 "${model[@]}" --cores 1 --param skew-share=1 --param noise=0.25
holds '.seconds.solve >= 4 * 0.75 * 5e-7 * .updates'

run 2 --solver sleep --lmin 4,4 --lmax 4,4 --steps 8 --param update-time=1e-5 --param halo=1 \
    --param slow-ranks=1 --param slow-factor=9 --max-slab-points 128 --rebalance off --trace trace.json
holds '.slabs == 2 and .error_max < 1e-14'
holds '.seconds | .lower_bound == .critical_path and .critical_path >= 9 * 1e-5 * 8 * 128'
jq -e '[.traceEvents[] | select(.cat == "block" and .pid == 1).dur] | add >= 9 * 10 * 8 * 128' \
    trace.json || fail "rank 1 was not slow"

"$FTCT" run "${model[@]}" --steps 2 >summary.txt
grep -q '^time .*, modelled' summary.txt || fail "the summary hides the model"
! grep -q 'updates/s' summary.txt || fail "the summary claims a speed"

refused 'from 0 to 1' run "${model[@]}" --param skew-share=25
refused 'slow-ranks' run "${model[@]}" --param slow-ranks=-1
