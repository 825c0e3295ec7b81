#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, and runs the command given, or else workflow/on_slurm.py.
# Needs root, the project's .venv, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export PATH="$root/.venv/bin:$PATH:/usr/sbin"
conf=/etc/slurm/slurm.conf # the executor drops SLURM_CONF inside a job

if [ -e "$conf" ] || [ -L "$conf" ] || [ -n "${SLURM_CONF:-}" ]; then
    echo "This machine already has a Slurm configuration, which this test will not touch." >&2
    exit 1
fi

work=$(mktemp -d)
started=()
stop() {
    [ ${#started[@]} -lt 3 ] || timeout 10 scancel --partition test || true
    [ ${#started[@]} -eq 0 ] || kill "${started[@]}" || true
    wait
    [ "$(readlink "$conf")" != "$work/slurm.conf" ] || rm "$conf"
    rm -rf "$work"
}
trap stop EXIT

chmod 755 "$work"
cd "$work"
mkdir state spool
host=$(hostname -s)
cat >slurm.conf <<CONF
ClusterName=ringcast
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=$host NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=test Nodes=$host Default=YES State=UP
CONF
mkdir -p "$(dirname "$conf")"
ln -s "$work/slurm.conf" "$conf"

mungekey --create --keyfile munge.key
munged --foreground --force --key-file munge.key --socket "$work/munge.socket" \
    --pid-file munge.pid --seed-file munge.seed 2>munged.log &
started+=($!)
for _ in $(seq 50); do [ -S munge.socket ] || sleep 0.2; done
slurmctld -D 2>slurmctld.log &
started+=($!)
slurmd -D 2>slurmd.log &
started+=($!)
for _ in $(seq 60); do [ "$(sinfo --noheader --format %t)" = idle ] || sleep 0.5; done
[ "$(sinfo --noheader --format %t)" = idle ] || { tail ./*.log; exit 1; }

[ $# -gt 0 ] || set -- python "$root/tests/workflow/on_slurm.py"
"$@"
