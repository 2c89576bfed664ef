#!/usr/bin/env bash
# The built-in solvers' problems, steps and refusals. Their kernels have unit tests.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

grid=(--lmin '4,5' --lmax '4,5')

# At a Courant number of 1, both schemes move the values by exactly one point a step.
for solver in lax-wendroff upwind; do
    run 1 --lmin 5 --lmax 5 --solver "$solver" --initial gaussian --velocity -1 --steps 8
    holds '.error_max < 1e-14'
done

# Another box, with the velocity scaled to it, is the same problem, for each field.
run 1 "${grid[@]}" --velocity 1,-0.5
error=$(figure error_l1)
holds '.steps == 16 and .error_l1 > 1e-4'
run 1 "${grid[@]}" --velocity 4,-4 --domain -1:3,2:10 --fields 2
near error_l1 "$error" 1e-9

run 1 "${grid[@]}" --velocity 0,0
holds '.error_max < 1e-14'

refused 'axis 2 is closed' run "${grid[@]}" --boundary periodic,closed
refused 'use sines or gaussian' run "${grid[@]}" --initial square
