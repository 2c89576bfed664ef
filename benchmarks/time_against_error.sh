#!/usr/bin/env bash
# Time against error on the paper's problem, for full grids, the combination and extrapolation.
# It prints a table and draws a chart. Run it on an idle machine; it uses one core.
#
#     benchmarks/time_against_error.sh build/ftct docs/images/time_against_error.svg
#
# It needs gnuplot.
set -euo pipefail
export LC_ALL=C
ftct=$(realpath "${1:?give the path of ftct}")
chart=$(realpath "${2:?give the path of the chart, such as chart.svg}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

awk 'BEGIN { srand(1); for (i = 0; i < 4000; i++) printf "%.9f,%.9f,%.9f\n", rand(), rand(), rand() }' \
    >points.csv

# The mean error of u.h5 at those points. By time 0.25 the sines have moved that far along each axis.
mean_error() {
    "$ftct" eval u.h5 --points points.csv | awk -F, '
        function wave(x) { return sin(2 * atan2(0, -1) * x) }
        NR > 1 { sum += sqrt(($4 - wave(2 * ($1 - 0.25)) * wave($2 - 0.25) * wave($3 - 0.25)) ^ 2) }
        END { printf "%.2e\n", sum / (NR - 1) }'
}

# measure CURVE LABEL ARGUMENT...: times the whole command, with its start and its output file.
measure() {
    local TIMEFORMAT=%R seconds error
    seconds=$({ time "$ftct" run --cores 1 --output u.h5 "${@:3}" >run.txt 2>&1; } 2>&1) ||
        { cat run.txt >&2 && exit 1; }
    error=$(mean_error)
    printf '%-50s %8s s %10s\n' "${*:3}" "$seconds" "$error"
    echo "$seconds $error \"$2\"" >>"$1.txt"
}

for level in 5 6 7 8; do
    measure full "$((1 << level))³" --lmin $level,$level,$level --lmax $level,$level,$level
done
for level in 14 15 16 17 18; do
    measure combination "level $level" --level $level
done
while read -r level steps; do
    measure extrapolation "$level, $steps steps" --extrapolate 2 --level "$level" --steps "$steps"
done <<'END'
13 64
14 256
15 1024
15 2048
END

gnuplot >chart.svg <<'END'
set terminal svg size 720,460 font 'sans-serif,13' background 'white'
set encoding utf8
set logscale xy
set format y '10^{%T}'
set xrange [0.03:30]
set xlabel 'Seconds for the whole command, on one core'
set ylabel 'Mean error at random points'
set grid
set key bottom left reverse Left
curves = 'full combination extrapolation'
titles = '"Full grid" Combination Extrapolation'
colours = '#777777 #0072b2 #d55e00'
plot for [i = 1:3] word(curves, i) . '.txt' with linespoints linewidth 2 pointtype 2 * i + 3 \
         linecolor rgb word(colours, i) title word(titles, i), \
     for [i = 1:3] word(curves, i) . '.txt' using 1:2:3 with labels left offset 0.8,0.5 font ',11' \
         textcolor rgb word(colours, i) notitle
END
mv chart.svg "$chart"
