#!/usr/bin/env bash
# What a combination sends, and the two ways of sending less.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"

problem=(--dim 3 --level 13 --truncation 2 --steps 256 --initial gaussian --rebalance off)
run 1 "${problem[@]}"
error=$(figure error_l1)

for split in '' --max-slab-points=2000; do
    planned=$("$FTCT" scheme "${problem[@]}" $split --ranks 5 --json | jq -c '.plan | del(.per_rank)')
    run 5 "${problem[@]}" $split
    near error_l1 "$error" 1e-10
    holds ".bytes_sent == 2 * $planned.bytes_sent and .messages == 2 * $planned.messages"
    holds '.messages > 0 and .bytes_sent > 0 and .bytes_sent < .bytes_allreduce / 2'
    [[ -n $split ]] || bytes=$(figure bytes_sent)
done

if grep -q 'define HAVE_ZFP' "$top_builddir/config.h"; then
    planned=$("$FTCT" scheme "${problem[@]}" --compress 1e-9 --ranks 5 --json | jq .plan.messages)
    over_tcp run 5 "${problem[@]}" --compress 1e-9
    holds ".messages == 2 * $planned"
    holds "(.error_l1 - $error | fabs) < 1e-8 and .error_l1 != $error and .bytes_sent < 0.7 * $bytes"
fi

# Partial combinations change the answer a little, and alike on any number of ranks.
partial=("${problem[@]}" --partial-combinations 3)
run 1 "${partial[@]}"
holds "(.error_l1 / $error - 1 | fabs) as \$change | \$change > 1e-9 and \$change < 0.1"
error=$(figure error_l1)
run 3 "${partial[@]}" --recovery resubmit --lose 2.2:4,4,5
near error_l1 "$error" 1e-10
holds '.faults == 1 and .dropped == 0'

run 1 "${partial[@]}" --lose 1.2:4,4,5 --lose 2.3:3,3,5
holds '.replay == ["1.2:4,4,5", "2.3:3,3,5"] and .dropped == 1 and .resubmitted == 1'
near error_l1 "$error" 0.2
