# shellcheck shell=bash disable=SC2034,SC2154
# Sourced, after lib.sh, by the tests that take the advice of refusals. They run on `ranks` ranks.

ranks=1
tiny=(--lmin '3,3' --lmax '6,6' --json)
plugins=$top_builddir/tests/system/.libs

# advice PATTERN ARGUMENT...: ftct fails, and `advised` receives what PATTERN matches in the cure.
advice() {
    local pattern=$1 words status=0
    shift
    echo "taking advice: ftct $*"
    on "$ranks" "$FTCT" "$@" >out.txt 2>err.txt || status=$?
    ((status == 1 || status == 2)) || fail "status $status is no refusal: $(cat err.txt)"
    words=$(grep ^ftct err.txt | tac | cut -d';' -f2- | grep -oE -- "$pattern" | sed -n 1p) ||
        fail "no '$pattern' in: $(cat err.txt)"
    read -ra advised <<<"$words"
}

succeeds() {
    on "$ranks" "$FTCT" "$@" >out.json 2>err.txt || fail "the advice failed: ftct $*: $(cat err.txt)"
}

# follow PATTERN ARGUMENT...: adds the advised flags to the same command.
follow() {
    advice "$@"
    succeeds "${@:2}" "${advised[@]}"
}

# omit FLAG ARGUMENT...: the cure is to leave out FLAG, which is written as one word, and that works.
omit() {
    local flag=$1 argument kept=()
    shift
    advice 'leave (it )?out|give one|without' "$@"
    grep -qF -- "$flag" err.txt || fail "$flag is not named in: $(cat err.txt)"
    for argument; do
        [[ ${argument%%=*} == "$flag" ]] || kept+=("$argument")
    done
    succeeds "${kept[@]}"
}
