#!/usr/bin/env bash
# Cores, teams, schedulers, the cache, balance, and the records of tasks.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
error=0.07673209366

refused 'choose from' run --scheduler nonesuch
read -ra schedulers < <(sed 's/.*choose from //; s/,//g' err.txt)
((${#schedulers[@]} > 10)) || fail "too few schedulers"
for scheduler in "${schedulers[@]}"; do
    run 1 "${small[@]}" --scheduler "$scheduler" --lose 2:3,3,4 --block-steps 20
    near error_l1 $error 1e-9
    holds ".scheduler == \"$scheduler\""
done
STARPU_SCHED=dmda run 1 "${small[@]}"
holds '.scheduler == "dmda"'

# StarPU's measurements of the bus persist; a cut file, absurd figures, or nowhere to write do no harm.
models=$(echo "$XDG_CACHE_HOME"/ftct/models-*.json)
jq -e '.bus | length > 0' "$models" >/dev/null || fail "nothing was kept"
jq '.bus[] = "0"' "$models" >absurd
head -c 200 "$models" >./cut
for stale in absurd cut; do
    cp $stale "$models"
    run 1 "${small[@]}" --scheduler dmda
    near error_l1 $error 1e-9
done
HOME=/proc/none XDG_CACHE_HOME=/proc/none TMPDIR=/proc/none run 1 "${small[@]}"
[[ ! -s err.txt ]] || fail "it was not silent: $(cat err.txt)"

# Teams take the cores that StarPU has no workers for, and those of a rank with one grid.
failing=(--solver "$top_builddir/tests/system/.libs/failing_solver.so" --steps 8 --param log=log)
HWLOC_SYNTHETIC='package:1 core:10 pu:1' OMP_WAIT_POLICY=passive run 1 "${small[@]}" --team-size 3
near error_l1 $error 1e-9
holds '.cores == 10 and .workers == 3'
HWLOC_SYNTHETIC='package:1 core:3 pu:2' run 1 "${failing[@]}" --lmin 4,4 --lmax 4,4
holds '.cores == 3 and .workers == 1'
grep -q '^team rank 0: 3 3$' log || fail "no team of three: $(cat log)"

# Two ranks that the launcher leaves unbound never meet on a processor.
run 1 "${small[@]}"
if (($(figure cores) >= 2)); then
    rm log
    OMPI_MCA_hwloc_base_binding_policy=none run 2 "${failing[@]}" --lmin 2,2 --lmax 6,6
    [[ -z $(grep ^cores log | cut -d' ' -f3,5 | sort -u | cut -d' ' -f2 | sort | uniq -d) ]] ||
        fail "ranks share a core: $(sort -u log)"
fi
processor=$(sed -n 's/^Cpus_allowed_list.*[^0-9]//p' /proc/self/status)
rm log
taskset -c "$processor" "$FTCT" run "${failing[@]}" --lmin 2,2 --lmax 6,6 >/dev/null
[[ $(grep ^cores log | sort -u) == "cores rank 0: 1 $processor" ]] || fail "taskset: $(sort -u log)"

# A slow rank hands over grids, and the answer stays.
uneven=("${failing[@]}" --lmin '2,2,2' --lmax '6,6,6' --combinations 4 --cores 1)
run 1 "${uneven[@]}"
error=$(figure error_l1)
run 2 "${uneven[@]}" --param nap=5e-6 --param slow-rank=1 --trace trace.json --graph round.dot
near error_l1 "$error" 1e-12
holds '.slabs_moved > 0'

count() { jq "[.traceEvents[] | select($1)] | length" trace.json; }
[[ $(count '.cat == "block"') == $((4 * $(figure grids))) ]] || fail "blocks are missing"
(($(count '.cat == "reduce" and .dur > 0') > 0 && $(count '.pid == 1 and .ph == "X"') > 0)) ||
    fail "the trace lacks a rank or the reduction"
[[ $(grep -c 'label="hierarchise' round.dot) == $(figure grids) ]] || fail "the graph lacks grids"
grep -q -- '^m0_1_[0-9]* -> t1_' round.dot || fail "the graph lacks messages"

# What cannot fit is refused, with both figures.
refused 'the run needs' run --level 36 --truncation 4
(
    ulimit -v 1000000
    refused 'left under ulimit -v' run --level 22 --truncation 4
)
refused '--steps 16 or more would do' run --dim 1 --level 6 --truncation 3 --steps 15
