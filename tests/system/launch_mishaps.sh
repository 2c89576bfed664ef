# shellcheck shell=bash
# The rarer things that befall a launch: deaths at awkward moments, and its own.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

run 1 "${killing[@]}" --recovery resubmit
mv out.json whole.json
updates=$(jq .updates whole.json)

echo "== two at once, and one more during the recovery"
fate round2 0 kill
fate round2 3 kill
fate round2 0 kill
launch -n 5 -- run --json "${killing[@]}" --recovery resubmit
holds ".ranks_lost == 3 and .updates >= $updates and .updates < 1.1 * $updates"
same_answer whole.json

echo "== before it connects, while the error is measured, and by a call of exit in the solver"
touch early
fate round1 1 exit
fate error 0 kill
# shellcheck disable=SC2016
launch -n 4 --timeout 100 -- sh -c 'rm early 2>/dev/null && kill -KILL $$; exec "$@"' - \
    "$FTCT" run --json "${killing[@]}" --output u.h5
holds '.ranks_lost == 3 and .ranks == 1'
said '1 of 4 ranks never reported'
replays "${killing[@]}"

echo "== of split grids, only those that the dead rank had part of fail"
fate round2 5 kill
launch -n 6 -- run --json "${killing[@]}" --max-slab-points 1500
holds '.slabs > .grids and .faults > 0 and .faults < .grids / 2'
replays "${killing[@]}"

echo "== planned losses on the survivors still happen"
mapfile -t losses < <(printf -- '--lose=2:%s\n' 3,8 4,7 5,6 6,5 7,4 8,3)
fate round2 2 kill
launch -n 3 -- run --json "${killing[@]}" "${losses[@]}"
holds '[.failures[] | select(.cause == "planned")] | length > 0'
replays "${killing[@]}"

echo "== the only rank"
fate round3 0 kill
launch -n 1 -- run --json "${killing[@]}" --recovery resubmit
holds ".ranks_lost == 1 and .faults == 0 and .updates == $updates"
same_answer whole.json

echo "== with partial combinations the round is repeated"
run 1 "${killing[@]}" --partial-combinations 1
mv out.json partial.json
fate round2 1 kill
launch -n 3 -- run --json "${killing[@]}" --partial-combinations 1
same_answer partial.json

echo "== a solver that crashes on every rank, or on one rank of every job"
touch fate.round2.any.kill.always.
ends 1 '--resume crashed' on 1 "$FTCT" launch -n 4 -- run "${killing[@]}" --checkpoint crashed
mv fate.* fate.load.0.kill.always.
ends 1 'giving up after 2 jobs' on 1 "$FTCT" launch -n 6 --tries 2 -- run "${killing[@]}"
rm fate.*
nothing_is_left

echo "== a launch resumes another's checkpoint, and loses a rank"
fate round2 1 kill
launch -n 2 -- run --json "${killing[@]}" --resume crashed --recovery resubmit
holds ".ranks_lost == 1 and .updates < $updates"
same_answer whole.json

echo "== a program's own status comes through"
fate round1 any fail
ends 7 'has met its fate' on 1 "$FTCT" launch -n 2 -- "$top_builddir/tests/system/killing_program"

echo "== the launcher is killed"
hold -n 2 -- run --json "${killing[@]}" --recovery resubmit
kill -KILL "$(pgrep -P "$supervisor")"
released 0
launch_has_finished
same_answer whole.json

echo "== the launcher is stopped, behind a script that hides it"
# shellcheck disable=SC2016
hold -n 2 --timeout 2 --launcher "sh -c '\"\$@\"; exit' - $MPIEXEC" -- run --json "${killing[@]}"
kill -STOP "$(pgrep -P "$(pgrep -P "$supervisor")")"
released 0
launch_has_finished
holds '.ranks_lost == 0'

echo "== a rank hangs in MPI_Init, and in the next job one hangs in MPI_Finalize"
touch hang-in-init hang-in-finalize
launch -n 2 --timeout 1 -- "${failing_mpi[@]}" "$FTCT" run --json "${killing[@]}"
said 'MPI_Init did not return within 6 s'
said 'MPI_Finalize did not return'
holds '.ranks_lost == 0 and .ranks == 2'
same_answer whole.json

echo "== the launcher hangs after its ranks: once with their output kept back, and once without"
cat >stuck <<-'END'
	#!/bin/sh
	[ -e tried ] || exec >tried
	$MPIEXEC "$@"
	exec sleep 600
END
chmod +x stuck
launch -n 2 --timeout 2 --launcher ./stuck -- run --json "${killing[@]}"
said 'printed nothing; starting the job again'
said 'may be cut short'
same_answer whole.json

echo "== MPI never starts"
touch hang-in-init.always
ends 1 'giving up after 3 jobs in a row hung' \
    on 1 "$FTCT" launch -n 2 --timeout 0.8 -- "${failing_mpi[@]}" "$FTCT" run "${killing[@]}"
rm hang-in-init.always
nothing_is_left

echo "== both have a deadline under a bare launcher too"
mkdir bare # for what such a launcher leaves behind
for stage in Init Finalize; do
    touch "hang-in-${stage,}"
    ! TMPDIR=$PWD/bare FTCT_MPI_TIMEOUT=5 on 2 "${failing_mpi[@]}" "$FTCT" run "${killing[@]}" \
        >out.txt 2>err.txt || fail "a hang went unreported"
    said "MPI_$stage did not return within 5 s"
done

echo "== the supervisor is suspended for longer than the timeout"
hold -n 2 --timeout 0.5 -- run --json "${killing[@]}"
kill -STOP "$supervisor"
sleep 1.5
kill -CONT "$supervisor"
released 0
launch_has_finished
holds '.ranks_lost == 0'

echo "== a second request to stop does not wait for a long task"
hold -n 2 -- run "${killing[@]}" --checkpoint hurried
kill -TERM "$supervisor"
sleep 1.5
kill -TERM "$supervisor"
await grep -q -- '--resume hurried' err.txt
released 1
nothing_is_left

echo "== nor does the first, during a drain"
hold -n 2 -- run "${killing[@]}"
kill -KILL "$(rank_process 1)"
kill -INT "$supervisor"
await grep -q stopped err.txt
released 1
nothing_is_left

echo "== the ranks do not outlive a killed supervisor"
# Its files do; given an address, it keeps them all in the working directory.
hold -n 2 --address 127.0.0.1 -- run "${killing[@]}"
kill -KILL "$supervisor"
await nothing_strays
