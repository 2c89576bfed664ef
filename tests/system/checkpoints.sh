# shellcheck shell=bash
# A job that ends is resumed from its checkpoints, whatever has happened to them.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

# interrupt SIGNAL COMMAND...: signals the command's group in the third round, as Ctrl-C would.
interrupt() {
    local signal=$1 status=0
    shift
    echo "sending $signal to: $*"
    fate round3 0 wait
    set -m
    "$@" >out.txt 2>err.txt &
    set +m
    await test -e waiting
    kill "-$signal" -- "-$!"
    sleep "${delivery:-0}"
    rm waiting
    wait $! || status=$?
    ((status == 1)) || fail "status $status: $(cat err.txt)"
    nothing_is_left
}

resumes() {
    run "$1" "${killing[@]}" --resume "${@:2}"
    same_answer whole.json
    near mass_initial "$(jq .mass_initial whole.json)" 1e-9
    holds ".updates < $(jq .updates whole.json)"
}

run 1 "${killing[@]}"
mv out.json whole.json

echo "== signals save, whatever the interval, and say how to resume"
for signal in INT TERM USR1; do
    interrupt $signal "$FTCT" run "${killing[@]}" --checkpoint $signal --checkpoint-interval 1000
    said "--resume $signal"
    resumes 1 $signal
done
interrupt TERM "$FTCT" run "${killing[@]}"
said '--checkpoint'
delivery=0.3 interrupt INT "$FTCT" launch -n 2 -- run "${killing[@]}" --checkpoint launched
said '--resume launched'

echo "== any number of ranks goes on, with whole grids or split ones"
resumes 3 launched --max-slab-points 600 --checkpoint by_all

echo "== all ranks write a checkpoint, and whichever finds damage makes all pass over it"
newest=by_all/checkpoint-000004.h5
grep -qa pages $newest || fail "one rank wrote $newest"
on 1 "$FTCT" run "${killing[@]}" --output whole.h5 >out.txt
same_values whole.h5 $newest
printf 'altered' | dd of=$newest bs=1 seek=$(($(stat -c %s $newest) - 100)) conv=notrunc status=none
refused "damaged in its 'pages'" eval $newest
resumes 2 by_all
said 'falling back to the checkpoint of round 3'
mkdir stored
cp "$top_srcdir/tests/data/checkpoint-version-2.h5" stored/checkpoint-000003.h5
run 1 "${killing[@]}" --level 8
mv out.json coarse.json
run 1 "${killing[@]}" --level 8 --resume stored
same_answer coarse.json
holds '.resumed_after == 3'

echo "== where a rank does not see the directory, rank 0 writes alone"
mkdir apart
# shellcheck disable=SC2016
on 2 sh -c '[ "${OMPI_COMM_WORLD_RANK-$PMI_RANK}" = 0 ] || cd apart; exec "$@"' sh \
    "$FTCT" run --json "${killing[@]}" --checkpoint local >out.json 2>err.txt
holds '.notes | any(contains("rank 0 writes"))'
resumes 1 local

echo "== a death long after the last checkpoint takes all grids back, and none counts as lost"
fate round3 1 kill
launch -n 2 -- run --json "${killing[@]}" --checkpoint-interval 1000
holds '.ranks_lost == 1 and .faults == 0'
same_answer whole.json

echo "== a killed job leaves what it had saved"
fate round4 0 kill
! "$FTCT" run "${killing[@]}" --checkpoint killed >out.txt 2>err.txt || fail "it was not killed"
resumes 1 killed --checkpoint killed
saved=(killed/*)
[[ ${#saved[@]} == 2 ]] || fail "not the last two checkpoints: ${saved[*]}"

echo "== a cut or altered checkpoint is passed over"
cp -r killed cut
truncate -s -100 cut/"${saved[1]#*/}"
resumes 1 cut
said 'falling back'
cp -r killed altered
for file in altered/"${saved[1]#*/}" altered/"${saved[0]#*/}"; do
    [[ $file == */"${saved[1]#*/}" ]] || { resumes 1 altered && said 'falling back'; }
    printf 'altered' | dd of="$file" bs=1 seek=$(($(stat -c %s "$file") / 2)) conv=notrunc status=none
done
refused 'is whole' run "${killing[@]}" --resume altered

echo "== other problems and other jobs are kept apart"
cksum killed/* >before.txt
refused 'speed' run "${killing[@]}" --resume killed --param speed=0.5
refused 'steps' run "${killing[@]}" --resume killed --steps 256
refused 'earlier run' run "${killing[@]}" --checkpoint killed
refused 'earlier run' run "${killing[@]}" --resume cut --checkpoint killed
fate load 1 kill
refused 'earlier run' launch -n 2 -- run "${killing[@]}" --checkpoint killed
refused 'cannot read the checkpoints' run "${killing[@]}" --resume missing
cksum killed/* | cmp - before.txt || fail "another job's checkpoints were changed"

echo "== a disk that cannot be written, or fills, spoils nothing"
refused 'cannot write checkpoints' run "${killing[@]}" --checkpoint whole.json/below
cksum INT/* >before.txt
with_small_files() (
    ulimit -f 32
    trap '' XFSZ
    exec "$@"
)
ends 1 'too large' with_small_files "$FTCT" run "${killing[@]}" --resume INT --checkpoint INT
cksum INT/* | cmp - before.txt || fail "a failed write changed the checkpoints"
resumes 1 INT
