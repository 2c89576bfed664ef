#!/usr/bin/env bash
# Errors from an independent Fourier-space model of the method, on any number of ranks.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"

for ranks in 1 2 3 7; do
    run "$ranks" "${small[@]}"
    ((ranks > 1)) || alone=$(figure error_l1)
    near error_l1 0.07673209366 1e-6
    near error_l1 "$alone" 1e-12
    holds ".ranks == $ranks and .grids == 20 and .points == 56832 and .updates == 56832 * 64"
    holds '.faults == 0 and .replay == [] and .bound_factor == 1 and .seconds.wall > 0'
done

run 1 --dim 2 --level 12 --truncation 3 --steps 512 --combinations 4
near error_l1 0.0009625941521 1e-6
over_tcp run 3 --lmin 3,2,4 --lmax 7,6,8 --steps 128 --velocity 1,-0.5,0.25
near error_l1 0.02807675464 1e-6
run 1 --dim 4 --level 12 --truncation 2 --steps 64
near error_l1 0.4112681802 1e-6
FTCT_KERNEL=portable run 1 --dim 3 --level 12 --truncation 3 --steps 128 --solver upwind
near error_l1 0.1295769599 1e-6
holds '.kernel == "portable"'

# More ranks than grids; one axis; twelve; and steps that do not divide evenly.
for problem in '--lmin 3,3 --lmax 4,4' '--dim 1 --level 6 --truncation 2' \
    '--dim 12 --level 2 --truncation 0 --initial gaussian --steps 7 --combinations 3'; do
    read -ra flags <<<"$problem"
    run 1 "${flags[@]}"
    alone=$(figure error_l1)
    holds '.updates == .points * .steps'
    run 4 "${flags[@]}"
    near error_l1 "$alone" 1e-11
done

# With no arguments: the paper's first row.
run 1
near error_l1 0.0002095763563 1e-6
holds '.grids == 80 and .steps == 1024'
