#!/usr/bin/env bash
# How busy 8 ranks are in a single round of the solver that sleeps, with and without borrowing. Any
# machine will do that is otherwise idle.
#
#     benchmarks/balance.sh build/ftct
set -euo pipefail
ftct=${1:?give the path of ftct}
export OMPI_MCA_rmaps_base_oversubscribe=1
model=(--solver sleep --dim 4 --level 12 --truncation 1 --steps 64 --combinations 1 --cores 1
    --param update-time=2e-7)

# row TITLE ARGUMENT...
row() {
    printf '%-44s' "$1"
    for rebalance in off on; do
        "${MPIEXEC:-mpiexec}" -n 8 "$ftct" run "${model[@]}" "${@:2}" --rebalance $rebalance --json -q </dev/null 2>/dev/null |
            jq -j '[100 * .seconds.solve / .cores / .seconds.wall, .seconds.wall, .grids_borrowed] | join(" ")' |
            awk -v rebalance=$rebalance '{ printf "  %s: %3.0f%% busy, %.2f s, %3d borrowed", rebalance, $1, $2, $3 }'
    done
    echo
}

row 'Costs as planned'
row 'A random quarter cost four times more' --param skew-share=0.25
row 'Those of level 5 or more on x1 do' --param skew-level=5
row 'One rank is three times as slow' --param slow-ranks=3
row 'Half of the ranks are' --param slow-ranks=0,1,2,3
