# shellcheck shell=bash
# Sourced, after lib.sh, by the tests of kills and checkpoints.

# The solver of killing_solver.c: four rounds that take milliseconds.
# shellcheck disable=SC2034,SC2154
killing=(--solver "$top_builddir/tests/system/.libs/killing_solver.so")

# Before a rank's command, this gives it the MPI of failing_mpi.c.
# shellcheck disable=SC2034
failing_mpi=(env LD_PRELOAD="$top_builddir/tests/system/.libs/failing_mpi.so")

mkdir tmp
export TMPDIR=$PWD/tmp

# fate MOMENT RANK ACTION: see killing_solver.c.
fate() {
    mktemp "fate.$1.$2.$3.XXXXXX" >/dev/null
}

# await COMMAND...: until it succeeds.
await() {
    local deadline=$((SECONDS + ${TEST_TIMEOUT:-120}))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for: $*"
        sleep 0.02
    done
}

# The processes that work in this test's directory, besides the test itself.
strays() {
    local directory=$PWD
    cd /
    find /proc/[0-9]*/cwd -maxdepth 0 -lname "$directory" ! -path "/proc/$$/*" 2>/dev/null || true
}

nothing_strays() {
    [[ -z $(strays) ]]
}

nothing_is_left() {
    nothing_strays || fail "processes are left: $(strays)"
    [[ -z $(ls -A tmp) ]] || fail "files are left: $(find tmp)"
    ! compgen -G 'ftct-launch.*' || fail "a scratch directory is left"
}

# What must hold after any launch that finishes.
launch_has_finished() {
    cat err.txt
    [[ $(jq -s length out.json) == 1 ]] || fail "there is not one report in: $(cat out.json)"
    ! compgen -G 'fate.*' || fail "a fate was never met"
    nothing_is_left
}

# launch ARGUMENT...: `ftct launch`, with its report in out.json and its messages in err.txt.
launch() {
    echo "ftct launch $*"
    on 1 "$FTCT" launch "$@" >out.json 2>err.txt || fail "status $?: $(cat err.txt)"
    launch_has_finished
}

# hold ARGUMENT...: starts a launch in the background, and waits until it is in the third round.
hold() {
    fate round3 0 wait
    "$FTCT" launch "$@" >out.json 2>err.txt &
    supervisor=$!
    await test -e waiting
}

# write_foreign_launcher FILE: it starts two processes, and tells MPI nothing.
write_foreign_launcher() {
    printf '%s\n' '#!/bin/sh' 'shift 2' '"$@" &' '"$@"' wait >"$1"
    chmod +x "$1"
}

has_ended() {
    ! kill -0 "$1" 2>/dev/null
}

# released STATUS: the held launch goes on, and ends so.
released() {
    local status=0
    rm waiting
    await has_ended "$supervisor"
    wait "$supervisor" || status=$?
    ((status == $1)) || fail "status $status, not $1: $(cat err.txt)"
}

# leaves PROCESS: its live descendants that have no child.
leaves() {
    ps -e -o pid= -o ppid= | awk -v top="$1" '{ parent[$1] = $2; has_child[$2] = 1 } END {
        for (process in parent) {
            for (above = parent[process]; above in parent && above != top;) above = parent[above]
            if (above == top && !(process in has_child)) print process
        } }' | sort -n
}

# is_rank PROCESS [RANK]
is_rank() {
    grep -qzxE "(OMPI_COMM_WORLD|PMIX?)_RANK=${2:-.*}" "/proc/$1/environ" 2>/dev/null
}

# rank_process RANK: of the held launch.
rank_process() {
    local process
    for process in $(leaves "$supervisor"); do
        ! is_rank "$process" "$1" || echo "$process"
    done
}

# same_answer FILE: out.json has the answer of that report.
same_answer() {
    near error_l1 "$(jq .error_l1 "$1")" 1e-9
    near error_max "$(jq .error_max "$1")" 1e-9
}

# replays ARGUMENT...: out.json has the answer of this run with its lost grids given as --lose.
replays() {
    local losses
    mapfile -t losses < <(jq -r '"--lose=" + .replay[]' out.json)
    on 1 "$FTCT" run --json "$@" "${losses[@]}" >replay.json 2>replay.txt ||
        fail "the replay: $(cat replay.txt)"
    same_answer replay.json
    holds ".dropped == $(jq .dropped replay.json)"
}

said() {
    grep -qF -- "$1" err.txt || fail "'$1' is not in: $(cat err.txt)"
}

# same_values FILE FILE [TOLERANCE]: two solutions agree on a grid that is finer than theirs.
same_values() {
    local difference
    difference=$(paste -d, <("$FTCT" eval "$1" --level 6) <("$FTCT" eval "$2" --level 6) |
        awk -F, 'NR > 1 { d = $3 - $6; if (d * d > most * most) most = d } END { print (NR == 4226 && NF == 6 ? most + 0 : 1) }')
    [[ $(jq -n "$difference | fabs <= ${3:-1e-12}") == true ]] || fail "$1 and $2 differ by $difference"
}
