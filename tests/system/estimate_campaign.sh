# shellcheck shell=bash
# The error estimate against the true error, over a seeded set of problems.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
plugins=$top_builddir/tests/system/.libs
cases=${FTCT_TEST_CASES:-200}
seed=${FTCT_TEST_SEED:-1}

# pick VARIABLE CHOICE...
pick() {
    seed=$(((seed * 1103515245 + 12345) % 2147483648))
    local place=$((2 + seed / 65536 % ($# - 1)))
    printf -v "$1" %s "${!place}"
}

# pick_list VARIABLE COUNT CHOICE...
pick_list() {
    local item='' list=''
    for ((axis = 0; axis < $2; axis++)); do
        pick item "${@:3}"
        list+=${list:+,}$item
    done
    printf -v "$1" %s "$list"
}

# Up to one grid a round, from the layers that may be dropped.
draw_losses() {
    local count='' round='' grid='' grids
    mapfile -t grids < <("$FTCT" scheme --json "${flags[@]:0:6}" |
        jq -r '.grids | (.[0].level | add) as $top | .[].level | select(add >= $top - 1) | join(",")')
    pick count 1 2 3 $((1 + rounds / 5))
    while ((count-- > 0)); do
        # shellcheck disable=SC2046 # a list of words
        pick round $(seq "$rounds")
        pick grid "${grids[@]}"
        flags+=(--lose "$round:$grid")
    done
}

draw_problem() {
    local dim='' levels='' solver='' boundary='' initial='' velocity='' time='' loses=''
    local amplitudes='' order=''
    pick dim 2 3 4 5 6
    case $dim in
    2) pick levels 3:4 3:6 4:3 4:5 5:2 5:4 ;;
    3) pick levels 3:3 3:5 4:2 4:3 ;;
    4) pick levels 2:5 3:2 3:3 3:4 ;;
    5) pick levels 2:3 2:4 3:2 ;;
    *) pick levels 2:2 2:3 2:4 ;;
    esac
    pick solver lax-wendroff upwind ripple diffusing
    pick initial sines gaussian
    pick_list velocity "$dim" 1 -1 0.5 -0.25
    pick time 0.05 0.1 0.25
    pick rounds 1 2 5 20 100
    pick loses 0 1
    flags=(--dim "$dim" --truncation "${levels%:*}" --level $((dim * ${levels%:*} + ${levels#*:}))
        --combinations "$rounds")
    case $solver in
    ripple)
        pick_list boundary "$dim" periodic closed
        pick_list amplitudes "$dim" 0.1 0.3 1
        pick order 1 2
        flags+=(--solver "$plugins/ripple_solver.so" --boundary "$boundary" --end-time "$time"
            --param "amplitudes=$amplitudes" --param "order=$order")
        ;;
    diffusing) # in 100 steps of about a quarter of the longest stable one
        pick_list boundary "$dim" periodic closed zero
        flags+=(--solver "$plugins/diffusing_solver.so" --boundary "$boundary" --steps 100
            --end-time "$(jq -n "10 / pow(4; ${levels%:*} + ${levels#*:})")")
        ;;
    *) flags+=(--solver "$solver" --initial "$initial" --velocity "$velocity" --end-time "$time") ;;
    esac
    ((loses == 0)) || draw_losses
}

rounds=1 flags=()
for ((number = 0; number < cases; number++)); do
    draw_problem
    ${FTCT_TEST_PREFIX-} "$top_builddir/tests/system/true_error" "${flags[@]}" |
        jq -c --arg flags "${flags[*]}" '{ratio: (.error_estimate / .true_error), true_error,
            warned: has("untrusted_from"), $flags}' | tee -a cases.json
done
jq -s '{cases: length, warned: map(select(.warned)) | length,
        within_2: map(select(.ratio >= 0.5 and .ratio <= 2)) | length,
        unwarned: map(select(.warned | not) | .ratio) | {least: min, most: max}}' cases.json | tee out.json
holds ".cases == $cases and .within_2 >= 0.9 * .cases"
holds '.unwarned.least >= 0.25 and .unwarned.most <= 4'
holds '.warned < .cases / 2'
