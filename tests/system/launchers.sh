# shellcheck shell=bash
# What a launcher, MPI and the file system promise is checked.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

run 1 "${killing[@]}"
mv out.json whole.json

echo "== a launcher whose processes MPI cannot join is refused before any work"
# foreign NAME VARIABLE...: the variables that this launcher gives its first process.
foreign() {
    ends 2 "$1 started 2 processes" on 1 env "${@:2}" "$FTCT" run "${small[@]}" --output u.h5
    grep -qE '\([^)]*MPI.*FTCT_SEPARATE_RUNS=1' err.txt || fail "no MPI or no cure in: $(cat err.txt)"
    [[ ! -e u.h5 ]] || fail "it wrote a solution"
    on 1 env "${@:2}" FTCT_SEPARATE_RUNS=1 "$FTCT" run --json "${killing[@]}" >out.json
    holds '.ranks == 1'
}
foreign "(Hydra)" MPI_LOCALRANKID=0 PMI_RANK=0 PMI_SIZE=2
foreign "Open MPI's mpirun" OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2
foreign srun SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2

echo "== so is one under ftct launch, even if it sets no variable"
write_foreign_launcher twice
status=0
on 1 "$FTCT" launch -n 2 --launcher ./twice -- run "${small[@]}" 2>err.txt || status=$?
((status == 2)) || fail "status $status: $(cat err.txt)"
said 'the launcher started 2 processes'
said 'give --launcher'
rm -rf tmp/* # what MPI leaves when it starts alone is not ours

echo "== a built-in solver does without MPI_THREAD_MULTIPLE"
on 2 "${failing_mpi[@]}" "$FTCT" run "${small[@]}" >out.txt
[[ $(<thread-level) == less ]] || fail "the thread level is $(<thread-level)"

echo "== a plugin gets it; a stopped launcher is woken; SIGUSR1 is taken back from MPI"
hold -n 2 --timeout 2 -- "${failing_mpi[@]}" "$FTCT" run "${killing[@]}" --checkpoint saved
[[ $(<thread-level) == multiple ]] || fail "the thread level is $(<thread-level)"
kill -STOP "$(pgrep -P "$supervisor")"
# Under Hydra the signal is not for ranks, since Hydra itself sends it.
target=$(rank_process 0)
! grep -qz ^MPI_LOCALRANKID= "/proc/$target/environ" || target=$supervisor
kill -USR1 "$target"
[[ $target != "$supervisor" ]] || sleep 1
released 1
said '--resume saved'
nothing_is_left

echo "== survivors keep their work where the transport reports the death"
touch fate.round2.1.kill.
launch -n 3 -- "${failing_mpi[@]}" FAILS_WITHOUT=fate.round2.1.kill. "$FTCT" run --json \
    "${killing[@]}" --recovery resubmit
holds '.ranks_lost == 1 and .ranks == 2 and .resubmitted > 0'
same_answer whole.json

echo "== a scratch directory without room is passed over, or refused if it was asked for"
mkdir full
# with_full COMMAND...: in a mount namespace where the directory "full" is.
with_full() {
    # shellcheck disable=SC2016
    on 1 unshare --map-root-user --mount sh -c \
        'mount -t tmpfs -o size=4k none full && head -c 4096 /dev/zero >full/all && exec "$@"' - "$@"
}
if with_full true 2>why.txt; then
    ends 2 'No space left on device; give --scratch' with_full "$FTCT" launch -n 2 --scratch full -- run
    with_full env TMPDIR="$PWD/full" "$FTCT" launch -n 2 -- run --json "${killing[@]}" >out.json 2>err.txt ||
        fail "status $?: $(cat err.txt)"
    holds '.ranks_lost == 0'
    same_answer whole.json
else
    echo "left out, for lack of a mount namespace: $(cat why.txt)"
fi
