#!/usr/bin/env bash
# The values that DisCoTec itself computes for its parameter files, in each of the three bases.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

reference=$top_srcdir/tests/data/discotec.json
for case in 0 1 2; do
    jq -r ".[$case].ctparam" "$reference" >ctparam
    jq -r ".[$case].points[] | @csv" "$reference" >points.csv
    run $((case == 1 ? 2 : 1)) ctparam --output u.h5
    "$FTCT" eval u.h5 --points points.csv | tail -n +2 | cut -d, -f4 | jq -s . >out.json
    holds "[., $(jq -c ".[$case].values" "$reference")] | transpose |
        length == 4 and all(.[0] - .[1] | fabs < 1e-12)"
done
