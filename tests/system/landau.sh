# The Vlasov-Poisson example finds the damping rate of linear theory, also while grids are lost.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install
make_examples landau vlasov.so

result() {
    sed -n "s/^# $1 //p" landau.txt
}

# damps RANKS ARGUMENT...
damps() {
    on "$1" ./landau "${@:2}" >landau.txt 2>err.txt || fail "status $?: $(cat err.txt)"
    ! grep 'cannot be trusted' err.txt || fail "linear damping got a warning"
    grep '^#' landau.txt
    within "$(result damping_rate)" 0.1533 0.03
    within "$(result frequency)" 1.4156 0.01
    within "$(result mass_final)" "$(result mass_initial)" 1e-12
}

damps 1

# Every third round loses a grid of the top two layers.
read -ra victims <<<'4,3,5,4 3,3,6,4 3,4,4,4 4,4,4,4 3,3,4,6 3,3,5,4 3,4,4,5'
losses=()
for ((round = 3; round <= 80; round += 3)); do
    losses+=(--lose "$round:${victims[round % ${#victims[@]}]}")
done
damps 2 "${losses[@]}"
(($(result dropped) == 26)) || fail "$(result dropped) grids were dropped, not 26"

# Strong damping blows up after time 15, and is warned of before.
on 1 ./landau --param amplitude=0.5 --lmin 4,4,4,4 --lmax 4,4,6,6 --end-time 13 --steps 104 \
    --combinations 104 >landau.txt 2>err.txt
grep 'cannot be trusted from time .*refine x3, x4' err.txt || fail "no warning in: $(cat err.txt)"

run 1 --solver ./vlasov.so --param wave-number=0.25 --end-time 0.5 --combinations 2
near mass_final '(8 * (-1 | acos)) | . * .' 1e-3
refused 'has one field' run --solver ./vlasov.so --fields 2
refused 'as with --boundary periodic' run --solver ./vlasov.so --boundary closed --end-time 0.5 --combinations 2
