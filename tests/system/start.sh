# shellcheck shell=bash
# A finished run goes on: from its file with --start, or to a later end time with --resume.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"
first_half=("${killing[@]}" --end-time 0.125 --steps 64 --combinations 2)
second_half=("${killing[@]}" --steps 64 --combinations 2)

echo "== two halves give the whole, in every basis"
for basis in fullweighting biorthogonal hat; do
    run 1 "${killing[@]}" --basis $basis --output whole.h5
    mv out.json whole.json
    run 1 "${first_half[@]}" --basis $basis --output half.h5 --checkpoint $basis
    run 1 "${second_half[@]}" --basis $basis --start half.h5 --output both.h5
    same_values whole.h5 both.h5
done
run 2 "${killing[@]}" --start hat/checkpoint-000001.h5 --dt 0.001953125 --combinations 3 \
    --max-slab-points 300 --lose 1:5,6 --recovery resubmit
holds '.steps == 96 and .time == 0.25 and .resubmitted == 1'
same_answer whole.json

echo "== another scheme and basis hold the same function"
run 1 "${killing[@]}" --start fullweighting/checkpoint-000002.h5 --steps 0 --lmin 2,4 --lmax 9,11 \
    --max-slab-points 1000 --output finer.h5
holds '.time == 0.125'
same_values fullweighting/checkpoint-000002.h5 finer.h5

echo "== a full grid from eval"
"$FTCT" eval half.h5 --level 8 --output array.h5 >out.txt
run 1 "${second_half[@]}" --start array.h5 --output both.h5
same_values whole.h5 both.h5

echo "== a death in the first round, and a checkpoint, after a start"
fate round3 1 kill
launch -n 2 -- run --json "${second_half[@]}" --start half.h5 --recovery resubmit --checkpoint on
same_answer whole.json
rm on/checkpoint-000002.h5
run 1 "${second_half[@]}" --start half.h5 --resume on
holds '.resumed_after == 1'
same_answer whole.json
refused 'the start time: 0.125 there, 0 here' run "${second_half[@]}" --resume on
refused 'start file: half.h5 there, array.h5 here' run "${second_half[@]}" --start array.h5 --resume on

echo "== files that do not fit"
ends 2 'domain along axis 2: 1 there, 2 here' on 2 "$FTCT" run "${second_half[@]}" --start half.h5 --domain 0:1,0:2
refused 'dimension: 2 there, 3 here' run "${small[@]}" --start half.h5
refused 'dimension: 2 there, 3 here' run "${small[@]}" --start array.h5
refused 'fields: 1 there, 2 here' run "${second_half[@]}" --start half.h5 --fields 2
refused 'another domain' run "${second_half[@]}" --start array.h5 --domain 0:2
refused 'cannot read missing.h5' run "${second_half[@]}" --start missing.h5
refused 'later --end-time' run "${second_half[@]}" --start whole.h5
refused 'later --end-time' run "${second_half[@]}" --start half.h5 --end-time 0.1
refused 'would destroy' run "${second_half[@]}" --start half.h5 --output half.h5
cp half.h5 u-02.h5
refused 'would destroy' run "${second_half[@]}" --start u-02.h5 --snapshots u-%02d.h5

echo "== a later end time, by the advice of the refusal"
refused 'the step:' run "${first_half[@]}" --resume hat --end-time 0.25
read -ra advice < <(grep -oE -- '--end-time \S+ --steps \S+ --combinations [0-9]+' err.txt)
run 1 "${first_half[@]}" --resume hat --checkpoint hat "${advice[@]}"
holds '.resumed_after == 2 and .time == 0.25'
same_answer whole.json
refused 'steps of a round' run "${killing[@]}" --resume hat --end-time 0.5 --steps 256
