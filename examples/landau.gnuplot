# Draws two outputs of ./landau, plain.txt and faults.txt, beside linear theory.
stats 'plain.txt' using 1:($1 > 4 ? $2 * exp(2 * 0.1533 * $1) : 0) nooutput
set terminal svg size 760,400 font 'sans,13' background 'white'
set output 'landau.svg'
set logscale y
set format y '10^{%T}'
set xlabel 'time'
set ylabel 'electric energy'
set yrange [1e-9:1e-3]
set key top right
plot 'plain.txt' with lines linewidth 2 linecolor '#0072b2' title 'no faults', \
    'faults.txt' with points pointtype 6 pointsize 0.7 linecolor '#d55e00' title 'grids lost', \
    STATS_max_y * exp(-2 * 0.1533 * x) dashtype 2 linecolor 'black' title 'rate 0.1533'
