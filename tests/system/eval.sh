#!/usr/bin/env bash
# `ftct eval` gives the solution that the run had, however the run was laid out.
# shellcheck source=tests/system/lib.sh
. "${top_srcdir:?}/tests/system/lib.sh"

# agree A.csv B.csv TOLERANCE: they have the same header, rows and numbers.
agree() {
    [[ $(wc -l <"$1") == $(wc -l <"$2") && $(head -n 1 "$1") == $(head -n 1 "$2") ]] ||
        fail "$1 and $2 differ in shape"
    paste -d, "$1" "$2" | awk -F, -v most="$3" '
        /nan|inf/ { exit 1 }
        NR > 1 { for (i = 1; i <= NF / 2; i++) if (($i - $(i + NF / 2)) ^ 2 > most ^ 2) exit 1 }
        END { if (NR < 2) exit 1 }' || fail "$1 and $2 differ by more than $3"
}

# errors_in FILE TIME: the mean and the greatest error at the points of the sparse grid.
errors_in() {
    "$FTCT" eval "$1" --level 6 | awk -F, -v t="$2" '
        function level(x, l) { for (l = 2; x * 2 ^ l != int(x * 2 ^ l); l++); return l }
        NR > 1 && level($1) + level($2) <= 8 {
            pi = atan2(0, -1)
            error = sqrt(($3 - sin(4 * pi * ($1 - t)) * sin(2 * pi * ($2 + t / 2))) ^ 2)
            sum += error; count++; if (error > most) most = error
        }
        END { printf "%.17g %.17g\n", sum / count, most }'
}

# The run's errors are found again from the file, also where subspaces count neither 0 nor 1 times.
plane=(--dim 2 --level 8 --truncation 2 --velocity '1,-0.5')
run 1 "${plane[@]}" --lose '1:4,3' --coefficients least-squares --output fractions.h5
read -r mean greatest < <(errors_in fractions.h5 0.25)
near error_l1 "$mean" 1e-10
near error_max "$greatest" 1e-10
plane+=(--lose '1:4,4')
run 1 "${plane[@]}" --output plane.h5
read -r mean greatest < <(errors_in plane.h5 0.25)
near error_l1 "$mean" 1e-10
near error_max "$greatest" 1e-10
"$FTCT" eval plane.h5 --level 6 >plane.csv

"$FTCT" eval plane.h5 --json >out.json
holds '.dim == 2 and .time == 0.25 and .axes[1].lmax == 6 and ([.grids[].coeff] | add) == 1'
holds '.faults == [{round: 1, stage: 0, level: [4, 4], cause: "lose", failures: 1, dropped: true}]'
[[ $("$FTCT" eval plane.h5) == *'velocity = 1,-0.5'* ]] || fail "the description lacks the velocity"

# Points in and values out, in every format.
"$FTCT" eval plane.h5 --points - <plane.csv >again.csv
cmp plane.csv again.csv
"$FTCT" eval plane.h5 --points plane.csv --output listed.h5
"$FTCT" eval plane.h5 --points listed.h5 --output again.csv
cmp plane.csv again.csv
"$FTCT" eval plane.h5 --points plane.csv --json >out.json
holds ".values[99] == $(sed -n '101s/.*,//p' plane.csv) and (.values | length) == 65 * 65"
"$FTCT" eval plane.h5 --slice x1=0.125 --grid 6 >line.csv
grep -E '^(x1|0\.125),' plane.csv | cmp - line.csv

# Repacked files open. Without faults, a file has an empty dataset.
if command -v h5repack >/dev/null; then
    run 1 --dim 2 --level 14 --truncation 4 --steps 0 --output plain.h5
    "$FTCT" eval plain.h5 --level 5 >plain.csv
    for options in '-f GZIP=6' '-n -f SHUF -f GZIP=9' '-L -f NONE'; do
        read -ra words <<<"$options"
        h5repack "${words[@]}" plain.h5 repacked.h5
        "$FTCT" eval repacked.h5 --level 5 | cmp - plain.csv
        printf 'damage' | dd of=repacked.h5 bs=1 seek=$(($(wc -c <repacked.h5) / 2)) conv=notrunc 2>/dev/null
        refused 'is damaged' eval repacked.h5
    done
fi

# Ranks and slabs.
run 3 "${plane[@]}" --max-slab-points 64 --output split.h5
"$FTCT" eval split.h5 --level 6 >split.csv
agree plane.csv split.csv 1e-13

# Closed axes, a box and two fields. The ramp is linear between the nodes of x2.
read -ra compiler <<<"$CC"
"${compiler[@]}" -shared -fPIC -I"$top_srcdir/include" -o ramp.so \
    "$top_srcdir/tests/system/ramp_plugin.c"
ramp=(--solver ./ramp.so --lmin '1,4,1' --lmax '3,4,3')
awk 'BEGIN {
    print "x1,x2,x3,u1,u2"
    for (i = 0; i <= 40; i++) {
        x = -2 + i / 8; y = (i * 7 % 16 - 8) / 8; z = i * 17 % 41 / 4
        printf "%g,%g,%g,%.17g,%.17g\n", x, y + 2 * (i % 3 - 1), z, x * z + y * y, 2 * x * z + y * y
    } }' >ramp.csv
run 1 "${ramp[@]}" --output ramp.h5
"$FTCT" eval ramp.h5 --points ramp.csv >values.csv
agree ramp.csv values.csv 1e-12

# Integrals and derivatives of the ramp x1 * x3 + x2^2, whose second field has twice the product.
"$FTCT" eval ramp.h5 --integrate all --json >out.json
holds '((.values[0] | add) - 750 - 200 * (1 / 3 + 1 / 384) | fabs) < 1e-11'
echo "[$("$FTCT" eval ramp.h5 --integrate x1,x2,x3)]" >out.json
holds 'length == 2 and (.[0] - 283.59375 | fabs) < 1e-11'
printf 'x2,x3,u1,u2\n0.5,4,11.25,21.25\n-0.25,0,0.3125,0.3125\n' >exact.csv
printf 'x3,x2\n4,0.5\n0,-0.25\n' | "$FTCT" eval ramp.h5 --integrate x1 --points - >values.csv
agree exact.csv values.csv 1e-12
printf 'x1,x3,u1,u2\n-2,7,14,28\n0.5,7,14,28\n3,7,14,28\n' >exact.csv
"$FTCT" eval ramp.h5 --integrate x2 --derivative x1 --slice x3=7 --level 1 >values.csv
agree exact.csv values.csv 1e-12
refused 'no axis' eval ramp.h5 --integrate x4
refused 'named twice' eval ramp.h5 --integrate x1,x1
refused 'in both' eval ramp.h5 --integrate x1 --derivative x1
refused 'first or second' eval ramp.h5 --derivative x1,x1,x2
refused '--order' eval ramp.h5 --order 3
refused 'give no points' eval ramp.h5 --integrate all --points ramp.csv
refused 'no slice of 2 axes' eval ramp.h5 --integrate x1 --slice x1=0

# A second derivative of the sines, which gains with each order.
run 1 --dim 2 --level 11 --truncation 4 --end-time 0 --output sines.h5
for limit in 2:0.3 4:0.1 6:3e-4; do
    "$FTCT" eval sines.h5 --derivative x2,x2 --order "${limit%:*}" --slice x1=0.1 --level 8 >values.csv
    awk -F, -v OFS=, -v OFMT=%.17g 'NR == 1 { print; next }
        { pi = atan2(0, -1); print $1, $2, -4 * pi ^ 2 * sin(4 * pi * $1) * sin(2 * pi * $2) }' \
        values.csv >exact.csv
    agree exact.csv values.csv "${limit#*:}"
done

# The bases that keep mass bend a ramp at its ends, but alike on any number of ranks.
for basis in biorthogonal fullweighting; do
    run 1 "${ramp[@]}" --basis $basis --output whole.h5
    run 2 "${ramp[@]}" --basis $basis --max-slab-points 100 --output split.h5
    "$FTCT" eval whole.h5 --level 3,4,3 --output whole.csv
    "$FTCT" eval split.h5 --level 3,4,3 --output split.csv
    agree whole.csv split.csv 1e-12
    near mass_final "$(awk -F, 'NR > 1 {
        sum += ($4 + $5) / (1 + ($1 == -2 || $1 == 3)) / (1 + ($2 ^ 2 == 1)) / (1 + ($3 % 10 == 0))
        } END { printf "%.17g", sum * 100 / 2 ^ 10 }' split.csv)" 1e-12
done

# Full grids for viewers, under an awkward name.
name=$'it\'s <a> "b" & $(touch c) `touch c` %s é'
mkdir 'out:put'
"$FTCT" eval ramp.h5 --slice ':,0.5,:' --level 2,3 --output "out:put/$name.h5"
grep -qF 'Dimensions="1 9 5"' "out:put/$name.xdmf" || fail "the slowest axis is not first"
grep -qF "it's &#60;a&#62; \"b\" &#38; \$(touch c) \`touch c\` %s é.h5:/u2<" "out:put/$name.xdmf" ||
    fail "the name is not escaped"
"$FTCT" eval plane.h5 --points "out:put/$name.h5" --dataset x1 2>err.txt && fail "1 column is 2"
grep -qF 'is 5 x 1' err.txt || fail "x1 has not 5 points: $(cat err.txt)"

grep -qF 'CollectionType="Temporal"' "out:put/$name.xdmf" || fail "Xdmf3 would find no time"

# Full grids of more axes, for xarray.
run 1 --dim 5 --level 12 --truncation 2 --end-time 0 --output five.h5
"$FTCT" eval five.h5 --slice x2=0.25 --level 3,2,1,2 --output four.h5
[[ ! -e four.xdmf ]] || fail "four axes have an XDMF file"
for python in python3 /usr/bin/python3; do
    "$python" -c 'import xarray, h5netcdf, netCDF4' 2>/dev/null || continue
    "$python" - <<'END'
import xarray
for engine in "h5netcdf", "netcdf4":
    with xarray.open_dataset("four.h5", engine=engine) as data:
        assert data.u.dims == ("x5", "x4", "x3", "x1") and data.u.shape == (5, 3, 5, 9)
        assert data.x2 == 0.25 and data.x1[1] == 0.125 and data.time == 0
END
    break
done

# Bad input.
cp ramp.h5 kept.h5
ln -s ramp.h5 link.h5
head -c 4000 ramp.h5 >cut.h5
printf '0,0,5\n0,7,10.5\n' >outside.csv
refused 'point 2 has x3 = 10.5, outside' eval ramp.h5 --points outside.csv
refused 'cut short' eval cut.h5
refused 'not HDF5' eval ramp.csv
refused 'not an ftct solution' eval listed.h5
refused 'no solution was named' eval
refused 'destroy the input' eval ramp.h5 --level 2 --output link.h5
refused 'destroy the input' eval ramp.h5 --points ramp.csv --output ./ramp.csv
refused 'ends in .csv or .h5' eval ramp.h5 --output u.vtk
refused 'give one of them' eval ramp.h5 --points ramp.csv --level 2
refused 'has 2 values' eval ramp.h5 --level 2,3
refused 'beyond the limit' eval ramp.h5 --level 64
refused 'would take' eval ramp.h5 --level 20 --output huge.h5
refused 'a list at most' eval ramp.h5 --level 28
run 1 --dim 2 --level 2 --truncation 1 --fields 4096 --end-time 0 --output many.h5
refused 'a list at most 250000000 values' eval many.h5 --level 10 --output huge.csv
refused 'outside that closed axis' eval ramp.h5 --slice x1=3.5
refused 'held twice' eval ramp.h5 --slice x1=0,x1=1
refused 'holds every axis' eval ramp.h5 --slice 0,0,0
for slice in x4=0 x0=0 0.5 ':,:,:,0' 'x1=0,:' ''; do
    refused 'no slice of 3 axes' eval ramp.h5 --slice "$slice"
done
cmp ramp.h5 kept.h5

# A full disk.
for output in kept.h5 ramp.csv; do
    cp $output before
    (ulimit -f 64 && ends 1 'File too large' "$FTCT" eval ramp.h5 --level 5 --output $output)
    [[ $(wc -l <err.txt) == 1 ]] || fail "more than the error was printed: $(cat err.txt)"
    cmp $output before
done
left=$(find . -path ./cache -prune -o \( -name '*.partial' -o -name c -o -name 'huge.*' \) -print)
[[ -z $left ]] || fail "files were left: $left"

# Format version 1 opens, as a solution and as a checkpoint, with the values that it had.
stored=$top_srcdir/tests/data/checkpoint-version-1
"$FTCT" eval "$stored.h5" --points "$stored.csv" >values.csv
agree "$stored.csv" values.csv 1e-14
mkdir saved
cp "$stored.h5" saved/checkpoint-000001.h5
run 1 "${plane[@]}" --resume saved
near error_l1 "$mean" 1e-10
holds '.updates <= .points * .steps / 2'
