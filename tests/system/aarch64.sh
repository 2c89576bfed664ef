#!/usr/bin/env bash
# The kernels, built for 64-bit ARM, pass their unit tests under an emulator.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"

for tool in aarch64-linux-gnu-gcc qemu-aarch64; do
    command -v $tool >/dev/null ||
        skip "no $tool; install gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user"
done

grep -v HAVE_X86_KERNELS "$top_builddir/config.h" >config.h
read -ra warnings <<<"$STRICT_FLAGS"
cross() {
    aarch64-linux-gnu-gcc -std=c11 -ffp-contract=fast -fopenmp "${warnings[@]}" -include ./config.h \
        -I"$top_srcdir" -I"$top_srcdir/include" -I"$top_srcdir/tests/system/cross" "$@"
}

for source in "$top_srcdir"/codelets/kernels/*.c; do
    name=$(basename "$source" .c)
    cross -O3 -DSIMD_ISA=portable -DSIMD_LANES=2 -c "$source" -o "$name.o"
    if [[ $name == *_simd ]]; then
        cross -O1 -DSIMD_ISA=wide -DSIMD_LANES=8 -Wno-psabi -c "$source" -o "wide_$name.o"
    fi
done
cross -O1 -c "$top_srcdir"/{src/base/{base,status},src/scheme/level,tests/unit/unit}.c

for test in finite box lifting hierarchy advection_kernels; do
    cross -O2 -static "$top_srcdir/tests/unit/$test.c" ./*.o -lm -o "$test"
    OMP_WAIT_POLICY=passive timeout 1800 qemu-aarch64 "./$test" || fail "$test fails on aarch64"
done
