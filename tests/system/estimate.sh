# shellcheck shell=bash
# The error estimate: near the true error, and the same however the run is carried out.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
plane=(--dim 2 --level 12 --truncation 4 --combinations 8 --steps 256 --end-time 0.25)

# is_near_truth ARGUMENT...
is_near_truth() {
    echo "true_error $*"
    on 1 "$top_builddir/tests/system/true_error" "$@" >out.json
    holds '.error_estimate / .true_error | . > 0.6 and . < 1.8'
    holds 'has("untrusted_from") | not'
}

echo "== near the true error"
is_near_truth "${plane[@]}" --solver upwind --initial gaussian
is_near_truth "${plane[@]}" --partial-combinations 1
is_near_truth --lmin 4,3 --lmax 6,8 --combinations 100 --basis biorthogonal
is_near_truth --solver "$top_builddir/tests/system/.libs/diffusing_solver.so" --fields 2 \
    --boundary zero,periodic,closed --lmin 2,3,5 --lmax 4,5,5 --passive-axes x3 \
    --end-time 0.01 --steps 100 --combinations 5
is_near_truth "${plane[@]}"
whole=$(figure error_estimate) truth=$(figure true_error)
holds '.error_of_losses == 0 and .notes == []'
losses=(--lose '2:8,4' --lose '3:4,7' --lose '3:4,5' --lose '8:4,8')
is_near_truth "${plane[@]}" "${losses[@]}"
lossy=$(figure error_estimate)
near error_estimate "$whole + .error_of_losses" 0.1
holds ".error_of_losses / (.true_error - $truth) | . > 0.5 and . < 2"
holds '.notes[0] | contains("raised the estimated error")'

echo "== the same on cut grids and several ranks, in the series, the solution and checkpoints"
run 3 "${plane[@]}" "${losses[@]}" --max-slab-points 1500 --series s.csv --output u.h5
near error_estimate "$lossy" 1e-9
[[ $(head -n 1 s.csv) == time,mass,error_estimate ]] || fail "the header: $(cat s.csv)"
near error_estimate "$(tail -n 1 s.csv | cut -d, -f3)" 0
"$FTCT" eval u.h5 --json >out.json
near error_estimate "$lossy" 1e-9
run 1 "${plane[@]}" "${losses[@]}" --checkpoint saved
run 1 "${plane[@]}" "${losses[@]}" --resume saved
near error_estimate "$lossy" 1e-9
rm saved/checkpoint-000008.h5
run 1 "${plane[@]}" "${losses[@]}" --resume saved
near error_estimate "$lossy" 1e-9
run 1 --dim 2 --level 12 --start u.h5 --end-time 0.26
holds ".error_estimate > $lossy"

echo "== a result that cannot be trusted"
run 1 --dim 2 --level 9 --truncation 3 --end-time 4 --combinations 40
holds '.untrusted_from > 0.1 and .untrusted_from < 2 and (.notes[0] | test("cannot be trusted from.*refine x1,"))'
grep -q 'cannot be trusted' err.txt || fail "no warning came during the run"

echo "== where there is none"
"$FTCT" run "${plane[@]}" --recovery resubmit >summary.txt
grep -q '^estimate  none.*--recovery recombine' summary.txt || fail "$(cat summary.txt)"
run 1 "${plane[@]}" --level 9
holds '(has("error_estimate") | not) and (.no_estimate | contains("raise --level"))'
