# shellcheck shell=bash
# Kills ranks at random times, and checks every run against the right answer. The seed picks the
# transport, the policy, the victims and the delays. SEEDS='5 9' runs only those from 5 to 9.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

problem=(--dim 3 --level 13 --truncation 3 --steps 256 --combinations 16 --end-time 0.25)
policies=(resubmit recombine resubmit recombine restart)
wanted_kills=200
kills=0

milliseconds() {
    echo $((${EPOCHREALTIME/[.,]/} / 1000))
}

# find_ranks LAUNCH: waits for ranks that are not in `ranks`, or for the end of the launch.
find_ranks() {
    local old=" ${ranks[*]} " process
    ranks=()
    while ((${#ranks[@]} == 0)) && kill -0 "$1" 2>/dev/null; do
        sleep 0.01
        for process in $(leaves "$1"); do
            [[ $old != *" $process "* ]] && is_rank "$process" && ranks+=("$process")
        done
    done
    ((${#ranks[@]} > 0))
}

pause_up_to() {
    sleep "$((RANDOM % $1))e-3"
}

strike() {
    local victim=${ranks[RANDOM % ${#ranks[@]}]}
    if is_rank "$victim" && kill -KILL "$victim" 2>/dev/null; then
        kills=$((kills + 1))
    fi
}

# has_combined_or_ended JOB: a job's first combination leaves a record of its work.
has_combined_or_ended() {
    compgen -G "tmp/*/run-0/work-$1-*" >/dev/null || ! is_rank "${ranks[0]}"
}

# harass LAUNCH JOBS: strikes that many jobs in a row; one in four of them twice, at once or during
# its drain. Starting takes most of a job's life, so half of the kills wait for the rounds.
harass() {
    local ranks=() job
    for ((job = 0; job < $2; job++)); do
        find_ranks "$1" || return 0
        if ((RANDOM % 2)); then
            await has_combined_or_ended $job
            pause_up_to $((lifetime / 8 + 1))
        else
            pause_up_to $((lifetime * 3 / 4 + 1))
        fi
        strike
        if ((RANDOM % 4 == 0)); then
            pause_up_to $((RANDOM % 2 ? 1 : 100))
            strike
        fi
    done
}

# trial SEED
trial() {
    RANDOM=$1
    local transport=vader policy=${policies[$1 / 2 % 5]} launch_flags=() run_flags=()
    (($1 % 2 == 0)) || transport=tcp
    ((RANDOM % 3)) || launch_flags+=(--replace)
    ((RANDOM % 3)) || run_flags+=(--max-slab-points 5000)
    ((RANDOM % 3)) || run_flags+=(--checkpoint "saved-$1")
    ((RANDOM % 3)) || run_flags+=(--output "solution-$1.h5")
    ((RANDOM % 3 == 0)) || run_flags+=(--checkpoint-interval 0)
    ((RANDOM % 2)) || run_flags+=(--series series.csv)
    echo "== seed $1: $transport, $policy ${launch_flags[*]} ${run_flags[*]}"
    OMPI_MCA_btl=self,$transport timeout "${TEST_TIMEOUT:-120}" "$FTCT" launch -n 4 \
        "${launch_flags[@]}" -- run -q --json "${problem[@]}" --recovery "$policy" "${run_flags[@]}" \
        >out.json 2>err.txt &
    local launch=$! before=$kills
    harass $launch $((${#launch_flags[@]} ? 6 : 3))
    wait $launch || fail "status $?: $(cat err.txt)"
    launch_has_finished
    holds ".ranks_lost <= $((kills - before))"
    if [[ $policy == recombine ]]; then
        replays "${problem[@]}"
    else
        same_answer whole.json
    fi
    ! compgen -G '*.partial' || fail "a partial file is left"
    [[ ! -e series.csv ]] || awk -F, 'NR > 1 && $1 != (NR - 1) / 64 { wrong = 1 } END { exit wrong || NR != 17 }' \
        series.csv || fail "not one row for each combination: $(cat series.csv)"
    rm -rf saved-* solution-* series.csv
}

run 1 "${problem[@]}" # also warms the caches
mv out.json whole.json
start=$(milliseconds)
launch -n 4 -- run --json "${problem[@]}"
lifetime=$(($(milliseconds) - start))
same_answer whole.json

if [[ -n ${SEEDS-} ]]; then
    for seed in $(seq "${SEEDS% *}" "${SEEDS#* }"); do
        trial "$seed"
    done
else
    for ((seed = 0; kills < wanted_kills; seed++)); do
        ((seed < wanted_kills)) || fail "only $kills kills in $seed runs"
        trial $seed
    done
fi
echo "$kills kills, and every answer right"
