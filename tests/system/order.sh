#!/usr/bin/env bash
# Bases of order 4 and 6, and extrapolation, converge as they should, and work with cuts, losses and
# files.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

printf '%s\n' 0.3,0.41 0.013,0.99 0.57,0.77 0.905,0.131 0.7,0.2 >points.csv

# The sum of the errors at those points, of a file that holds the initial sines.
error_between_nodes() {
    "$FTCT" eval "$1" --points points.csv | awk -F, '
        NR > 1 { pi = atan2(0, -1); sum += sqrt(($3 - sin(4 * pi * $1) * sin(2 * pi * $2)) ^ 2) }
        END { printf "%.17g\n", sum }'
}

# A lost grid leaves the error of the prediction at its own nodes. It falls 2^order-fold a level.
# Between the nodes the error depends on where a point lies in its cell, so it gets more slack.
for order in 4 6; do
    at_nodes=() between=()
    for level in 5 7; do
        top=$((level + 2))
        run 1 --order $order --end-time 0 --lmin $level,$level --lmax $top,$top \
            --lose 1:$top,$level --output sines.h5
        at_nodes+=("$(figure error_max)") between+=("$(error_between_nodes sines.h5)")
    done
    holds "(${at_nodes[0]} / ${at_nodes[1]} | log2) / 2 - $order | fabs < 0.1"
    holds "(${between[0]} / ${between[1]} | log2) / 2 - $order | fabs < 0.6"
done

# Cuts change nothing, on any kind of axis, down to levels with fewer nodes than the stencil.
diffusing=(--solver "$top_builddir/tests/system/.libs/diffusing_solver.so" --lmin '1,1' --lmax '6,6'
    --dt 2e-5 --steps 6 --combinations 3 --lose '2:4,3')
same_when_cut() {
    run 1 "${diffusing[@]}" "${@:2}"
    cp out.json whole.json
    run "$1" "${diffusing[@]}" "${@:2}" --max-slab-points 30
    holds '.slabs > .grids and .dropped == 1'
    for key in error_l1 mass_final; do
        holds "(.$key - $(jq .$key whole.json) | fabs) < 1e-13"
    done
}
same_when_cut 2 --order 6 --boundary zero,closed
same_when_cut 1 --order 4 --boundary closed,zero --basis fullweighting
same_when_cut 1 --order 6 --boundary periodic --basis biorthogonal

# So do the boxes of a solver that is itself parallel.
parallel=(--solver "$top_builddir/tests/system/.libs/parallel_solver.so" --end-time 0.004 --steps 4
    --lmin '2,2,2' --lmax '4,4,4' --lose '1:3,3,2' --order 4)
run 1 "${parallel[@]}" --param boxes=none
error=$(figure error_l1)
run 3 "${parallel[@]}" --ranks-per-grid 3 --param boxes=bricks
near error_l1 "$error" 1e-11

plane=(--dim 2 --level 9 --truncation 2 --initial gaussian --lose '1:4,5')
for basis in biorthogonal fullweighting; do
    run 1 "${plane[@]}" --order 6 --basis $basis
    near mass_final .mass_initial 1e-13
done
refused 'use --basis fullweighting or hat, or --order 2' run "${diffusing[@]}" --order 4 \
    --basis biorthogonal --boundary periodic,zero
refused 'choose one of 2, 4' run --order 3

# A checkpoint knows its order.
run 1 "${plane[@]}" --order 4 --checkpoint saved
error=$(figure error_l1)
refused 'the order: 4 there, 2 here' run "${plane[@]}" --resume saved
rm "$(find saved -name '*.h5' | sort | tail -n 1)"
run 1 "${plane[@]}" --order 4 --resume saved
near error_l1 "$error" 1e-12

# A run that starts from such a file goes on as the first would have, and one of another order
# begins with the same function.
run 1 "${plane[@]:0:8}" --order 4 --start saved/checkpoint-000001.h5 --combinations 1
near error_l1 "$error" 1e-12
run 1 --start sines.h5 --steps 0 --lmin 6,6 --lmax 8,8 --order 4 --output again.h5
holds "$(error_between_nodes again.h5) < 1e-4"

# A stored file of order 4 opens.
stored=$top_srcdir/tests/data/solution-order-4.h5
"$FTCT" eval "$stored" --json >out.json
holds ".order == 4 and $(error_between_nodes "$stored") < 0.02"

# The coefficients of extrapolation, which leaves a passive axis alone.
"$FTCT" scheme --json --lmin 3,2,4 --lmax 3,2,4 --passive-axes x2 --extrapolate 2 >out.json
holds '[.grids[] | .level + [.coeff * 9 | round]] == [[4,2,5,16], [3,2,5,-4], [4,2,4,-4], [3,2,4,1]]'

# converges SOLVER ITS-ORDER: twice the resolution gains two orders more from Lax-Wendroff, whose
# error has only even powers, and one more from upwind.
converges() {
    local errors=() level
    for level in 5 6; do
        run 1 --solver "$1" --extrapolate "$2" --lmin $level,$level --lmax $((level + 1)),$((level + 1)) \
            --end-time 0.02 --steps $((4 ** (level - 2)))
        errors+=("$(figure error_l1)")
    done
    holds ".combinations == 1 and ((${errors[0]} / ${errors[1]} | log2) - 2 * $2 | fabs < 0.2)"
}
converges lax-wendroff 2
converges upwind 1

# The paper's problem, where lost grids are computed again and cost nothing in accuracy.
run 1 --extrapolate 2 --level 14 --steps 256 --lose 1:5,5,7 --lose 1:4,4,4
holds '.resubmitted == 2 and .dropped == 0 and .notes == []'
near error_l1 1.214e-4 1e-3

run 1 --extrapolate 2 --dim 2 --level 9 --checkpoint extrapolated
holds '.notes[0] | test("errors in space only")'
refused 'the extrapolation: 2 there, 1 here' run --extrapolate 1 --dim 2 --level 9 --resume extrapolated
refused 'with the finer grids of --extrapolate, level 29' scheme --dim 1 --level 28 --extrapolate 2
