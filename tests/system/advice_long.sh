#!/usr/bin/env bash
# More refusals whose advice is followed: those that need several ranks, a signal or some time.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=tests/system/following.sh
source "$top_srcdir/tests/system/following.sh"
# shellcheck source=tests/system/survival.sh
source "$top_srcdir/tests/system/survival.sh"

echo '== planned losses'
advice 'ROUND:[0-9,]+' run "${tiny[@]}" --lose 4,5
succeeds run "${tiny[@]}" --lose "${advised[0]/ROUND/1}"
holds '.faults == 1'
advice 'ftct scheme' run "${tiny[@]}" --lose 1:9,9
succeeds "${advised[1]}" "${tiny[@]}"
succeeds run "${tiny[@]}" --lose "1:$(jq -r '.grids[-1].level | map(tostring) | join(",")' out.json)"
succeeds run "${tiny[@]}" --lose 1:4,5
read -ra advised < <(figure 'notes[0]' | grep -oE -- '--recovery [a-z]+')
succeeds run "${tiny[@]}" --lose 1:4,5 "${advised[@]}"
holds '.dropped == 0'

echo '== starting and resuming'
saved=("${tiny[@]}" --steps 64 --checkpoint saved)
succeeds run "${saved[@]}" --output u.h5
advice '--steps 0' run "${tiny[@]}" --start u.h5 --end-time 0.125
succeeds run "${tiny[@]}" --start u.h5 "${advised[@]}"
succeeds run "${tiny[@]}" --start u.h5 --end-time 0.5
later=(--end-time 0.3 --steps 80)
advice '--start in place of --resume' run "${tiny[@]}" "${later[@]}" --resume saved
succeeds run "${tiny[@]}" "${later[@]}" --start "$(grep -oE 'saved/[a-z0-9-]+\.h5' err.txt | tail -n 1)"
follow '--end-time [0-9.]+ --steps [0-9]+ --combinations [0-9]+' run "${saved[@]}" "${later[@]}" --resume saved
holds '.resumed_after == 2'
follow '--extrapolate 0' run "${tiny[@]}" --extrapolate 2 --combinations 2
succeeds eval u.h5 --level 6 --output grid.h5
advice '--domain' run "${tiny[@]}" --start grid.h5 --end-time 0.5 --domain 0:2
succeeds run "${tiny[@]}" --start grid.h5 --end-time 0.5 --domain 0:2 "${advised[@]}" \
    "$(sed -E 's/.* runs from ([0-9.]+) to ([0-9.]+),.*/\1:\2/' err.txt)"

echo '== a stopped run'
# stopped PATTERN ARGUMENT...: as `advice`, for a run that is signalled in its third round.
stopped() {
    fate round3 0 wait
    "$FTCT" "${@:2}" >out.txt 2>err.txt &
    await test -e waiting
    kill -TERM $!
    rm waiting
    ! wait $! || fail "the run was not stopped"
    read -ra advised < <(grep -oE -- "$1" err.txt) || fail "no '$1' in: $(cat err.txt)"
}
stopped '--checkpoint DIR' run --json "${killing[@]}"
keeping=("${advised[@]}")
stopped '--resume DIR' run --json "${killing[@]}" "${keeping[@]}"
succeeds run --json "${killing[@]}" "${keeping[@]}" "${advised[@]}"
holds '.resumed_after >= 2'

echo '== solvers that are themselves parallel'
parallel=(--lmin '2,2,2' --lmax '4,4,4' --solver "$plugins/parallel_solver.so" --end-time 1e-5 --steps 4)
follow '--ranks-per-grid [0-9]+' run "${parallel[@]}" --ranks-per-grid 2
ranks=2
omit --partial-combinations run "${parallel[@]}" --ranks-per-grid 2 --partial-combinations=1
omit --ranks-per-grid run "${tiny[@]}" --ranks-per-grid=2
advice '--ranks-per-grid' run "${parallel[@]}" --max-slab-points 99
succeeds run "${parallel[@]}" "${advised[@]}" 2
ranks=1

echo '== compression, with zfp or without'
if ! "$FTCT" run "${tiny[@]}" --compress 1e-6 &>/dev/null; then
    omit --compress run "${tiny[@]}" --compress=1e-6
fi

echo '== scheme'
echo '[{"level": [3, 2], "coeff": 1}, {"level": [2, 3], "coeff": 1}]' >fine.json
echo '[{"level": [2, 2], "coeff": -1}]' >coarse.json
advice '--scheme' scheme --scheme fine.json
succeeds scheme --scheme fine.json "${advised[@]}" coarse.json
advice "one round's" scheme "${tiny[@]}" --lose 1:4,5 --lose 2:5,4
succeeds scheme "${tiny[@]}" --lose 1:4,5
huge=(scheme --lmin '12,12,12' --lmax '12,12,12' --ranks 2 --json)
advice '--max-slab-points' "${huge[@]}" --max-slab-points 1000
succeeds "${huge[@]}" "${advised[@]}" 1e10
if "$FTCT" scheme "${tiny[@]}" --ranks 2 --simulate &>/dev/null; then
    follow '--ranks [0-9]+' scheme "${tiny[@]}" --simulate
    omit --partial-combinations scheme "${tiny[@]}" --ranks 2 --simulate --partial-combinations=1
    omit --simulate scheme "${parallel[@]}" --ranks 2 --simulate
    cat >two.xml <<-'END'
		<?xml version='1.0'?>
		<!DOCTYPE platform SYSTEM 'https://simgrid.org/simgrid.dtd'>
		<platform version='4.1'><cluster id='all' prefix='host' suffix='' radical='1-2' speed='1Gf'
		bw='1GBps' lat='0s'/></platform>
	END
    advice '--ranks' scheme "${tiny[@]}" --ranks 3 --simulate two.xml
    succeeds scheme "${tiny[@]}" --simulate two.xml "${advised[@]}" "$(grep -oP 'only \K[0-9]+' err.txt)"
else
    omit --simulate scheme "${tiny[@]}" --ranks 2 --simulate
fi

echo '== eval'
follow '--output [A-Za-z.5]+' eval u.h5 --level 11,12
advice '--slice' eval u.h5 --level 12
succeeds eval u.h5 --level 12 "${advised[@]}" x1=0.5
if [[ -n $PYTHON ]] && $PYTHON -c 'import h5py' 2>/dev/null; then
    $PYTHON -c 'import h5py; f = h5py.File("two.h5", "w"); f["a"] = f["b"] = [[0.5, 0.25]] * 3'
    advice '--dataset' eval u.h5 --points two.h5
    succeeds eval u.h5 --points two.h5 "${advised[@]}" "$(grep -oP 'numbers \(\K[^,]+' err.txt)"
fi
printf 'name,x,y\na,0.25,0.5\nTotal,0.25,0.5\n' >points.csv
advice 'put # before it' eval u.h5 --points points.csv
sed -i '$ s/^/#/' points.csv
succeeds eval u.h5 --points points.csv

echo '== study and bench'
advice '--runs' study "${tiny[@]}" --runs 1000000 --cores 1,2
succeeds study "${tiny[@]}" --cores 1,2 "${advised[@]}" 1
advice 'ftct run' study "${tiny[@]}" --trace trace.json
succeeds "${advised[1]}" "${tiny[@]}" --trace trace.json
omit --full bench --quick --full
if command -v gnuplot >/dev/null; then
    follow '--plot [A-Za-z.]+' eval u.h5 --solver upwind
    omit --plot eval u.h5 --integrate=all --plot=u.svg
    doomed=(study "${tiny[@]}" --runs 1 --recovery resubmit --lose '1:4,5' --max-tries 1)
    for chart in --plot --timeline; do
        advice '--max-tries' "${doomed[@]}" $chart study.svg
        succeeds "${doomed[@]}" $chart study.svg "${advised[@]}" 2
    done
fi
stopped '--seed [0-9]+ --runs [0-9]+' study --json "${killing[@]}" --runs 2 --seed 5
succeeds study --json "${killing[@]}" --runs 2 --seed 5 "${advised[@]}"
holds '.complete and .seed == 5 and .runs == 2'

echo '== launch'
job=(-- run "${tiny[@]}")
advice '-n [0-9]+' launch "${job[@]}"
succeeds launch "${advised[@]}" "${job[@]}"
advice '--launcher' launch -n 2 --launcher no-such-launcher "${job[@]}"
succeeds launch -n 2 "${advised[@]}" "$MPIEXEC" "${job[@]}"
advice '--scratch' launch -n 2 --scratch missing "${job[@]}"
succeeds launch -n 2 "${advised[@]}" . "${job[@]}"
advice 'to [0-9.e+]+' launch -n 2 --timeout 0 "${job[@]}"
succeeds launch -n 2 --timeout "${advised[1]}" "${job[@]}"

# A launcher that MPI does not know, and the one that the message names.
write_foreign_launcher twice
advice "found '[^']+" launch -n 2 --launcher ./twice "${job[@]}"
found=${advised[*]:1}
succeeds launch -n 2 --launcher "${found#\'}" "${job[@]}"
holds '.ranks == 2'

# A launcher that is slow to end.
slow=(launch -n 2 --launcher "sh -c '\"\$@\"; sleep 8' - $MPIEXEC")
succeeds "${slow[@]}" --timeout 2 "${job[@]}"
read -ra advised < <(grep -oP -- 'raise \K--timeout' err.txt) || fail "no advice in: $(cat err.txt)"
succeeds "${slow[@]}" "${advised[@]}" 60 "${job[@]}"
! grep -q 'cut short' err.txt || fail "$(cat err.txt)"

# A host that does not see this one's TMPDIR.
cat >elsewhere <<-'END'
	#!/bin/sh
	shift 2
	exec unshare --map-root-user --mount sh -c 'mount -t tmpfs none "$TMPDIR" && exec "$@"' - "$@"
END
chmod +x elsewhere
if ./elsewhere -n 1 true 2>/dev/null; then
    advice '--scratch' launch -n 1 --launcher ./elsewhere "${job[@]}"
    succeeds launch -n 1 --launcher ./elsewhere "${advised[@]}" . "${job[@]}"
fi
