#!/usr/bin/env bash
# Split grids give the answers of whole ones.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"

# same_when_split RANKS POINTS ARGUMENT...
same_when_split() {
    local ranks=$1 points=$2 key
    shift 2
    run 1 "$@"
    cp out.json whole.json
    run "$ranks" "$@" --max-slab-points "$points"
    holds '.slabs > .grids'
    for key in error_l1 error_max; do
        near "$key" "$(jq ".$key" whole.json)" 1e-10
    done
    holds "(.mass_final - $(jq .mass_final whole.json) | fabs) < 1e-12"
}

same_when_split 3 700 "${small[@]}" --lose 1:4,4,4 --lose 2:3,3,4
holds '.bytes_halo > 0 and .dropped == 1 and .resubmitted == 1'

# No axis has more than 16 planes, so 64 slabs are boxes, with edges and corners in their halos.
same_when_split 2 64 --lmin 4,4,4 --lmax 4,4,4 --steps 8 --end-time 0.1 --combinations 2
holds '.slabs == 64'
same_when_split 1 1 --dim 2 --level 6 --truncation 0 --solver upwind --initial gaussian

failing=(--solver "$top_builddir/tests/system/.libs/failing_solver.so" --steps 10 --combinations 3)
for basis in hat biorthogonal fullweighting; do
    same_when_split 1 100 "${failing[@]}" --lmin 1,2 --lmax 6,7 --basis $basis --boundary closed
    same_when_split 1 50 "${failing[@]}" --lmin 2,1,0 --lmax 6,5,4 --basis $basis --fields 2 \
        --boundary periodic,closed,periodic --lose 2:3,2,2
done
over_tcp same_when_split 2 150 "${failing[@]}" --lmin 2,2 --lmax 7,7 --basis fullweighting \
    --boundary closed,periodic --recovery resubmit --lose 2:5,4
same_when_split 3 100 "${failing[@]}" --lmin 2,2 --lmax 7,7 --recovery restart --lose 2:4,5

# The planner splits a full grid by itself, and leaves small grids whole.
full=(--lmin '6,6,7' --lmax '6,6,7' --end-time 0.02)
run 1 "${full[@]}"
error=$(figure error_l1)
run 3 "${full[@]}"
near error_l1 "$error" 1e-10
holds '.slabs == 3 and .bytes_sent == 0'
