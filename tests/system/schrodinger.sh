# The Schrodinger example: its known answer, on any ranks, and after a kill.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"

# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```fortran$/,/^```$/{/^```/!p}' "$top_srcdir/docs/schrodinger.md" |
    diff - "$top_srcdir/examples/schrodinger_glue.f90" || fail "the docs show other glue"
(($(wc -l <"$top_srcdir/examples/schrodinger_glue.f90") <= 60)) || fail "the glue has grown"
! grep -i ftct "$top_srcdir"/examples/schrodinger{,_main}.f90 || fail "the solver knows of ftct"

[[ -n $FC ]] || skip "configure found no Fortran compiler"
[[ -e $(pkg-config --variable=includedir fftw3)/fftw3-mpi.f03 ]] || skip "FFTW has no MPI interface"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

cc -c -fPIC "$top_srcdir/tests/bindings/dying_fftw.c"
make_examples FC="$FC" FFLAGS="-O2 $FC_STRICT_FLAGS -Wno-unused-dummy-argument" \
    LDFLAGS='dying_fftw.o -Wl,--wrap=fftw_mpi_execute_dft' schrodinger schrodinger.so

within "$(on 3 ./schrodinger | sed 's/error //')" 3.2e-5 0.05

problem=(--solver ./schrodinger.so --lmin '4,4,4' --lmax '6,6,6' --end-time 1 --steps 20)
printf '%s\n' 0.4,-0.3,0.1 1.1,0.2,-0.6 -0.5,-1,0.9 0,0.7,0.3 >points.csv

# The real and imaginary parts at those points in u.h5, as a JSON list of pairs.
values() {
    ftct eval u.h5 --points points.csv | jq -Rnc '[inputs | split(",")[3:] | try map(tonumber)]'
}

# agrees PAIRS TOLERANCE
agrees() {
    local found difference
    found=$(values)
    difference=$(jq -n "[($found | flatten), ($1 | flatten)] | transpose | map(.[0] - .[1] | fabs) | max")
    echo "they differ by $difference"
    [[ $(jq -n "($found | length) == 4 and $difference <= $2") == true ]] || fail "$found is not $1"
    rm u.h5
}

run 1 "${problem[@]}" --output u.h5
one_rank=$(values)
agrees "$(jq -Rnc '[inputs | split(",") | map(tonumber) | [., [0.75, -0.5, 0.25]] | transpose |
    map({x: .[0], q: (.[1] * (1 | cos)), p: (-.[1] * (1 | sin))}) |
    (map(pow(.x - .q; 2)) | add / -2 | exp / pow(4 * (1 | atan); 0.75)) as $size |
    (map(.p * (.x - .q / 2)) | add - 1.5) | [$size * cos, $size * sin]]' points.csv)" 0.01

for ranks in 2 3; do
    run "$ranks" "${problem[@]}" --ranks-per-grid "$ranks" --output u.h5
    agrees "$one_rank" 1e-12
done

touch fate
on 1 ftct launch -n 4 -- run --json "${problem[@]}" --ranks-per-grid 2 --recovery resubmit \
    --output u.h5 >out.json
holds '.ranks_lost == 1 and .resubmitted > 0'
agrees "$one_rank" 1e-12
