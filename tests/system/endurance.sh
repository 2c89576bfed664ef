#!/usr/bin/env bash
# Long runs: memory stays flat under heavy faults, and a slow rank ends with its fair share.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
TEST_TIMEOUT=900

# The list of faults is all that may grow.
faulty=("${small[@]}" --steps 8000 --faults exponential:0.0002 --max-tries 1000)
for setting in 1 3 '2 --max-slab-points=2048'; do
    read -ra where <<<"$setting"
    run "${where[@]}" "${faulty[@]}" --combinations 100
    short=$(figure peak_memory)
    run "${where[@]}" "${faulty[@]}" --combinations 1000
    echo "$short bytes after 100 rounds, $(figure peak_memory) after 1000"
    holds ".faults > 500 and .peak_memory < $short + 2e6"
done

run 2 --solver "$top_builddir/tests/system/.libs/failing_solver.so" --lmin 2,2,2 --lmax 7,7,7 --cores 1 \
    --steps 8 --combinations 8 --param nap=2e-5 --param slow-rank=1 --trace trace.json
cp trace.json out.json
share='[.traceEvents[] | select(.cat == "block" and .args.round == 8)
    | {pid, points: pow(2; .args.data | split(",") | map(tonumber) | add)}]
    | (map(select(.pid == 1).points) | add) / (map(.points) | add)'
holds "($share) * 3 | . > 0.9 and . < 1.1"
