# The promises of the API, each held by a program of tests/api/ against the installed library.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

sources=$top_srcdir/tests/api
read -ra flags <<<"-std=c11 -D_POSIX_C_SOURCE=200809L $STRICT_FLAGS"
cc -O2 "${flags[@]}" -I"$prefix/include" -c "$sources/api.c" "$sources/diffusion.c"

# build COMPILER NAME [FLAG...]
build() {
    compile "$1" "${flags[@]}" -o "$2" "$sources/$2.c" api.o diffusion.o "${@:3}"
}

for program in scheme interpolation mass rounds; do
    build cc $program
done
on 1 ./scheme
on 1 ./interpolation
on 1 ./mass
on 2 ./mass
error=$(on 1 ./rounds)
within "$(on 3 ./rounds)" "$error" 1e-7

build "$MPICC" inside_mpi
on 3 ./inside_mpi

# These programs start StarPU themselves, so its calibration and its cores are theirs to arrange.
read -ra starpu <<<"$STARPU_FLAGS"
for flag in "${starpu[@]}"; do
    [[ $flag != -L* ]] || starpu+=("-Wl,-rpath,${flag#-L}")
done
build "$MPICC" inside_starpu "${starpu[@]}"
export STARPU_HOME=$work STARPU_SILENT=1 STARPU_NCPU=1 STARPU_WORKERS_NOBIND=1
within "$(on 1 ./inside_starpu)" "$error" 1e-7
within "$(on 2 ./inside_starpu)" "$error" 1e-7
within "$(on 2 ./inside_starpu mpi)" "$error" 1e-7
