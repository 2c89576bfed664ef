# shellcheck shell=bash
# Sourced by every system test. `make check` sets FTCT, MPIEXEC, top_srcdir and top_builddir.
set -euo pipefail
export top_srcdir=${top_srcdir:?} top_builddir=${top_builddir:?}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export XDG_CACHE_HOME=$work/cache

# Open MPI's settings; other launchers ignore them.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_odls_base_sigkill_timeout=0
export OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo

# Under MPICH, UCX would write to standard output of the receives that StarPU leaves posted.
export UCX_LOG_LEVEL=error

# The scheme that most tests use: its 20 grids take milliseconds.
# shellcheck disable=SC2034
small=(--dim 3 --level 12 --truncation 3 --steps 64 --combinations 2 --end-time 0.25)

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

skip() {
    echo "SKIPPED: $*" >&2
    exit 77
}

# on RANKS COMMAND...: one rank needs no launcher.
on() {
    local ranks=$1 launcher
    shift
    read -ra launcher <<<"$MPIEXEC"
    if ((ranks == 1)); then
        timeout "${TEST_TIMEOUT:-120}" "$@"
    else
        timeout "${TEST_TIMEOUT:-120}" "${launcher[@]}" -n "$ranks" "$@" </dev/null
    fi
}

over_tcp() {
    OMPI_MCA_btl=self,tcp "$@"
}

# run RANKS ARGUMENT...: `ftct run`, with its report in out.json and its messages in err.txt.
run() {
    local ranks=$1
    shift
    echo "on $ranks: ftct run $*"
    on "$ranks" "$FTCT" run --json "$@" >out.json 2>err.txt || fail "status $?: $(cat err.txt)"
}

# figure KEY: from out.json.
figure() {
    jq -er ".$1" out.json
}

# holds JQ-CONDITION: about out.json.
holds() {
    [[ $(jq "$1" out.json) == true ]] || fail "$1 does not hold in $(jq -c . out.json | head -c 1500)"
}

# near KEY VALUE RELATIVE-TOLERANCE
near() {
    holds "(.$1 - ($2) | fabs) <= $3 * ($2 | fabs)"
}

# ends STATUS WORDS COMMAND...: the command gives that status, and says WORDS on one line alone.
ends() {
    local wanted=$1 words=$2 status=0
    shift 2
    echo "expecting status $wanted: $*"
    "$@" >out.txt 2>err.txt || status=$?
    ((status == wanted)) || fail "status $status, not $wanted: $(cat err.txt)"
    [[ $(grep -cF -- "$words" err.txt) == 1 ]] || fail "'$words' is not once in: $(cat err.txt)"
}

# refused WORDS ARGUMENT...: ftct treats these arguments as bad input.
refused() {
    ends 2 "$1" "$FTCT" "${@:2}"
}
