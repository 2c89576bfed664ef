#!/usr/bin/env bash
# A refusal that proposes flags is followed, with the flags from its own message, and then succeeds.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=tests/system/following.sh
source "$top_srcdir/tests/system/following.sh"

# An unstable step, however it was given. The end time stays as it was.
steps='(--(dt|steps) [0-9.e-]+ ?)+'
printf '[ct]\nncombi = 2\n[application]\ndt = 0.05\nnsteps = 3\n' >ctparam
while read -r end_time words; do
    read -ra flags <<<"$words"
    follow "$steps" run "${tiny[@]}" "${flags[@]}"
    near time "$end_time" 1e-12
done <<'END'
0.25 --steps 3
0.25 --dt 0.1
0.3 --dt 0.1 --steps 3
0.3 --dt 0.1 --steps 3 --end-time 0.3
0.3 ctparam
0.7 ctparam --end-time 0.7
END
follow '--combinations [0-9]+' run "${tiny[@]}" --end-time 0.01 --steps 3 --combinations 4

# Schemes that are empty or too fine.
follow '--level [0-9]+' scheme --dim 6
follow '--truncation [0-9]+' scheme --dim 6
follow '--truncation [0-9]+' scheme --dim 12 --truncation 28 --level 13
follow '--lmin [0-9,]+' scheme --lmin 5,1 --level 4
follow '--level [0-9]+' scheme --dim 1 --level 29
follow '--truncation [0-9]+' scheme --boundary periodic,zero --dim 2 --truncation 0 --level 4
follow '--lmin [0-9,]+' scheme --boundary periodic,zero --lmin 0,0 --lmax 3,3
echo '[{"level": [3, 3], "coeff": 1}]' >grids.json
advice '--scheme [a-z.]+' scheme grids.json
succeeds scheme "${advised[@]}"

# Axes that a solver cannot take.
follow '--boundary [a-z]+' run "${tiny[@]}" --boundary closed
follow '--boundary [a-z]+' run "${tiny[@]}" --solver "$plugins/failing_solver.so" --steps 0 --boundary zero
follow '--resolution [0-9]+' run "${tiny[@]}" --solver "$plugins/failing_solver.so" --steps 0 --resolution 5
follow '--basis [a-z]+' run "${tiny[@]}" --solver "$plugins/failing_solver.so" --steps 0 --boundary closed \
    --order 4 --basis biorthogonal

# Flags that need another, or exclude one.
follow '--faults [a-z]+:[0-9.:]+' scheme --grid-time 1
advice '--steps' run "${tiny[@]}" --solver "$plugins/diffusing_solver.so" --end-time 1e-5
succeeds run "${tiny[@]}" --solver "$plugins/diffusing_solver.so" --end-time 1e-5 "${advised[@]}" 2
advice 'leave out --max-slab-points' run "${tiny[@]}" --partial-combinations 1 --max-slab-points 99
succeeds run "${tiny[@]}" --partial-combinations 1
follow '--combinations [0-9]+' run "${tiny[@]}" --extrapolate 2 --combinations 2
follow '--partial-combinations [0-9]+' run "${tiny[@]}" --extrapolate 2 --partial-combinations 1
succeeds run "${tiny[@]}" --checkpoint saved
advice '--resume' run "${tiny[@]}" --checkpoint saved
succeeds run "${tiny[@]}" --checkpoint saved "${advised[@]}" saved
advice '--max-tries' run "${tiny[@]}" --recovery resubmit --lose 1:4,5 --max-tries 1
succeeds run "${tiny[@]}" --recovery resubmit --lose 1:4,5 "${advised[@]}" 2
if command -v gnuplot >/dev/null; then
    follow '--plot [A-Za-z.]+' run "${tiny[@]}" --dim 3 --lmin 2,2,2 --lmax 3,3,3 --slice x3=0.5
fi

# What `scheme` and `eval` cannot do.
omit --lose scheme "${tiny[@]}" --lose=9,9
succeeds run "${tiny[@]}" --output u.h5
echo 0.5,0.25 >points.csv
omit --points eval u.h5 --points=points.csv --level=2
omit --level eval u.h5 --points=points.csv --level=2
omit --slice eval u.h5 --points=points.csv --slice=x1=0.5
omit --grid eval u.h5 --level=2 --grid=2
omit --level eval u.h5 --integrate=all --level=2
omit --slice eval u.h5 --integrate=all --slice=x1=0.5
omit --solver eval u.h5 --integrate=x1 --solver=upwind
succeeds eval u.h5 --points points.csv --output FILE.h5
follow '--points [A-Za-z.5]+' eval u.h5 --dataset points
advice '[.]csv' eval u.h5 --level 2 --output values.txt
succeeds eval u.h5 --level 2 --output "values${advised[0]}"
advice 'x1,x2' eval u.h5 --level 2 --derivative x1,x1,x2
succeeds eval u.h5 --level 2 --derivative "${advised[0]}"
advice 'x[0-9]=[0-9.]+' eval u.h5 --slice middle
succeeds eval u.h5 --slice "${advised[0]}"
