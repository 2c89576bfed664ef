#!/usr/bin/env bash
# Simulates 6D level 23 on 16 to 4,096 ranks, prints the figures, and draws their chart. It times
# the kernels, so run it on an idle machine. It takes some minutes, most of them for 4,096 ranks.
#
#     benchmarks/scaling.sh build/ftct docs/images/scaling.svg
set -euo pipefail
ftct=${1:?give the path of ftct}
chart=${2:?give the path of the chart}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

echo 'ranks, then seconds and efficiency at 1 step a round, and at 100'
for ranks in 16 64 256 1024 4096; do
    printf '%s' "$ranks"
    for steps in 1 100; do
        "$ftct" scheme --solver upwind --dim 6 --level 23 --truncation 2 --steps "$steps" \
            --combinations 1 --ranks "$ranks" --simulate --json |
            jq -j '.plan | " \(.seconds) \(.efficiency)"'
    done
    echo
done | tee "$work/figures"

(cd "$work" && gnuplot >chart.svg) <<'END'
set terminal svg size 640,400 font 'sans,13' background 'white'
set title 'Simulated: 6D level 23, upwind, 100 Gb/s and 1 microsecond'
set xlabel 'Ranks'
set ylabel 'Efficiency (%)'
set logscale x 4
set xrange [11:6000]
set yrange [0:105]
set grid
set key bottom left
plot 'figures' using 1:(100 * $5) with linespoints lw 2 pt 7 title '100 steps a round', \
     'figures' using 1:(100 * $3) with linespoints lw 2 pt 5 title '1 step a round'
END
mv "$work/chart.svg" "$chart"
