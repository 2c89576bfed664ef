#!/usr/bin/env bash
# Ranks take grids from a slow one. The sleeping solver's error shows a step too many or too few.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"

uneven=(--solver sleep --dim 3 --level 9 --truncation 1 --cores 1 --steps 16 --recovery resubmit --check off
    --param update-time=1e-7 --param slow-ranks=1 --param slow-factor=20)

run 3 "${uneven[@]}" --combinations 1 --rebalance off
holds '.grids_borrowed == 0 and .error_max < 1e-14'
updates=$(figure updates)

# Borrowed grids are filled in the first round, and sent in later ones and after partial ones.
run 3 "${uneven[@]}" --combinations 2 --partial-combinations 1 --scheduler eager --param update-time=3e-7
holds ".grids_borrowed > 0 and .error_max < 1e-14 and .updates == $updates"

# Faults strike borrowers as they do owners.
run 3 "${uneven[@]}" --combinations 1 --faults exponential:0.004 --max-tries 1000 --param slow-factor=6 \
    --trace trace.json
holds '.grids_borrowed > 0 and .faults > 0 and .error_max < 1e-14'

# A borrower sets a grid up for itself, and leaves no state behind.
failing=(--solver "$top_builddir/tests/system/.libs/failing_solver.so" --lmin '2,2,2' --lmax '7,7,7'
    --combinations 1 --steps 4 --cores 1)
run 1 "${failing[@]}"
error=$(figure error_l1)
run 2 "${failing[@]}" --param nap=2e-6 --param slow-rank=1 --param log=log
holds '.grids_borrowed > 0'
near error_l1 "$error" 1e-12
[[ $(grep -c '^states rank .: 0 ' log) == 2 ]] || fail "states are left: $(grep ^states log)"
