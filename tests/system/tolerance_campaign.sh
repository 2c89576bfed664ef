# shellcheck shell=bash
# --tolerance against the least regular scheme that truly meets it: the error, and all the updates.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
ripple=$top_builddir/tests/system/.libs/ripple_solver.so

measure() {
    ${FTCT_TEST_PREFIX-} "$top_builddir/tests/system/true_error" "$@"
}

# compare MOST-COST DIM TRUNCATION TOLERANCES ARGUMENT...
compare() {
    local most=$1 level=$(($2 * $3 + 2)) flags=(--dim "$2" --truncation "$3" "${@:5}") regular
    regular=$(measure "${flags[@]}" --level $level)
    for tolerance in $4; do
        while [[ $(jq ".true_error > $tolerance" <<<"$regular") == true ]]; do
            level=$((level + 1))
            regular=$(measure "${flags[@]}" --level $level)
        done
        measure "${flags[@]}" --tolerance "$tolerance" |
            jq -c --argjson regular "$regular" --argjson most "$most" --arg flags "${flags[*]}" \
                '{error: (.true_error / .tolerance), cost: (.updates / $regular.updates), $most,
                  tolerance, schemes_tried, lmax, steps, $flags}' | tee -a cases.json
    done
}

compare 1.5 2 3 '1e-2 5e-3 2e-3 1e-3 5e-4 3e-4'
compare 1.5 2 4 '3e-3 1e-3 5e-4' --initial gaussian --velocity 1,-0.25 --combinations 20
compare 1.5 2 3 '4e-2 2e-2 1e-2 7e-3' --solver upwind
compare 1.5 3 3 '3e-2 1e-2 5e-3 3e-3 2e-3'
compare 1.5 3 4 '1e-2 5e-3 3e-3'
compare 1.5 3 2 '1e-2 3e-3' --initial gaussian --combinations 8
compare 1.5 4 2 '1e-2 5e-3' --solver "$ripple" --param amplitudes=0.5,0.5,0.5,0.5
# At 1e-2 the regular scheme has one level more than the first try, so little can be saved.
compare 1.5 5 2 '1e-2' --solver "$ripple" --param amplitudes=0.5,0,0,0.5,0
compare 0.2 5 2 '4e-3' --solver "$ripple" --param amplitudes=0.5,0,0,0.5,0
compare 0.2 5 2 '4e-3' --solver "$ripple" --param amplitudes=0.001,0.5,0.5,0.001,0.001

jq -s '{cases: .}' cases.json >out.json
holds '.cases | length == 28 and all(.error < 1.5)'
holds '.cases | all(.most > 1 or .cost <= .most)'
# Where the regular scheme only just meets the tolerance, or a try just misses it, it costs more.
holds '.cases | map(select(.cost <= .most)) | length >= 0.75 * 28'
