#!/bin/bash
# `ftct scheme`: grids, losses, predictions, plans, charts and files.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

scheme() {
    echo "ftct scheme $*"
    "$FTCT" scheme --json "$@" >out.json 2>err.txt || fail "status $?: $(cat err.txt)"
}

# table WORDS ARGUMENT...: the table has a line that matches.
table() {
    "$FTCT" scheme "${@:2}" >out.txt
    grep -qE -- "$1" out.txt || fail "'$1' is not in: $(tail -n 20 out.txt)"
}

sums_to_one='([.grids[].coeff] | add - 1 | fabs) < 1e-12'

scheme
holds '(.grids | length) == 80 and ([.grids[] | select(.coeff == 0)] | length) == 16'
holds '.points == 11501568 and .memory == 8 * .points and .bound_factor == 1 and .optimal'
near spare_overhead '(10 * 32768 + 6 * 16384) / 11075584' 1e-12
scheme --recovery resubmit
holds '(.grids | length) == 64 and .spare_overhead == 0'
scheme --lmin 2,3 --lmax 2,3 --boundary closed,periodic --fields 2
holds '.grids == [{level: [2, 3], coeff: 1}] and .points == 40 and .memory == 640'
scheme --dim 10 --level 44 --truncation 4
holds "(.grids | length) == 1001 and $sums_to_one"

# Losses.
scheme --lose 5,4,9 --lose 4,4,8
holds ".dropped_grids == [[5, 4, 9]] and .resubmitted_grids == [[4, 4, 8]] and $sums_to_one"
holds '(.grids | length) == 79 and .bound_factor > 1 and .optimal'
exact=$(figure bound_factor)
scheme --lose 5,4,9 --lose 4,4,8 --drop-layers all
holds "(.dropped_grids | length) == 2 and .bound_factor == $exact and .optimal and $sums_to_one"
scheme --lose 5,4,9 --lose 4,4,10 --max-bound-factor 1.01
holds ".resubmitted_grids == [[4, 4, 10]] and .bound_factor == $exact"
scheme --lose 5,6,6 --coefficients least-squares
holds "any(.grids[].coeff; . != floor) and .optimal and $sums_to_one"
table '^5,4,9 +18 +0 +262144 +2.1 MB  dropped$' --lose 5,4,9
table '^bound factor +1\.00[0-9]+, with coefficients that are optimal$' --lose 2:5,4,9
refused 'names no grid' scheme --lose 4,4,4
refused 'names no grid' scheme --lose 5,4
refused 'several rounds' scheme --lose 1:5,4,9 --lose 2:5,4,9

# The paper's worked figures.
paper=(--level 12 --truncation 0 --faults weibull:100:0.7 --grid-time 1)
scheme "${paper[@]}"
near prediction.error_factor_two_layers 1.63 0.003
near prediction.recomputation_share 2.68e-3 0.002
near prediction.recomputation_share_all 4.23e-2 0.002
holds '.prediction | 1 < .error_factor and .error_factor < .error_factor_two_layers'
scheme --dim 2 --level 8 --truncation 3 --faults exponential:1e-9 --grid-time 1
holds '.prediction.recomputation_share_all == null'
table '^ +1\.1171  .*first proposition' "${paper[@]}" --drop-layers 1
refused 'needs a fault model' scheme --grid-time 1
refused 'above 0' scheme --faults exponential:1 --grid-time 0

# Plans.
scheme --ranks 1
holds '.plan | .ranks == 1 and (.imbalance - 1 | fabs) < 1e-12 and .bytes_sent == 0'
scheme --ranks 5
holds '.plan | (.per_rank | length) == 5 and ([.per_rank[].slabs] | add) >= 80'
holds '.plan | .imbalance == ([.per_rank[].load] | max) and .imbalance < 1.05'
holds '.plan | .bytes_sent == ([.per_rank[].bytes_sent] | add) and .bytes_sent < .bytes_allreduce'
holds '([.plan.per_rank[].memory] | add) >= .memory'
holds '.plan | .idle_ranks == 0 and .messages > 0 and .messages == ([.per_rank[].messages] | add)'
table '^imbalance +1\.0' --ranks 5
! grep -q idle out.txt || fail 'the plan speaks of idle ranks that there are not'
scheme --level 13 --ranks 30
holds '.plan.idle_ranks == 30 - (.grids | length)'
table '^idle +26 of the 30 ranks would stay idle' --level 13 --ranks 30
refused '--ranks' scheme --ranks 0

# A written scheme reads back as the same one.
scheme --lmin 3,2,4 --lmax 7,6,8 --write saved.json
mv out.json expected.json
scheme --scheme saved.json
cmp out.json expected.json
refused 'No such file' scheme --write missing/saved.json

# A file that a run refuses can still be shown.
printf '[ct]\ndim = 2\nlmin = 3 3\nlmax = 6 6\nboundary = 0 1\n' >open.ini
scheme open.ini
holds '(.grids | length) == 10'

[[ $("$FTCT" scheme --help) == *--grid-time* ]] || fail 'the help lacks a flag'

command -v gnuplot >/dev/null || exit 0
for shape in '1 5' '2 8' '3 10' '5 13'; do
    scheme --dim "${shape% *}" --level "${shape#* }" --truncation 2 --plot scheme.svg
    grep -q '>added<' scheme.svg || fail 'the chart has no key'
    ! grep -q '>dropped<' scheme.svg || fail 'the chart shows a loss that there is not'
done
scheme --lose 5,4,9 --plot scheme.svg
grep -q '>dropped<' scheme.svg || fail 'the chart shows no loss'
refused '.svg or .png' scheme --plot scheme.pdf
