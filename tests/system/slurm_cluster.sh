# shellcheck shell=bash
# Sourced after survival.sh: a private Slurm cluster. Its head and each node are a set of namespaces,
# joined by a bridge inside the head's, so that no packet can leave them.

PATH=$PATH:/usr/sbin:/sbin
isolate=(unshare --net --uts --pid --fork --mount-proc --kill-child)
nodes=(n1 n2 n3 n4 n5)
declare -A holder first

type slurmctld slurmd sbatch >/dev/null || skip "it needs slurmctld, slurmd and slurm-client"
type ip nsenter unshare pgrep >/dev/null || skip "it needs iproute2, util-linux and procps"
"${isolate[@]}" sh -c 'ip link add hub type bridge && ip link add wire type veth peer name other' \
    2>why.txt || skip "no right to make network namespaces: $(cat why.txt)"

# shellcheck disable=SC2154
trap 'cluster_down; rm -rf "$work"' EXIT

# at HOST COMMAND...: the deadline is inside, since Slurm's clients outlive one that is outside.
at() {
    nsenter --target "${first[$1]}" --net --uts --pid --mount --wdns="$PWD" \
        env SLURM_CONF="$cluster/slurm.conf" timeout -s KILL 60 "${@:2}"
}

# boot HOST: all that runs there ends with its holder.
boot() {
    # shellcheck disable=SC2016
    "${isolate[@]}" sh -c 'hostname "$0" && ip link set lo up && mount -t tmpfs memory /dev/shm &&
        mount --bind "$1/hosts" /etc/hosts && touch "$1/$0.up" && exec sleep 900' "$1" "$cluster" &
    holder[$1]=$!
    await test -e "$cluster/$1.up"
    first[$1]=$(pgrep -P "${holder[$1]}")
}

write_configuration() {
    local node
    printf '127.0.0.1 localhost\n192.0.2.100 head\n' >"$cluster/hosts"
    for node in "${nodes[@]}"; do
        echo "192.0.2.${node#n} $node"
    done >>"$cluster/hosts"
    # PMIx needs a TmpFS that is private to each node.
    cat >"$cluster/slurm.conf" <<-END
		ClusterName=test
		SlurmctldHost=head
		SlurmUser=root
		AuthType=auth/none
		CredType=cred/none
		MailProg=/bin/true
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		SelectType=select/cons_tres
		SchedulerParameters=batch_sched_delay=0
		SlurmdParameters=config_overrides
		TmpFS=/dev/shm
		StateSaveLocation=$cluster/state
		SlurmdSpoolDir=$cluster/spool-%n
		SlurmctldPidFile=$cluster/head.pid
		SlurmdPidFile=$cluster/%n.pid
		SlurmctldLogFile=$cluster/head.log
		SlurmdLogFile=$cluster/%n.log
		SlurmdDebug=debug
		SlurmdTimeout=20
		ReturnToService=2
		NodeName=n[1-${#nodes[@]}] CPUs=64
		PartitionName=all Nodes=ALL Default=YES
	END
}

all_nodes_are_idle() {
    [[ $(at head sinfo --noheader --states=idle --responding --format=%D) == "${#nodes[@]}" ]]
}

# Brings up a new cluster, in place of any earlier one.
cluster_up() {
    local node
    cluster_down
    cluster=$(mktemp -d "$work/cluster.XXX")
    write_configuration
    boot head
    at head sh -c 'ip link add hub type bridge && ip address add 192.0.2.100/24 dev hub &&
        ip link set hub up && slurmctld -c'
    for node in "${nodes[@]}"; do
        boot "$node"
        nsenter --target "${first[head]}" --net sh -c "
            ip link add $node type veth peer name wire netns ${first[$node]} &&
            ip link set $node master hub up"
        at "$node" sh -c "ip address add 192.0.2.${node#n}/24 dev wire && ip link set wire up &&
            slurmd -N $node"
    done
    await all_nodes_are_idle
}

cluster_down() {
    kill -KILL "${holder[@]}" 2>/dev/null || true
    wait "${holder[@]}" 2>/dev/null || true
    holder=()
}

# lose_node NODE: as when its power fails, it says no goodbye.
lose_node() {
    at "$1" ip link set wire down
    kill -KILL "${holder[$1]}"
    wait "${holder[$1]}" 2>/dev/null || true
    unset "holder[$1]"
}
