#!/usr/bin/env bash
# Solvers that are themselves parallel, keep their own arrays, are not thread-safe or adapt their step.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
solver=(--solver "$top_builddir/tests/system/.libs/parallel_solver.so" --end-time 0.004)
problem=("${solver[@]}" --lmin '2,2,2' --lmax '4,4,4' --steps 4)

# The reference knows nothing of MPI.
run 1 "${problem[@]}" --param boxes=none
error=$(figure error_l1)
holds '.error_l1 < 0.01 and .bytes_copied == 0'
run 1 "${problem[@]}" --param boxes=none --lose 2:3,3,2 --basis biorthogonal
lost_error=$(figure error_l1)

echo '== any boxes, in any array, give that answer'
run 1 "${problem[@]}" --param array=own
near error_l1 "$error" 1e-12
holds '.bytes_copied == 5 * 16 * .points and .seconds.copy > 0'
run 4 "${problem[@]}" --ranks-per-grid 4 --recovery restart --lose 1:2,3,3
near error_l1 "$error" 1e-12
holds '.slabs == 4 * .grids'
run 3 "${problem[@]}" --ranks-per-grid 3 --param boxes=bricks --param array=own --block-steps 1 \
    --lose 2:3,3,2 --basis biorthogonal
near error_l1 "$lost_error" 1e-12

echo '== a failure on a rank without points reaches the others'
run 2 "${problem[@]}" --ranks-per-grid 2 --param boxes=lopsided --param array=own --basis biorthogonal \
    --param trouble=fail --param grid=3,3,2 --param from=0.002
near error_l1 "$lost_error" 1e-12
holds '.replay == ["2:3,3,2"] and .failures[0].cause == "solver"'

echo '== larger grids take more ranks where the solver allows'
pair=("${solver[@]}" --lmin '2,2,2' --lmax '4,4,2' --steps 4 --recovery resubmit)
run 1 "${pair[@]}" --param boxes=none
pair_error=$(figure error_l1)
run 5 "${pair[@]}" --param boxes=uneven --param most=8
near error_l1 "$pair_error" 1e-12
holds '.grids == 5 and .slabs == 8'

echo '== a start file and a series, with a rank that has no points'
run 1 "${problem[@]}" --param boxes=none --snapshots 'u-%d.h5' --series whole.csv --probe 0.3,0.6,0.1
run 2 "${problem[@]}" --ranks-per-grid 2 --param boxes=lopsided --param array=own --start u-1.h5 \
    --steps 2 --combinations 1 --series half.csv --probe 0.3,0.6,0.1
near error_l1 "$error" 1e-12
holds "[$(tail -n 1 whole.csv)] as \$a | [$(tail -n 1 half.csv)] as \$b |
    (\$a[-1] - \$b[-1] | fabs) < 1e-12 and (\$a[-3] - \$b[-3] | fabs) < 1e-12"

echo '== bad descriptions are refused on every rank'
ends 2 'overlap in' on 2 "$FTCT" run "${problem[@]}" --ranks-per-grid 2 --param boxes=overlap
ends 2 'leaves a gap of' "$FTCT" run "${problem[@]}" --param boxes=gap
ends 2 'does not fit axis 1' "$FTCT" run "${problem[@]}" --param boxes=outside
ends 2 'values of its array overlap' "$FTCT" run "${problem[@]}" --param boxes=none --param array=overlapping
refused '3 ranks cannot form groups of 2' scheme "${problem[@]}" --ranks 3 --ranks-per-grid 2
refused 'or give --ranks-per-grid 1' run "${problem[@]}" --ranks-per-grid 2
refused 'lax-wendroff is not' run --ranks-per-grid 2
refused 'cannot cut its grids' run "${problem[@]}" --max-slab-points 10
refused 'needs whole grids' run "${problem[@]}" --param most=2 --partial-combinations 1

echo '== a solver that is not thread-safe gets one call at a time'
HWLOC_SYNTHETIC='package:1 core:4 pu:1' OMP_WAIT_POLICY=passive \
    run 1 "${problem[@]}" --param boxes=none --param alone=1 --team-size 1
near error_l1 "$error" 1e-12

echo '== all grids take the shortest step that any asks for'
run 2 "${solver[@]}" --lmin 2,2,2 --lmax 4,4,4 --ranks-per-grid 2 --param adapt=0.002
near error_l1 "$error" 1e-12
holds '.steps_taken == 4'
run 1 "${problem[@]}" --param boxes=none --param adapt=0.001 --param from=0.002
holds '.steps_taken == 2 + 4 and .updates == 6 * .points and .time == 0.004'
ends 1 'asks for a step of -1' "$FTCT" run "${problem[@]}" --param boxes=none --param adapt=-1 --param from=1

echo '== a rank killed inside a collective call costs only its own group its work'
rm trouble-happened
on 1 "$FTCT" launch -n 4 -- run --json "${problem[@]}" --ranks-per-grid 2 --recovery resubmit \
    --checkpoint-interval 0 --param boxes=uneven --param trouble=kill --param rank=3 --param from=0.002 >out.json
near error_l1 "$error" 1e-12
holds '.ranks_lost == 1 and .ranks == 3 and .resumed_after == 1 and (.notes[0] | contains("stay idle"))'
holds '.faults > 0 and .faults < .grids and .updates < 1.1 * .points * .steps'
