#!/usr/bin/env bash
# Flags and parameter files through the real program, and what it says about bad ones.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

# The conventions of a command line.
[[ $("$FTCT" --version) == "ftct "[0-9]* ]] || fail 'no version'
[[ $("$FTCT" run --version) == "$("$FTCT" --version)" ]] || fail 'a command has another version'
[[ $("$FTCT" help run) == "$("$FTCT" run --level 9 --help)" ]] || fail 'two helps for one command'
refused 'no command'
refused "did you mean 'run'?" rnu
refused 'a command comes first' --level 12
refused 'unknown flag --levle; did you mean --level?' run --levle 12
refused 'unknown flag --trunc; did you mean --truncation?' run --trunc=3
refused 'unknown flag -level; did you mean --level?' run -level 12
refused 'unknown flag --zebra;' run --zebra
refused 'unknown flag --starpu-mpi' run --starpu-mpi started
refused '--level needs a value' run --level
refused '--output needs a value' run --output --json
refused '--json takes no value' run --json=yes
refused "unexpected argument '4'" run --lmin 3 2 4
refused "cannot read 'missing.ini'" run missing.ini
help_to_a_full_disk() { "$FTCT" --help >/dev/full; }
[[ ! -w /dev/full ]] || ends 1 'cannot write to standard output' help_to_a_full_disk

# Values.
refused "--end-time: '0.25s' is not a number" run --end-time 0.25s
refused "--end-time: 'inf' is not a finite number" run --end-time inf
refused "--velocity: 'nan' is not a finite number" run --velocity 1,nan,1
refused "--level: '12.5' is not a whole number" run --level 12.5
refused "--velocity: '1' has 1 value; give 3" run --velocity 1
refused "--lmax: '7,6' is for 2 axes" run --lmin 3,2,4 --lmax 7,6
refused 'the scheme is empty' run --dim 6
refused 'limit of 28' run --dim 1 --level 29
refused 'from 0 to 60' run --level 64
refused 'from 0 to 60' run --level 1000
refused 'from 0 to 28' run --lmin 1,1 --lmax 1000,1
refused 'hat, biorthogonal, fullweighting' run --basis wavelet
refused "did you mean 'velocity'?" run --param velocty=1,1,1

# One rank speaks for all.
ends 2 'unknown flag' on 2 "$FTCT" run --levle 12
ends 2 'unknown command' on 2 "$FTCT" rnu

# A file in DisCoTec's style means its problem, however the file was saved.
cat >ctparam <<'END'
[ct]
dim = 2
lmin = 3 3
lmax = 6 6
leval = 4 4
ncombi = 4

[application]
dt = 0.1000E-02
nsteps = 5

[manager]
ngroup = 2
END
problem=(--lmin '3,3' --lmax '6,6' --solver=upwind --initial gaussian --combinations 4)
run 1 "${problem[@]}" --steps 20 --end-time 0.02
wanted=$(figure error_l1)
sed 's/^/\t/; s/ = /=/; s/$/ # note\r/; s/0\.1000E-02/0,001/' ctparam | tr '[:lower:]' '[:upper:]' |
    iconv -t UTF-16 >saved.ini
run 1 saved.ini
near error_l1 "$wanted" 1e-12
run 2 ctparam
near error_l1 "$wanted" 1e-12
[[ $(grep -c 'ignored.*: leval, ngroup$' err.txt) == 1 ]] || fail "not listed once: $(cat err.txt)"

# Flags override the file, on either side of it.
run 1 --combinations 2 ctparam --level 8
holds '.steps == 10 and .grids == 6'

sed 's/ncombi/ncomb/' ctparam >typo.ini
refused "typo.ini, line 6: ncomb is an unknown key; did you mean 'ncombi'?" run typo.ini
sed 's/leval = 4 4/checkpoint_restart = 1/' ctparam >lacking.ini
refused 'line 5: checkpoint_restart' run lacking.ini

# A note on how a file was understood reaches the reports.
for command in run scheme; do
    ends 0 '--range-rule classical' "$FTCT" $command ctparam --lmax 6,5 --json
    [[ $(jq '[.notes[] | select(contains("adaptive rule"))] | length' out.txt) == 1 ]] ||
        fail "$command has no note"
done

# A row of points that can be read in two ways gets a note.
run 1 --dim 3 --level 4 --truncation 1 --steps 0 --output u.h5
printf '0,1,2\n0.5,0.5,0.5\n' >pandas.csv
ends 0 'pandas.csv, line 1 was skipped' "$FTCT" eval u.h5 --points pandas.csv
[[ $(wc -l <out.txt) == 2 ]] || fail "not a header and one point: $(cat out.txt)"
