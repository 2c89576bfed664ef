# shellcheck shell=bash
# The job scripts of docs/clusters.md under a real Slurm, with no setting beyond their own.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"
[[ $($MPIEXEC --version 2>&1) == *@(Open MPI|OpenRTE)* ]] || skip "the scripts are Open MPI's"
# shellcheck source=slurm_cluster.sh
source "$top_srcdir/tests/system/slurm_cluster.sh"

unset "${!OMPI_@}" "${!PRTE_@}" "${!SLURM_@}" "${!SBATCH_@}"
mkdir bin
ln -s /bin/true bin/module
printf '#!/bin/sh\nexec "%s" "$@"\n' "$FTCT" >bin/ftct
chmod +x bin/ftct
PATH=$PWD/bin:$PATH
printf 'solver = %s\nrecovery = resubmit\n' "${killing[1]}" >job.ini
run 1 job.ini
mv out.json whole.json

# script HEADING [SED-COMMAND]: puts that section's script into job.sh, with its report in JSON.
script() {
    rm -rf checkpoints solution.h5
    awk -v wanted="## $1" '/^## / { inside = $0 == wanted } inside && sub(/^    /, "")' \
        "$top_srcdir/docs/clusters.md" | sed -e 's/run job.ini/& --json/' -e "${2-}" >job.sh
}

submit() {
    rm -f out.json err.txt
    job=$(at head sbatch --parsable --output=out.json --error=err.txt job.sh)
}

# A job that has lost a node is left completing, but its status is known by then.
job_has_ended() {
    sleep 0.2
    [[ -z $(at head squeue --noheader --jobs="$job" --states=pending,configuring,running) ]]
}

job_status() {
    await job_has_ended
    at head scontrol show job "$job" | sed -n 's/.* ExitCode=\([0-9]*\):.*/\1/p'
}

job_waits_or_has_ended() {
    [[ -e waiting ]] || job_has_ended
}

job_waits() {
    await job_waits_or_has_ended
    [[ -e waiting ]] || fail "the job ended early: $(cat err.txt)"
}

# Open MPI 4 crashes in one MPI_Init in about fifty under Slurm's PMIx, in any program. The
# backtrace may stop short of MPI, but has no frame of the library other than ftct_start.
mpi_init_crashed() {
    grep -q 'Segmentation fault' err.txt &&
        { grep -q 'MPI_Init\|ftct_start' err.txt || ! grep -q 'libftct\|libstarpu' err.txt; }
}

# scenario FUNCTION: runs it on a new cluster, and again if MPI crashed by itself.
scenario() {
    local status
    for _ in 1 2 3; do
        rm -f fate.* waiting
        cluster_up
        set +e
        (set -e && "$1")
        status=$?
        set -e
        ((status != 0)) || return 0
        mpi_init_crashed || break
    done
    fail "$1: $(tail -n 20 "$cluster/head.log")"
}

job_succeeds() {
    [[ $(job_status) == 0 && -s solution.h5 ]] || fail "the job failed: $(cat err.txt)"
    cat err.txt
    ! compgen -G 'fate.*' || fail "a fate was never met"
    same_answer whole.json
}

# warned HEADING: brings the time limit near in the third round, and submits the script again.
warned() {
    script "$1"
    fate round3 0 wait
    submit
    job_waits
    at head scontrol update job "$job" TimeLimit=5
    await grep -qi "signal 10" "$cluster/n1.log"
    sleep 1
    rm waiting
    [[ $(job_status) == 1 ]] || fail "the job did not stop: $(cat err.txt)"
    said '--resume checkpoints'
    submit
    job_succeeds
    holds ".updates < $(jq .updates whole.json)"
}

plain_job() {
    warned 'A Slurm job'
    holds '.ranks == 8'

    script 'A Slurm job' 's/--mpi=pmix/--mpi=none/'
    submit
    [[ $(job_status) == 2 && ! -e checkpoints ]] || fail "it was not refused: $(cat err.txt)"
    said "srun started 8 processes"
}

# lose NODE [noticed]: once a rank waits there. Slurm may notice the loss before the launch does.
lose() {
    job_waits
    lose_node "$1"
    [[ -z ${2-} ]] || at head scontrol update NodeName="$1" State=DOWN Reason=lost
    rm waiting
}

with_replacements() {
    script 'A Slurm job that outlives a node'
    fate round1 1 kill
    fate round2 2 wait
    fate round4 1 wait
    submit
    lose n3
    lose n2 noticed
    job_succeeds
    said 'the spare host n5'
    holds '.ranks == 4 and .ranks_lost == 3'
}

without_replacements() {
    script 'A Slurm job that outlives a node' 's/ --replace//'
    fate round1 3 kill
    fate round3 1 wait
    submit
    lose n2
    job_succeeds
    holds '.ranks == 2 and .ranks_lost == 2 and .resubmitted > 0'
}

launch_is_warned() {
    warned 'A Slurm job that outlives a node'
}

under_mpirun() {
    script 'A Slurm job that outlives a node' '/--launcher/d'
    fate round3 2 wait
    submit
    lose n3
    job_succeeds
    said 'the spare host n5'
    holds '.ranks == 4'
}

scenarios=(plain_job launch_is_warned with_replacements without_replacements under_mpirun)
for each in ${SCENARIOS:-${scenarios[*]}}; do
    echo "== $each, after $SECONDS s"
    scenario "$each"
done
