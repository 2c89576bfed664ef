#!/usr/bin/env bash
# Holds `ftct scheme --simulate` against real runs on two ranks: over shared memory, and over a
# delayed link between two network namespaces. Run it on an idle machine with two cores or more.
#
#     benchmarks/simulation.sh build/ftct
#
# The link needs Open MPI, root, and Debian's iproute2, vde-switch and vde-wirefilter.
set -euo pipefail
ftct=$(realpath "${1:?give the path of ftct}")
here=$(dirname "$(realpath "$0")")
delay_ms=2
work=$(mktemp -d)
holders=()
trap '((${#holders[@]} == 0)) || kill -KILL "${holders[@]}"; rm -rf "$work"' EXIT
cd "$work"

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1
"${MPICC:-mpicc}" -O2 "$here/ping_pong.c" -o ping_pong

# describe_link LAUNCHER...: measures it, and writes platform.xml.
describe_link() {
    local latency bandwidth
    read -r latency bandwidth < <(timeout -k 2 30 "$@" "$work/ping_pong" </dev/null)
    echo "latency $latency s, bandwidth $bandwidth B/s"
    cat >platform.xml <<-END
		<?xml version='1.0'?>
		<!DOCTYPE platform SYSTEM 'https://simgrid.org/simgrid.dtd'>
		<platform version='4.1'><zone id='pair' routing='Full'>
		<host id='a' speed='1Gf'/><host id='b' speed='1Gf'/>
		<link id='wire' bandwidth='${bandwidth}Bps' latency='${latency}s' sharing_policy='$sharing'/>
		<route src='a' dst='b'><link_ctn id='wire' direction='$direction'/></route>
		</zone></platform>
	END
}

# compare LEVEL STEPS-A-ROUND ROUNDS LAUNCHER...: a short run is subtracted, which takes out the
# cost of filling the grids and touching their memory.
compare() {
    local level=$1 steps=$2 rounds=$3 walls=() count simulated
    shift 3
    local problem=(--solver upwind --initial gaussian --dt 1e-5 --level "$level" --cores 1)
    for count in 2 $((rounds + 2)); do
        walls+=("$(timeout -k 2 60 "$@" "$ftct" run "${problem[@]}" --steps $((steps * count)) \
            --combinations "$count" --rebalance off --json </dev/null | jq .seconds.wall)")
    done
    simulated=$("$ftct" scheme "${problem[@]}" --steps "$steps" --combinations 1 --ranks 2 \
        --simulate platform.xml --json | jq .plan.seconds)
    awk -v level="$level" -v steps="$steps" -v simulated="$simulated" -v rounds="$rounds" \
        -v short="${walls[0]}" -v long="${walls[1]}" 'BEGIN {
        real = (long - short) / rounds
        printf "  level %d, %3d steps a round: real %.4f s, simulated %.4f s, ratio %.2f\n",
            level, steps, real, simulated, simulated / real }'
}

# boot NAME: a host whose processes all end with its holder. Sets `first` to its first process.
boot() {
    # shellcheck disable=SC2016
    unshare --net --uts --pid --fork --mount-proc --kill-child sh -c 'hostname "$0" &&
        ip link set lo up && mount -t tmpfs memory /dev/shm && : >"$0.up" && exec sleep 300' "$1" &
    holders+=($!)
    disown
    for _ in {1..100}; do [[ -e $1.up ]] || sleep 0.1; done
    first=$(pgrep -P "${holders[-1]}")
}

at() {
    nsenter --target "$1" --net --uts --pid --mount --wdns="$work" "${@:2}"
}

printf 'Shared memory: '
sharing=SPLITDUPLEX direction=UP
launcher=(mpirun -n 2 --mca btl 'self,vader' --mca oob_tcp_if_include lo)
describe_link "${launcher[@]}"
compare 18 1 100 "${launcher[@]}"
compare 18 100 6 "${launcher[@]}"

if ! type ip vde_switch wirefilter &>/dev/null || ! unshare --net true 2>/dev/null; then
    echo 'Delayed link: skipped; it needs root, iproute2, vde-switch and vde-wirefilter'
    exit 0
fi
boot near && near=$first
boot far && far=$first
at "$near" sh -ec "
    ip tuntap add wire mode tap && ip tuntap add other mode tap
    vde_switch --daemon --hub --tap wire --sock $work/hub
    setsid -f sh -c 'sleep infinity | wirefilter -v $work/hub:tap://other -d $delay_ms'" \
    </dev/null >wire.log 2>&1
sleep 1
nsenter --target "$near" --net ip link set other netns "$far" name wire
at "$near" sh -c 'ip address add 192.0.2.1/24 dev wire && ip link set wire up'
at "$far" sh -c 'ip address add 192.0.2.2/24 dev wire && ip link set wire up'

# Both hosts see all cores, so each rank is given one.
cat >agent <<-END
	#!/bin/sh
	shift
	TMPDIR=/dev/shm exec nsenter --target $far --net --uts --pid --mount --wdns="$work" sh -c "\$*"
END
cat >pinned <<-'END'
	#!/bin/sh
	exec taskset --cpu-list "$OMPI_COMM_WORLD_RANK" "$@"
END
chmod +x agent pinned

printf 'Link delayed by %s ms: ' "$delay_ms"
sharing=SHARED direction=NONE # one process carries both directions
launcher=(nsenter --target "$near" --net --uts mpirun -n 2 --host '192.0.2.1,192.0.2.2'
    --bind-to none --mca plm_rsh_agent "$work/agent" --mca btl 'self,tcp'
    --mca btl_tcp_if_include wire --mca oob_tcp_if_include wire "$work/pinned")
describe_link "${launcher[@]}"
compare 16 1 15 "${launcher[@]}"
compare 17 100 8 "${launcher[@]}"
