#!/usr/bin/env bash
# Measures several builds of ftct in turn, such as a release and a change, and prints the medians
# side by side. docs/performance.md says what each figure means. It needs an idle machine with two
# cores and 6 GB of memory, and about two minutes for each program and repeat.
#
#     benchmarks/compare.sh /opt/ftct-1.0.0/bin/ftct /opt/ftct/bin/ftct
#
# Name installed programs, since libtool's wrapper in a build tree adds to every command's time.
# REPEATS (3), MPIEXEC (mpirun) and PYTHON (python3, with h5py) may be set, and PARTS to some of:
read -ra parts <<<"${PARTS:-bench large ranks rounds stepping overhead eval}"
set -euo pipefail
: "${1:?give the paths of the programs to compare}"
read -ra mpiexec <<<"${MPIEXEC:-mpirun}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# figure NAME VALUE: notes one measurement of the program at hand.
figure() {
    jq -n --arg name "$1" --argjson value "$2" --argjson program "$number" \
        '{name: $name, program: $program, value: $value}' >>"$work/figures"
}

# quietly COMMAND...: shows its messages only if it fails.
quietly() {
    "$@" 2>"$work/messages" || { cat "$work/messages" >&2; exit 1; }
}

# run RANKS FILTER FLAG...: the jq FILTER of a run's report.
run() {
    local launcher=() filter=$2
    (($1 == 1)) || launcher=("${mpiexec[@]}" -n "$1")
    shift 2
    quietly "${launcher[@]}" "$ftct" run --json --dt 1e-5 "$@" | jq "$filter"
}

# rounds COUNT RANKS FILTER FLAG...: the same, at one step a combination.
rounds() {
    run "${@:2}" --steps "$1" --combinations "$1"
}

seconds_of() {
    local start=$EPOCHREALTIME
    "$@" >/dev/null || exit
    jq -n "${EPOCHREALTIME/,/.} - ${start/,/.}"
}

upwind=(--solver upwind --initial gaussian --recovery resubmit --cores 1)

part_bench() {
    quietly "$ftct" bench --json >"$work/bench"
    figure 'Level 18, over the plain kernel' "$(jq '.lax_wendroff[0].ratio' "$work/bench")"
    figure 'A combination, 3D, memcpys' "$(jq '.upwind[0].combine_ratio' "$work/bench")"
    figure 'A combination, 6D, memcpys' "$(jq '.upwind[1].combine_ratio' "$work/bench")"
}

part_large() {
    local dim level truncation count
    while read -r dim level truncation count; do
        rounds "$count" 1 . "${upwind[@]}" --dim "$dim" --level "$level" \
            --truncation "$truncation" >"$work/run" </dev/null
        figure "A combination, ${dim}D level $level, ns a point" \
            "$(jq '.seconds.combine / .points / .combinations * 1e9' "$work/run")"
        figure "Peak memory, ${dim}D level $level, MB" "$(jq '.peak_memory / 1e6' "$work/run")"
    done <<<$'3 18 4 100\n3 21 4 10\n6 17 2 30\n6 19 2 8'
}

part_ranks() {
    local one two
    one=$(rounds 100 1 .seconds.wall "${upwind[@]}")
    two=$(rounds 100 2 .seconds.wall "${upwind[@]}")
    figure 'Two ranks over one, 3D' "$(jq -n "$one / $two")"
}

part_rounds() {
    local each='.seconds.wall / .combinations * 1e3' few=(--dim 2 --level 8 --truncation 2)
    figure 'A round of 2D level 8, ms' "$(rounds 4000 1 "$each" "${few[@]}")"
    figure 'The same on two ranks, ms' "$(rounds 4000 2 "$each" "${few[@]}")"
    figure 'A round of 8,008 grids, ms' \
        "$(rounds 30 1 "$each" --solver upwind --dim 10 --level 6 --truncation 0)"
}

part_stepping() {
    local dim level truncation steps
    while read -r dim level truncation steps; do
        figure "Lax-Wendroff in ${dim}D, G updates/s" \
            "$(run 1 '.updates / .seconds.solve / 1e9' --cores 1 --combinations 1 --dim "$dim" \
                --level "$level" --truncation "$truncation" --steps "$steps" </dev/null)"
    done <<<$'2 18 4 256\n4 18 3 32\n6 17 2 32'
}

# What is left of a whole command when its rounds are taken down to none.
part_overhead() {
    local two ten flags=(1 . --solver upwind --dim 12 --level 16 --truncation 1 --cores 1)
    two=$(seconds_of rounds 2 "${flags[@]}")
    ten=$(seconds_of rounds 10 "${flags[@]}")
    figure 'Ten rounds in 12D, whole command, s' "$ten"
    figure 'All but its rounds, s' "$(jq -n "$two - ($ten - $two) / 4")"
}

part_eval() {
    [[ -e $work/points.h5 ]] || "${PYTHON:-python3}" -c 'import sys, h5py, numpy
h5py.File(sys.argv[1], "w")["points"] = numpy.random.default_rng(1).random((10**6, 3))' \
        "$work/points.h5"
    run 1 . --steps 1 --combinations 1 --output "$work/solution.h5" >/dev/null
    figure 'eval at a million points, s' "$(seconds_of quietly "$ftct" eval "$work/solution.h5" \
        --points "$work/points.h5" --output "$work/values.h5")"
    rm "$work/solution.h5" "$work/values.h5"
}

for ((repeat = 1; repeat <= ${REPEATS:-3}; repeat++)); do
    for part in "${parts[@]}"; do
        for ((number = 1; number <= $#; number++)); do
            ftct=${!number}
            echo "repeat $repeat, $part: $ftct" >&2
            "part_$part"
        done
    done
done

printf '| Figure |'
printf ' %s |' "$@"
printf '\n|---|'
printf -- '---|%.0s' "$@"
echo
jq -rs 'def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
    to_entries | group_by(.value.name) | sort_by(.[0].key)[] | map(.value)
    | [.[0].name, (group_by(.program)[] | map(.value) | median * 1000 | round / 1000 | tostring)]
    | "| \(join(" | ")) |"' "$work/figures"
