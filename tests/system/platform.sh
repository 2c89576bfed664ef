#!/usr/bin/env bash
# What the environment promised is checked, and what the run cannot grant is said.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
error=0.07673209366

# Both ranks hear of a message that is shorter than its receiver expects.
on 2 "$top_builddir/tests/system/message_sizes" 8 >out.txt
[[ $(grep -c '^agreed' out.txt) == 2 ]] || fail "equal sizes: $(cat out.txt)"
on 2 "$top_builddir/tests/system/message_sizes" 9 >out.txt
[[ $(grep -c 'disagreed on the size' out.txt) == 2 ]] || fail "unequal sizes: $(cat out.txt)"

# The error in another basis takes a combination of its own, which is never compressed.
if "$FTCT" run --dim 1 --level 4 --compress 1e-9 &>/dev/null; then
    wide=(--dim 5 --level 8 --truncation 1 --basis biorthogonal --initial gaussian)
    run 1 "${wide[@]}"
    uncompressed=$(figure error_l1)
    run 3 "${wide[@]}" --compress 1e-9
    near error_l1 "$uncompressed" 1e-6
fi

# Teams of another size than was asked for.
HWLOC_SYNTHETIC='package:1 core:10 pu:1' OMP_WAIT_POLICY=passive run 1 "${small[@]}" --team-size 4
holds '.workers == 2 and (.notes[0] | contains("form 2 teams of up to 5"))'
HWLOC_SYNTHETIC='package:1 core:8 pu:1' OMP_WAIT_POLICY=passive run 1 "${small[@]}" --team-size 4
holds '.workers == 2 and (.notes | any(contains("team")) | not)'

# Accelerators get no worker, whatever StarPU is told.
STARPU_NCUDA=1 STARPU_NOPENCL=1 STARPU_OPENCL_ON_CPUS=1 STARPU_NHIP=1 STARPU_NMAX_FPGA=1 \
    run 1 "${small[@]}" --cores 1 --trace trace.json
[[ $(jq '[.traceEvents[] | select(.name == "thread_name")] | length' trace.json) == 1 ]] ||
    fail "there are other workers: $(grep thread_name trace.json)"

# With no room anywhere, StarPU is not started; a full TMPDIR alone is passed over.
mkdir tight
(
    ulimit -f 1
    TMPDIR=$work/tight ends 1 'set TMPDIR to one' "$FTCT" run "${small[@]}"
)
[[ -z $(ls tight) ]] || fail "something stayed behind: $(ls tight)"
if unshare -rm mount -t tmpfs none tight 2>/dev/null; then
    # shellcheck disable=SC2016 # for the inner shell
    unshare -rm sh -c 'mount -t tmpfs -o size=4k none tight && head -c 4096 /dev/zero >tight/all &&
        TMPDIR=$PWD/tight "$@" && test "$(ls tight)" = all' - "$FTCT" run --json "${small[@]}" >out.json
    near error_l1 $error 1e-9
fi
