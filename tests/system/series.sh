# shellcheck shell=bash
# Watching a run: its series, its snapshots and each grid's own result.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"
watched=("${killing[@]}" --recovery resubmit --series s.csv --probe '0.3,0.7' --probe '0.5 0.25')

# numbers FILE: its rows as JSON.
numbers() {
    tail -n +2 "$1" | jq -Rs 'split("\n")[:-1] | map(split(",") | map(tonumber))'
}

same_series() {
    [[ $(head -n 1 s.csv) == "$(head -n 1 whole.csv)" ]] || fail "the header: $(cat s.csv)"
    jq -n --argjson a "$(numbers whole.csv)" --argjson b "$(numbers s.csv)" '{$a, $b}' >out.json
    holds '(.b | length) == 4 and ([.a, .b] | map(flatten) | transpose | all(.[0] - .[1] | fabs < 1e-12))'
}

echo "== a row at each combination, and a snapshot at every second"
run 1 "${watched[@]}" --snapshots '5%%-%03d.h5' --snapshot-every 2 --output whole.h5
mv s.csv whole.csv
[[ $(head -n 1 whole.csv) == 'time,mass,energy,u(0.3 0.7),u(0.5 0.25)' ]] || fail "$(cat whole.csv)"
[[ $(echo 5*) == '5%-002.h5 5%-004.h5' ]] || fail "the snapshots are $(echo 5*)"
same_values whole.h5 5%-004.h5 0
probed=$(echo 0.3,0.7 | "$FTCT" eval 5%-002.h5 --points - --json | jq '.values[0]')
numbers whole.csv | jq '{rows: .}' >out.json
holds '[.rows[][0]] == [0.0625, 0.125, 0.1875, 0.25]'
near 'rows[1][3]' "$probed" 1e-12
holds '[.rows[][2]] | . == (sort | reverse) and .[0] < 2.25 and .[0] > 2.2'

echo "== deaths leave no row twice, and none missing"
fate round3 0 kill
fate round4 1 kill
launch -n 3 -- run --json "${watched[@]}" --max-slab-points 600 --snapshots u-%d.h5
same_series
[[ $(echo u-*) == 'u-1.h5 u-2.h5 u-3.h5 u-4.h5' ]] || fail "the snapshots are $(echo u-*)"
same_values 5%-002.h5 u-2.h5

echo "== a run that resumes drops later rows and a torn one, and makes up for its checkpoint's"
run 1 "${watched[@]}" --checkpoint saved
rm saved/checkpoint-000004.h5
printf '0.3,1' >>s.csv
run 1 "${watched[@]}" --resume saved
same_series
sed -i '4,$d' s.csv
run 1 "${watched[@]}" --resume saved
same_series
refused 'other columns' run "${watched[@]}" --resume saved --probe 0,0
same_series
rm s.csv
run 1 "${watched[@]}" --resume saved
said 'lacks the rows of 2'

echo "== bad input"
for pattern in u.h5 u-%s.h5 u-%d-%d.h5 u-%n%d u-%999d u-%d%; do
    refused 'one place for a number' run "${killing[@]}" --snapshots $pattern
done
refused 'cannot write' run "${killing[@]}" --snapshots missing/u-%d.h5
refused 'cannot write' run "${killing[@]}" --series missing/s.csv
refused 'add --series' run "${killing[@]}" --probe 0,0
refused 'add --snapshots' run "${killing[@]}" --snapshot-every 2
refused '3 coordinates' run "${watched[@]}" --probe 0,0,0
refused 'outside' run "${watched[@]}" --boundary closed --probe 0,2
refused 'its own file' run "${watched[@]}" --output s.csv

echo "== each grid's own result"
on 2 "$top_builddir/tests/system/own_results"
