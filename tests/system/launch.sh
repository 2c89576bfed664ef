# shellcheck shell=bash
# `ftct launch` sees a run through the death of ranks.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

run 1 "${killing[@]}"
mv out.json whole.json

echo "== one death after another, down to a single rank: at start-up, in a round, after the summary"
fate load 3 kill
fate round2 0 kill
fate end 1 kill
launch -n 4 -- run --json "${killing[@]}" --recovery resubmit
holds '.ranks_lost == 3 and .ranks == 1 and .resubmitted > 0 and .dropped == 0'
same_answer whole.json
said 'rank 0 on'

echo "== recombining drops the dead rank's grids, and repeats none of the survivors'"
fate round4 1 kill
over_tcp launch -n 3 -- run --json "${killing[@]}" --drop-layers all
holds '.ranks_lost == 1 and .ranks == 2 and .dropped > 0 and .bound_factor > 1'
holds '.replay | all(startswith("4:"))'
holds ".faults < .grids / 2 and .updates < $(jq .updates whole.json) * 1.1"
replays "${killing[@]}" --drop-layers all

echo "== a rank that hangs is dead and is replaced; one in a long task is not; grids are split"
fate round2 1 hang
fate round2 0 nap
launch -n 3 --timeout 1 --replace -- run --json "${killing[@]}" --max-slab-points 600
holds '.ranks_lost == 1 and .ranks == 3'
said 'rank 1 on'
replays "${killing[@]}"

echo "== a program that links the library, killed in its second run with the whole job"
cat >launcher <<-'END'
	#!/bin/sh
	echo "$1 $OMPI_MCA_orte_tmpdir_base" >launched
	shift
	OMPI_MCA_orte_enable_recovery=0 exec $MPIEXEC "$@"
END
chmod +x launcher
fate slow3 1 kill
launch -n 2 --launcher "./launcher 'two words'" -- "$top_builddir/tests/system/killing_program"
said 'resuming from the last checkpoint with 2 ranks'
near fast "$(jq .error_l1 whole.json)" 1e-9
mv out.json program.json
run 1 "${killing[@]}" --param speed=0.5
near error_l1 "$(jq .slow program.json)" 1e-9
read -r first second launcher_files <launched
[[ "$first $second" == 'two words' && ! -e $launcher_files ]] || fail "$(cat launched)"

echo "== errors that would only repeat"
refused 'number of ranks is missing' launch -- run
refused 'nothing to launch' launch -n 2
refused 'cannot run the launcher' launch -n 2 --launcher no-such-launcher -- run
refused 'cannot make a scratch directory' launch -n 2 --scratch missing -- run
refused 'links libftct' launch -n 1 -- echo hello
refused --level launch -n 2 -- run --level 1000
[[ $(wc -l <err.txt) == 1 ]] || fail "more than the message: $(cat err.txt)"
fate round2 1 fail
ends 1 'has met its fate' on 1 "$FTCT" launch -n 2 -- run "${killing[@]}"
touch fate.round1.any.kill.always.
ends 1 'giving up after 3 jobs' on 1 "$FTCT" launch -n 1 -- run "${killing[@]}"
[[ ! -s out.txt ]] || fail "a failed launch printed: $(cat out.txt)"
nothing_is_left
