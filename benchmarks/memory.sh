#!/usr/bin/env bash
# Holds the memory that `ftct scheme --ranks` plans against what the fullest rank of a run measures,
# beyond the fixed share that a tiny run on as many ranks takes.
#
#     benchmarks/memory.sh build/ftct
set -euo pipefail
ftct=${1:?give the path of ftct}
export OMPI_MCA_rmaps_base_oversubscribe=1

# run RANKS ARGUMENT...: prints the peak memory, the slabs moved and the grids borrowed.
run() {
    "${MPIEXEC:-mpiexec}" -n "$1" "$ftct" run --solver sleep --cores 1 --steps 48 --combinations 12 \
        "${@:2}" --json </dev/null 2>/dev/null | jq -r '"\(.peak_memory) \(.slabs_moved) \(.grids_borrowed)"'
}

# rows RANKS ARGUMENT...
rows() {
    local fixed planned peak moved borrowed
    read -r fixed _ < <(run "$1" --level 9 --truncation 1)
    for rebalance in off on; do
        planned=$("$ftct" scheme --solver sleep "${@:2}" --ranks "$1" --rebalance $rebalance --json |
            jq '[.plan.per_rank[].memory] | max')
        read -r peak moved borrowed < <(run "$@" --rebalance $rebalance --param update-time=4e-8 \
            --param slow-ranks=1,5 --param skew-level=8)
        awk -v title="$* --rebalance $rebalance" -v planned="$planned" -v measured=$((peak - fixed)) \
            -v moved="$moved" -v borrowed="$borrowed" 'BEGIN {
            printf "%s: planned %.1f MB, measured %.1f MB (%.2f), %d moved, %d borrowed\n",
                title, planned / 1e6, measured / 1e6, measured / planned, moved, borrowed }'
    done
}

rows 32 --level 18 --truncation 4
rows 8 --level 19 --truncation 4
