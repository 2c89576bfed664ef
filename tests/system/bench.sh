#!/usr/bin/env bash
# `ftct bench` gives every figure, and its ratios follow from them. How fast it is, is not tested.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

for ranks in 1 2; do
    on "$ranks" "$FTCT" bench --quick --json >out.json
    holds ".ranks == $ranks and (.lax_wendroff | length) == 2 and (.upwind | length) == 2"
    holds 'all(.lax_wendroff[]; .speedup > 0 and (.ratio * .baseline / .rate - 1 | fabs) < 1e-9)'
    holds 'all(.upwind[]; .memcpy_ns > 0 and .solve_ratio > 0 and .combine_ratio > 0)'
    holds "(.costs | length) == $((ranks == 1 ? 10 : 0))"
    holds 'all(.costs[]; .seconds > 0 and (.ratio * .baseline_seconds / .seconds - 1 | fabs) < 1e-9)'
done
holds 'all(.lax_wendroff[]; .cores == 2)'

mkdir own
TMPDIR=$PWD/own FTCT_KERNEL=portable "$FTCT" bench --quick >out.txt
! compgen -G 'own/ftct-bench-*' || fail "it left files behind"
grep -q '(portable)' out.txt || fail "the kernel is not named: $(cat out.txt)"
grep -Eq '^  6D, levels 2 to 3 +4( +[0-9.]+){3}$' out.txt || fail "no 6D row: $(cat out.txt)"
grep -Eq '^  eval .*( +[0-9.]+){2} x memcpy$' out.txt || fail "no last row: $(cat out.txt)"

refused 'exclude each other' bench --quick --full
refused 'takes no file' bench extra
FTCT_KERNEL=none refused FTCT_KERNEL bench --quick
