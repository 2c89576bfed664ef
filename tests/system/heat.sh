# The heat example: the tutorial as it is written, second order, and the same answer every way.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

(follow_tutorial "$top_srcdir/docs/tutorial.md")
make_examples heat heat.so

# Halving every spacing quarters the error.
previous=
for lmin in 3 4 5; do
    run 1 --solver ./heat.so --dim 2 --truncation $lmin --level $((2 * lmin + 3))
    [[ -z $previous ]] || near error_l1 "$previous / 4" 0.1
    previous=$(figure error_l1)
done

# On this box the boundary values are not zero, and they change in time.
problem=(--dim 3 --truncation 3 --level 11 --domain '-0.5:1,0:0.75,0.25:2' --param kappa=0.05)
run 1 --solver ./heat.so "${problem[@]}"
holds '.error_l1 < 1e-3'
error=$(figure error_l1)
within "$(on 2 ./heat "${problem[@]}" | sed -n 's/^error //p')" "$error" 1e-6
run 2 --solver ./heat.so "${problem[@]}" --max-slab-points 1000
near error_l1 "$error" 1e-9

refused 'give a positive one' run --solver ./heat.so --param kappa=-1
ends 2 'give --name value' ./heat --dim
refused 'does not handle x1, which is periodic' run --solver ./heat.so --boundary periodic,closed
refused 'does not handle x1, which is zero' run --solver ./heat.so --boundary zero
refused 'heat has one field' run --solver ./heat.so --fields 2

# The help lists what the plugin reads and proposes, wherever the flag stands.
for words in '--solver ./heat.so --help' '--help --solver ./heat.so'; do
    read -ra flags <<<"$words"
    "$FTCT" run "${flags[@]}" >help.txt
    [[ $(grep -cxE '  --(param kappa=0.1|lmax 7,7)' help.txt) == 2 ]] || fail "$(tail help.txt)"
done
