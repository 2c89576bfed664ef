#!/bin/bash
# `ftct study`: cases, seeds, runs that give up, and the table, CSV and charts.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

study() {
    local ranks=$1
    shift
    echo "on $ranks: ftct study $*"
    on "$ranks" "$FTCT" study "${small[@]}" "$@" >out.json 2>err.txt ||
        fail "status $?: $(cat err.txt)"
}

# drawn WORDS: the last study's chart holds them.
chart=()
drawn() {
    ((${#chart[@]} == 0)) || grep -qF -- "$1" chart.svg || fail "'$1' is not in the chart"
}
! command -v gnuplot >/dev/null || chart=(--plot chart.svg)

fault_free='(.error_l1.min / 0.07673209366 - 1 | fabs) < 1e-6 and
    (.error_l1.max / 0.07673209366 - 1 | fabs) < 1e-6'

# Every mix is a case, and one rank speaks.
study 2 --json --runs 2 --seed 7 --scheduler eager,dmda --block-steps default,8 --csv runs.csv \
    "${chart[@]}"
holds '.ranks == 2 and .runs == 2 and .seed == 7'
holds '[.cases[].options | .scheduler + " " + .["block-steps"]] ==
    ["eager default", "eager 8", "dmda default", "dmda 8"]'
holds "all(.cases[]; .finished == 2 and .faults.max == 0 and $fault_free)"
holds 'all(.cases[].seconds_wall; 0 < .min and .min <= .mean and .mean <= .max)'
holds 'all(.cases[].idle_share; 0 <= . and . <= 1)'
holds '.complete and all(.cases[]; 0 < .seconds_lower_bound.max and .time_over_bound.min >= 1)'
near 'cases[3].speed_up' '.cases[0].seconds_wall.mean / .cases[3].seconds_wall.mean' 1e-12
[[ $(grep -c '^run ' err.txt) == 8 && $(wc -l <runs.csv) == 9 ]] || fail 'a run is not told once'
grep -q '^option_scheduler,option_block-steps,seed,ranks,finished,faults,' runs.csv
grep -q '^dmda,8,8,2,1,0,0,0,1,0\.076732' runs.csv || fail "a row is not in: $(cat runs.csv)"
drawn block-steps

# Faults that strike every try end their runs, but not the study.
for ranks in 1 2; do
    study "$ranks" --json --runs 1 --max-tries 3 --lose 1:4,4,4 --recovery recombine,restart \
        --faults exponential:1e-12,none "${chart[@]}"
    holds '[.cases[].gave_up] == [1, 0, 1, 0] and .cases[0].error_l1.mean == null'
    near 'cases[1].error_l1.mean' 0.0864556148 1e-6
    holds ".cases[1].dropped.mean == 1 and (.cases[3] | .faults.mean == 1 and $fault_free)"
done
drawn 'restart (1 gave up)'

study 1 --runs 1 --cores 1,default "${chart[@]}"
grep -qE '^1 +1 +0\.00( 7\.673e-02){3}( +[0-9.]+){4} +1\.00( +[0-9.]+){2}$' out.json ||
    fail "a row is not in: $(cat out.json)"
drawn speed-up

# A user's policy, under a name that a spreadsheet would take for a formula, with a timeline.
cp "$top_builddir/tests/system/.libs/watching_policy.so" '=my"own.so'
study 2 --json --runs 1 --solver sleep --scheduler 'lws,=my"own.so' --csv runs.csv \
    "${chart[@]/--plot/--timeline}"
holds 'all(.cases[]; .finished == 1) and (.notes | length == 1 and (.[0] | contains("a model")))'
grep -q '^task block' err.txt || fail "the policy was not used"
grep -qF '"./=my""own.so",1,2,1' runs.csv || fail "the name is not text in: $(cat runs.csv)"
drawn 'workers'
drawn 'own.so: '
! compgen -G 'chart.svg.*' || fail 'a working file stayed behind'

# An interrupted study reports the runs that it has finished, and a killed one leaves their rows.
for signal in TERM KILL; do
    rm -f runs.csv
    "$FTCT" study "${small[@]}" --json --solver sleep --runs 100000 --csv runs.csv >out.json 2>err.txt &
    until [[ -s runs.csv ]] || ! kill -0 $!; do sleep 0.02; done
    kill -$signal $!
    status=0
    wait $! || status=$?
    rows=$(($(wc -l <runs.csv) - 1))
    ((rows > 0)) || fail "no row was kept"
    [[ $signal == TERM ]] || continue
    ((status == 1)) || fail "status $status: $(cat err.txt)"
    holds "(.complete | not) and .cases[0].finished == $rows"
    grep -qF -- "--seed $((rows + 1)) --runs $((100000 - rows)) does the rest" err.txt || fail "$(cat err.txt)"
done

# Bad input comes before any run.
refused 'eager' study "${small[@]}" --scheduler lws,nonesuch
! grep -q '^run ' err.txt || fail 'a run came before the refusal'
refused 'separated by commas' study --cores 1,,2
refused 'weibull:SCALE:SHAPE' study "${small[@]}" --faults none,often
refused 'pass the limit' study --runs 1000000 --cores 1,2
refused 'single run' study --output solution.h5
ends 2 'No such file' on 2 "$FTCT" study --csv missing/runs.csv
