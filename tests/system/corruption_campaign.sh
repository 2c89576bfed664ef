#!/usr/bin/env bash
# Flips one seeded bit a run: any bit, of any value of any grid, at any step. Of the flips that raise
# the mean error by half without the check, 99% must do no harm with it.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
seed=0

# flip COUNT LOWEST-BIT ARGUMENT...: prints the counts, and adds them to counts.json.
flip() {
    seed=$((seed + 1))
    on 1 "$top_builddir/tests/system/flipping_program" "$1" "$2" "$seed" --cores 1 "${@:3}" |
        jq -c --arg problem "${*:3}" "{flips: $1, from_bit: $2} + . + {problem: \$problem}" |
        tee -a counts.json
}

add_up() {
    jq -s '{flips: map(.flips) | add, harmful: map(.harmful) | add, missed: map(.missed) | add,
        worst: map(.worst) | max}' counts.json | tee out.json
    rm counts.json
}

# Few of all bits can do harm, so each problem also gets flips in the highest 16 alone.
while read -r -a problem; do
    flip 125 0 "${problem[@]}"
    flip 75 48 "${problem[@]}"
done <<'END'
--dim 2 --level 13 --truncation 4
--dim 2 --level 12 --truncation 4 --end-time 0.02
--dim 2 --level 12 --truncation 3 --initial gaussian --combinations 8
--dim 2 --level 12 --truncation 4 --end-time 0.05 --max-slab-points 2000
--dim 3 --level 13 --truncation 3 --end-time 0.02
--dim 4 --level 14 --truncation 3 --end-time 0.03 --order 4 --basis biorthogonal
--dim 2 --level 12 --truncation 4 --end-time 0.02 --solver upwind
--dim 3 --level 12 --truncation 3 --initial gaussian --solver upwind
END
add_up
holds '.harmful >= 100 and .missed <= .harmful / 100'

# Diffusion smooths a small flip away before the check sees it, so only ruin is ruled out here.
flip 200 0 --solver "$top_builddir/tests/system/.libs/diffusing_solver.so" --lmin 2,2 --lmax 6,6 \
    --dt 2e-5 --steps 200
add_up
holds '.harmful >= 10 and .worst < 100'
