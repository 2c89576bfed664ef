#!/usr/bin/env bash
# `ftct scheme --simulate`. The networks are so slow that the speed of this machine does not matter.
# shellcheck source=tests/system/lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"

tiny=(scheme --solver upwind --dim 2 --level 10 --truncation 3 --steps 6 --combinations 2)
if ! "$FTCT" "${tiny[@]}" --simulate --ranks 1 --json >out.json 2>err.txt; then
    grep -q 'install.*libsimgrid-dev' err.txt || fail "$(cat err.txt)"
    skip "$(cat err.txt)"
fi
holds '.plan | .steps == 3 and .seconds > 0 and .efficiency > 0.8 and .efficiency <= 1'

# platform HOSTS BANDWIDTH LATENCY: all messages share one link.
platform() {
    cat >platform.xml <<-END
		<?xml version='1.0'?>
		<!DOCTYPE platform SYSTEM 'https://simgrid.org/simgrid.dtd'>
		<platform version='4.1'><cluster id='all' prefix='host' suffix='' radical='1-$1' speed='1Gf'
		bw='1TBps' lat='0s' bb_bw='$2' bb_lat='$3'/></platform>
	END
}

simulate() {
    "$FTCT" "$@" --json --simulate platform.xml >out.json 2>err.txt || fail "$(cat err.txt)"
}

# The ranks swap their parts of the agreement, and the reduction goes there and back.
platform 2 1TBps 100s
simulate "${tiny[@]}" --ranks 2
near plan.seconds 300 0.01
holds '.plan.efficiency < 1e-3'

# A cut grid also exchanges halos before each of its three blocks, but has nothing to reduce.
simulate scheme --solver upwind --lmin 7,7 --lmax 7,7 --max-slab-points 8192 --steps 6 \
    --block-steps 2 --combinations 1 --ranks 2
near plan.seconds 400 0.01

# Every byte of the plan crosses the link, and the agreement adds a few.
platform 5 1Bps 0s
simulate scheme --level 15 --steps 1 --combinations 1 --ranks 5
holds '.plan | .seconds > .bytes_sent and .seconds < 1.02 * .bytes_sent'

"$FTCT" "${tiny[@]}" --ranks 3 --simulate >out.txt
grep -q '^simulated .* round of 3 steps' out.txt || fail "no simulation in: $(tail -n 5 out.txt)"
grep -q '100 Gb/s and 1 microsecond' out.txt || fail 'the default network is not stated'

refused 'cores for only 5 ranks' "${tiny[@]}" --ranks 6 --simulate platform.xml
refused 'give --ranks too' "${tiny[@]}" --simulate
refused 'cannot open the platform' "${tiny[@]}" --ranks 2 --simulate missing.xml
refused 'no model of --partial' "${tiny[@]}" --ranks 2 --partial-combinations 1 --simulate
echo '<platform><host' >broken.xml
refused 'SimGrid cannot use broken.xml' "${tiny[@]}" --ranks 2 --simulate broken.xml
