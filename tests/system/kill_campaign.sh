# shellcheck shell=bash
# Kills ranks at random times, and checks every run against the right answer. The seed picks the
# problem, the transport, the policy, the victims and the delays. KILLS=1000 goes on for longer, and
# SEEDS='5 9' runs only the seeds from 5 to 9.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

kinds=(advection borrowing parallel advection)
policies=(resubmit recombine resubmit recombine restart)
wanted_kills=${KILLS:-200}
kills=0 runs=0 runs_with_more_deaths=0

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
# its drain, and counts them in `struck`. Starting takes most of a job's life, so half of
# the kills wait for the rounds.
harass() {
    local ranks=() job earlier
    for ((job = 0; job < $2; job++)); do
        find_ranks "$1" || return 0
        if ((RANDOM % 2)); then
            await has_combined_or_ended $job
            pause_up_to $((lifetime / (RANDOM % 2 ? 8 : 3) + 1))
        else
            pause_up_to $((lifetime * 3 / 4 + 1))
        fi
        earlier=$kills
        strike
        if ((RANDOM % 4 == 0)); then
            pause_up_to $((RANDOM % 2 ? 1 : 100))
            strike
        fi
        struck=$((struck + (kills > earlier)))
    done
}

# choose KIND: sets `problem`, with its `rounds` and its `end`.
choose() {
    case $1 in
    advection) problem=(--dim 3 --level 13 --truncation 3 --steps 256) ;;
    borrowing)
        problem=(--solver sleep --dim 3 --level 9 --truncation 1 --steps 16 --cores 1)
        problem+=(--param update-time=1e-6 --param slow-ranks=0 --param slow-factor=5)
        ;;
    parallel)
        problem=(--solver "$top_builddir/tests/system/.libs/parallel_solver.so" --lmin '2,2,2'
            --lmax '5,5,5' --steps 32 --param boxes=uneven)
        ;;
    esac
    rounds=16 end=0.25
    [[ $1 != borrowing ]] || rounds=2
    [[ $1 != parallel ]] || end=0.00390625
    problem+=(--combinations "$rounds" --end-time "$end")
}

# Unless grids are dropped, the sleeping solver has only rounding errors. Those reach 1e-14, and
# change with the order of the sums.
has_the_answer_of() {
    holds "(.error_l1 - $(jq .error_l1 "$1") | fabs) <= 1e-9 * .error_l1 + 1e-15"
    holds "(.error_max - $(jq .error_max "$1") | fabs) <= 1e-9 * .error_max + 1e-13"
}

# trial SEED
trial() {
    RANDOM=$1
    local kind=${kinds[$1 / 10 % 4]} transport=vader policy=${policies[$1 / 2 % 5]}
    local launch_flags=() run_flags=() lifetime=${lifetimes[$kind]}
    choose "$kind"
    (($1 % 2 == 0)) || transport=tcp
    ((RANDOM % 3)) && [[ $kind != parallel ]] || launch_flags+=(--replace)
    [[ $kind != parallel ]] || run_flags+=(--ranks-per-grid 2)
    [[ $kind != advection ]] || ((RANDOM % 2)) || run_flags+=(--max-slab-points 5000)
    ((RANDOM % 3)) || run_flags+=(--checkpoint saved)
    ((RANDOM % 3)) || run_flags+=(--output solution.h5)
    ((RANDOM % 3 == 0)) || run_flags+=(--checkpoint-interval 0)
    ((RANDOM % 2)) || run_flags+=(--series series.csv)
    echo "== seed $1: $kind, $transport, $policy ${launch_flags[*]} ${run_flags[*]}"
    local before=$kills struck=0 start
    start=$(milliseconds)
    OMPI_MCA_btl=self,$transport timeout "${TEST_TIMEOUT:-120}" "$FTCT" launch -n 4 \
        "${launch_flags[@]}" -- run -q --json "${problem[@]}" --recovery "$policy" "${run_flags[@]}" \
        >out.json 2>err.txt &
    local launch=$!
    harass $launch $((${#launch_flags[@]} ? 6 : 3))
    wait $launch || fail "status $?: $(cat err.txt)"
    ((struck == 0)) || echo $((($(milliseconds) - start - lifetime) / struck)) >>costs.txt
    launch_has_finished
    runs=$((runs + 1))
    (($(figure ranks_lost) <= kills - before)) || runs_with_more_deaths=$((runs_with_more_deaths + 1))
    if [[ $policy == recombine ]]; then
        local losses
        mapfile -t losses < <(jq -r '"--lose=" + .replay[]' out.json)
        on 1 "$FTCT" run -q --json "${problem[@]}" "${losses[@]}" >replay.json
        has_the_answer_of replay.json
        holds ".dropped == $(jq .dropped replay.json)"
    else
        has_the_answer_of "$kind.json"
    fi
    ! compgen -G '*.partial' || fail "a partial file is left"
    [[ ! -e series.csv ]] || awk -F, -v rounds="$rounds" -v end="$end" '
        NR > 1 && $1 != (NR - 1) * end / rounds { wrong = 1 } END { exit wrong || NR != rounds + 1 }' \
        series.csv || fail "not one row for each combination: $(cat series.csv)"
    if [[ -d saved ]]; then # the checkpoint that the last job's ranks wrote together is the answer
        on 1 "$FTCT" run -q --json "${problem[@]}" --recovery "$policy" --resume saved >resumed.json
        has_the_answer_of resumed.json
    fi
    rm -rf saved solution.h5 series.csv
}

declare -A lifetimes
for kind in advection borrowing parallel; do
    choose $kind
    run 1 "${problem[@]}" # also warms the caches
    mv out.json $kind.json
    [[ $kind != parallel ]] || problem+=(--ranks-per-grid 2)
    start=$(milliseconds)
    launch -n 4 -- run --json "${problem[@]}"
    lifetimes[$kind]=$(($(milliseconds) - start))
    has_the_answer_of $kind.json
    [[ $kind != borrowing ]] || holds '.grids_borrowed > 0'
done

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
echo "$kills kills in $runs runs, and every answer right"
# Now and then a kill in MPI's start makes it fail on other ranks too, which then really die.
echo "$runs_with_more_deaths runs lost more ranks than were killed"
((runs_with_more_deaths <= 1 + runs / 20)) || fail "that is too many"
sort -n costs.txt | awk '{ cost[NR] = $1 } END {
    print "a death cost " cost[int((NR + 1) / 2)] " ms in the median run, and " cost[NR] " ms in the worst" }'
