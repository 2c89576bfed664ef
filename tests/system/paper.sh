#!/usr/bin/env bash
# The rest of the paper's table, and the worst error of its runs with faults.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
TEST_TIMEOUT=3600

while read -r level truncation steps error; do
    run 1 --level "$level" --truncation "$truncation"
    holds ".steps == $steps"
    near error_l1 "$error" 1e-6
done <<'ROWS'
20 5 1024 7.006460347e-05
19 4 2048 6.266149137e-05
21 5 2048 1.886257205e-05
20 4 4096 1.85559046e-05
ROWS

for scheduler in eager lws prio dmda; do
    for ranks in 1 2 3; do
        run "$ranks" --lose 2:5,4,9 --scheduler "$scheduler"
        near error_l1 0.0002230293009 1e-6
        for loss in 1:4,4,4=0.0864556148 2:3,3,5=0.08350993579 1:3,3,4=0.07673209366; do
            run "$ranks" "${small[@]}" --lose "${loss%=*}" --scheduler "$scheduler"
            near error_l1 "${loss#*=}" 1e-6
        done
    done
done
