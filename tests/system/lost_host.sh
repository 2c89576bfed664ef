# shellcheck shell=bash
# `ftct launch` loses a whole host. Each host is a set of namespaces, joined by a virtual wire.
# shellcheck source=lib.sh
source "${top_srcdir:?}/tests/system/lib.sh"
# shellcheck source=survival.sh
source "$top_srcdir/tests/system/survival.sh"

isolate=(unshare --net --uts --pid --fork --mount-proc --kill-child)
[[ $($MPIEXEC --version 2>&1) == *@(Open MPI|OpenRTE)* ]] || skip "the launcher is not Open MPI's"
type ip nsenter unshare pgrep >/dev/null || skip "it needs iproute2, util-linux and procps"
"${isolate[@]}" ip link add wire type veth peer name other 2>why.txt ||
    skip "no right to make network namespaces: $(cat why.txt)"

declare -A holder first
trap 'kill -KILL "${holder[@]}" 2>/dev/null || true; rm -rf "$work"' EXIT

# boot HOST: all that runs there ends with its holder.
boot() {
    rm -f "$1.up"
    # shellcheck disable=SC2016
    "${isolate[@]}" sh -c 'hostname "$0" && ip link set lo up &&
        mount -t tmpfs memory /dev/shm && echo $$ >"$0.up" && cd / && exec sleep 600' "$1" &
    holder[$1]=$!
    await test -s "$1.up"
    first[$1]=$(pgrep -P "${holder[$1]}")
}

at() {
    nsenter --target "${first[$1]}" --net --uts --pid --mount --wdns="$PWD" "${@:2}"
}

# lose_host HOW...: starts a run on two hosts, and does that to the second in the third round.
lose_host() {
    boot near
    boot far
    nsenter --target "${first[near]}" --net \
        ip link add wire type veth peer name wire netns "${first[far]}"
    at near sh -c 'ip address add 192.0.2.1/24 dev wire && ip link set wire up'
    at far sh -c 'ip address add 192.0.2.2/24 dev wire && ip link set wire up'
    cat >agent <<-END
		#!/bin/sh
		shift
		TMPDIR=/dev/shm exec nsenter --target ${first[far]} --net --uts --pid --mount --wdns="$PWD" sh -c "\$*"
	END
    chmod +x agent

    fate round3 3 wait
    OMPI_MCA_btl=self,vader,tcp OMPI_MCA_btl_tcp_if_include=wire OMPI_MCA_oob_tcp_if_include=wire \
        on 1 nsenter --target "${first[near]}" --net --uts "$FTCT" launch -n 4 --timeout 1 \
        --address 192.0.2.1 \
        --launcher "$MPIEXEC --mca plm_rsh_agent $PWD/agent --host 192.0.2.1:2,192.0.2.2:2" \
        -- run --json "${killing[@]}" >out.json 2>err.txt &
    local launch=$!
    await test -e waiting
    "$@"
    wait $launch || fail "status $?: $(cat err.txt)"
    kill -KILL "${holder[@]}" 2>/dev/null || true
    wait 2>/dev/null
    rm waiting
    await nothing_strays
    launch_has_finished
    holds '.ranks == 2 and .ranks_lost >= 2'
    said 'on the hosts that are left'
    replays "${killing[@]}"
}

# The ranks that are cut off must end too.
cut_wire() {
    at far ip link set wire down
    await no_rank_is_far
}

no_rank_is_far() {
    ! at far pgrep --runstates R,S,D ftct >/dev/null
}

shut_down_far() {
    exec 3<"/proc/${first[far]}/ns/net" # or the wire's near end would vanish too
    kill -KILL "${holder[far]}"
}

echo "== the wire is cut"
lose_host cut_wire
holds '.ranks_lost == 2 and .faults > 0'

echo "== the host shuts down, and its launcher's daemon takes the job along"
lose_host shut_down_far
