#!/usr/bin/env bash
# Runs a leave-one-storm-out study on a one-node Slurm on loopback, and compares it with a local run.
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
mkdir state spool cluster local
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

python -c 'from pathlib import Path
from ringcast.simulate.archive import write_archive
write_archive(Path("archive"), images=False)'
cat >study.yaml <<YAML
mirror: $work/archive
studies:
  tiny:
    series: omni_1h
    catalogue: $work/archive/storms/symh_few.tsv
    leads_minutes: [60]
    split: { kind: leave_one_out }
    models: [quick_trees]
models:
  quick_trees: { method: gbm, inputs: [bz, speed], trees: 10, column_share: 0.7, minutes: 2 }
YAML
forecasts=results/tiny/forecasts/quick_trees.parquet
(cd cluster && timeout 480 ringcast run "$forecasts" --configfile "$work/study.yaml" \
    --profile "$root/config/slurm" --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 3 --seconds-between-status-checks 3)
(cd local && ringcast run "$forecasts" --configfile "$work/study.yaml" --quiet all)

completed=$(squeue --noheader --states COMPLETED | wc -l)
echo "Slurm completed $completed jobs."
[ "$completed" -eq 4 ] # the grid, the series, three trainings as one, and the forecasts
python -c 'import sys, pandas as pd
cluster, local = map(pd.read_parquet, sys.argv[1:])
assert cluster["fold"].nunique() == 3
pd.testing.assert_frame_equal(cluster, local, check_exact=True)' {cluster,local}/"$forecasts"
echo "The forecasts from Slurm equal the local ones."
