# shellcheck shell=bash
# Sourced after lib.sh: lists of what scripts and programs rely on. They are sorted, one item a line.

# list_symbols LIBRARY
list_symbols() {
    nm -D --defined-only "$1" | awk '{ print $3 }' | LC_ALL=C sort
}

# Each command with each of its flags, and whether that takes a value.
list_flags() {
    local command
    for command in run scheme launch study eval bench; do
        "$FTCT" "$command" --help | sed '/^Examples:/,$d' |
            sed -nE 's/^  (-., )?(--[a-z-]+)( [^ ]+)?.*/\1\2\3/p' |
            sed -E 's/(--[a-z-]+) .*/\1 VALUE/; s/^(-.), (--[a-z-]+)(.*)/\1\3\n\2\3/' |
            sed "s/^/$command /"
    done | LC_ALL=C sort -u
}

# keys_in COMMAND: the path and the type of each value in the JSON on standard input.
keys_in() {
    jq -r --arg command "$1" 'paths as $path | "\($command) \($path |
        map(if type == "number" then "[]" else "." + . end) | add) \(getpath($path) | type)"'
}

# Each command with each of its JSON keys, from cases that bring out the optional ones too.
list_json_keys() {
    local tiny=(--dim 2 --level 7 --truncation 2)
    {
        on 2 "$FTCT" run --json "${tiny[@]}" --combinations 4 --lose 1:4,3 --output keys.h5 |
            keys_in run
        on 1 "$FTCT" launch -n 1 -- run --json "${tiny[@]}" --lose 1:4,3 | keys_in launch
        "$FTCT" scheme --json "${tiny[@]}" --lose 4,3 --lose 2,2 --ranks 2 --grid-time 1 \
            --faults weibull:100:0.7 --write keys.json | keys_in scheme
        keys_in scheme-file <keys.json
        "$FTCT" study --json "${tiny[@]}" --runs 1 --recovery recombine,resubmit | keys_in study
        echo 0.5,0.25 | "$FTCT" eval keys.h5 --json --points - | keys_in eval
        "$FTCT" bench --json --quick | keys_in bench
    } | LC_ALL=C sort -u
}
