# One solution, however it is read. Each seed draws a mix of options, and holds these against each
# other: the run's error, ftct_run_evaluate, eval, and a run that is cut into slabs, stopped, and
# resumed on other ranks. FTCT_TEST_SEEDS='17 18' picks the seeds.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
program=$top_builddir/tests/system/reading_program
can_compress=yes
"$FTCT" run --dim 1 --level 4 --compress 1e-9 &>/dev/null || can_compress=

# draw BOUND: sets `drawn` from 0 to BOUND - 1. Bash's own numbers differ between its releases.
draw() {
    state=$(((state * 1103515245 + 12345) % 2147483648))
    drawn=$((state / 65536 % $1))
}

# pick WORD...: sets `picked` to one of them.
pick() {
    draw $#
    shift "$drawn"
    picked=$1
}

draw_axes() {
    local axis lmin='' lmax='' boundary='' domain='' passive=''
    pick 1 2 2 3 3 4 && dim=$picked
    for ((axis = 0; axis < dim; axis++)); do
        pick 1 2 2 3 && lmin+=,$((dim == 4 && picked > 2 ? 2 : picked))
        draw $((dim > 2 ? 3 : 4)) && lmax+=,$((${lmin##*,} + drawn + (axis == 0)))
        pick periodic periodic closed zero && boundary+=,$picked
        draw 5
        if ((drawn == 0 && axis > 0)) && [[ ! $passive ]]; then
            passive=x$((axis + 1)) lmax=${lmax%,*},${lmin##*,}
        fi
        pick 0:1 0:1 -1:2 && domain+=,$picked
    done
    scheme=(--lmin "${lmin#,}" --lmax "${lmax#,}" --boundary "${boundary#,}")
    pick 3 5 12
    [[ ! $passive ]] || scheme+=(--passive-axes "$passive" --resolution "$picked")
    pick 1 2 2 all && scheme+=(--drop-layers "$picked")
    problem=(--domain "${domain#,}")
    awk -v dim="$dim" 'BEGIN { for (i = 1; i <= 9 * dim; i++)
        printf "%.6f%s", i * 0.618034 % 1, i % dim ? "," : "\n" }' >points.csv
}

draw_losses() {
    local grids losses
    mapfile -t grids < <("$FTCT" scheme --json "${scheme[@]}" | jq -r '.grids[].level | join(",")')
    pick 0 1 2 4
    for ((losses = picked; losses > 0; losses--)); do
        pick "${grids[@]}" && draw "$rounds" && problem+=(--lose "$((drawn + 1)):$picked")
    done
    pick exact exact least-absolute least-squares && problem+=(--coefficients "$picked")
}

draw_mix() {
    state=$(($1 * 7919)) tolerance=1e-10 layout=()
    draw_axes
    rounds=3
    (($1 % 5 != 3)) || rounds=1 scheme+=(--extrapolate $(($1 % 2 + 1)) --order 2)
    draw_losses
    problem+=("${scheme[@]}" --steps 12 --combinations "$rounds")
    pick 1 1 2 && problem+=(--fields "$picked")
    pick hat hat biorthogonal fullweighting && problem+=(--basis "$picked")
    pick whole slabs slabs partial
    [[ $picked != partial || $rounds == 1 ]] || problem+=(--partial-combinations 1)
    # There a suspect makes the whole round start again, which undoes its losses.
    [[ ${problem[*]} != *--lose*--partial-combinations* ]] || problem+=(--check off)
    [[ $picked != slabs ]] || { pick 8 40 300 && layout=(--max-slab-points $((picked * dim * dim))); }
    draw 4
    if ((drawn == 0)) && [[ $can_compress ]]; then
        problem+=(--compress 1e-10) tolerance=1e-6
    fi
    pick 1 2 3 4 && first_ranks=$picked
    pick 1 2 3 && last_ranks=$picked
    pick 1 2 && first_rounds=$((picked < rounds ? picked : rounds))
    pick 2 2 4 6
    [[ ${problem[*]} == *biorthogonal* && ${scheme[*]} =~ closed|zero ]] || problem+=(--order "$picked")
}

# solve RANKS ROUNDS ARGUMENT...: the readings, as one object in out.json.
solve() {
    on "$1" "$program" "$2" points.csv "${problem[@]}" "${@:3}" | jq -s add >out.json
}

# agree A B: two lists of numbers, as jq expressions on out.json.
agree() {
    holds "[($1), ($2) | [.] | flatten] | (.[0] | length) > 0 and
        (transpose | all(.[0] - .[1] | fabs <= $tolerance))"
}

agrees_with_itself() {
    agree .values "$("$FTCT" eval "$1" --points points.csv --json | jq -c .values)"
    [[ $(figure ranks) == 1 ]] || return 0
    # Beyond order 2, the run predicts a missing level otherwise than eval: docs/higher-order.md.
    if [[ ${problem[*]} =~ --order\ [46]$ ]] && [[ $(figure dropped) != 0 || ${problem[*]} != *'--basis hat'* ]]; then
        near error_l1 "$(figure evaluated_l1)" 0.25
    else
        agree '[.error_l1, .error_max]' '[.evaluated_l1, .evaluated_max]'
    fi
}

answer='[.error_l1, .error_max, .mass_initial, .mass_final, .dropped, .values]'
for seed in ${FTCT_TEST_SEEDS:-1 2 3}; do
    draw_mix "$seed"
    echo "seed $seed: ${problem[*]}; then ${layout[*]} on $first_ranks and $last_ranks ranks"
    rm -rf saved
    solve 1 0 --output whole.h5
    agrees_with_itself whole.h5
    whole=$(jq -c "$answer" out.json)
    solve "$first_ranks" "$first_rounds" "${layout[@]}" --checkpoint saved
    solve "$last_ranks" 0 "${layout[@]}" --resume saved --output resumed.h5
    holds ".resumed_after == $first_rounds"
    agrees_with_itself resumed.h5
    agree "$answer" "$whole"
done
