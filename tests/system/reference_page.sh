#!/usr/bin/env bash
# The command reference, and the man page made from it, hold the flags that the program has.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
reference=$top_srcdir/docs/cli.md

# section HEADING: its text in the reference.
section() {
    awk -v wanted="## $1" '/^## / { inside = $0 == wanted } inside' "$reference"
}

# The flags in the first column of the tables on standard input.
tabled_flags() {
    grep '^| .-' | cut -d '|' -f 2 | grep -oE -- '--[a-z-]+' | sort -u
}

sed 's/\\-/-/g' "${top_builddir:?}/man/ftct.1" >manual.txt
commands=$("$FTCT" --help | awk '/^Commands:/ { inside = 1; next } !NF { inside = 0 } inside { print $1 }')
[[ $commands == *run* ]] || fail 'the help lists no commands'
for command in $commands; do
    "$FTCT" "$command" --help >help.txt
    grep -q '^Examples:' help.txt || fail "$command has no examples"
    sed '/^Examples:/,$d' help.txt | grep -oE '^  (-., )?--[a-z-]+' | grep -oE -- '--[a-z-]+' |
        grep -vx -- --help | sort -u >offered.txt
    {
        section "ftct $command"
        ! grep -q '^Scheme:' help.txt || section Options
    } | tabled_flags >documented.txt
    diff offered.txt documented.txt || fail "the help (<) and the reference (>) of $command differ"
    while read -r flag; do
        grep -qF -- "\\fB$flag" manual.txt || fail "the man page lacks $flag"
    done <offered.txt
done
