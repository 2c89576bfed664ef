# The commands of docs/schedulers.md run as written, and the example's policy does what it says.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

follow_tutorial "$top_srcdir/docs/schedulers.md"
grep -q 'scheduler longest-first' tutorial.txt || fail "$(cat tutorial.txt)"
compgen -G 'models/codelets/*/ftct_block.*' || fail "no model was kept"
make_examples -B longest_first.so

# On one worker, the second round takes the grids in the order of their times in the first.
run 1 --solver sleep --dim 2 --level 7 --truncation 2 --param skew-share=0.5 --param update-time=1e-6 \
    --cores 1 --scheduler ./longest_first.so --trace trace.json
holds '.error_max < 1e-14'
jq -e '[.traceEvents[] | select(.cat == "block")] | group_by(.args.round) | map(sort_by(.ts)) |
    (.[0] | map({(.args.data): .dur}) | add) as $first | .[1] | map($first[.args.data]) |
    length > 8 and (.[:3] | add) > 2 * (.[-3:] | add)' trace.json || fail "the longest were not first"

grep -o '"STARPU_[A-Z_]*"' "$top_srcdir/src/runtime/platform/starpu_variables.c" | tr -d '"' >names
while read -r name; do
    grep -q "$name" "$top_srcdir/docs/schedulers.md" ||
        fail "the docs do not list $name"
done <names
