#!/usr/bin/env bash
# Run the small config through a two-node Slurm on loopback, and compare its tables with a local run.
# The main process is killed while jobs are queued, and started again after a dry run. Last, Slurm
# refuses one job and kills another, and the command must give its reasons.
#
#   sudo workflow/scripts/test-slurm.sh [PYTHON]
#
# PYTHON has masked-symnmf[slurm] installed (default: .venv/bin/python). Needs root and Debian's
# slurmctld, slurmd, slurm-client and iproute2.
#
# The executor plugin drops SLURM_CONF, so the config has to be at Slurm's standard path. The script
# therefore runs in namespaces of its own: the machine's /etc/slurm is hidden and never written,
# nothing outside can reach the daemons, and they end with the script.
set -euo pipefail

project=$(cd "$(dirname "$0")/../.." && pwd)
python=${1:-$project/.venv/bin/python}

refuse() {
    echo "test-slurm: $1" >&2
    exit 1
}

if [[ ${2:-} != --inside ]]; then
    for tool in slurmctld slurmd sbatch ip; do
        command -v "$tool" >/dev/null || refuse "$tool is missing: run apt-get install \
--no-install-recommends slurmctld slurmd slurm-client iproute2"
    done
    "$python" -c "import snakemake_executor_plugin_slurm" ||
        refuse "$python needs the Slurm plugin: pip install '.[slurm]'"
    namespaces=(--mount --net --uts --pid --mount-proc --fork --kill-child)
    unshare "${namespaces[@]}" true || refuse "run this as root; a container must be privileged"
    python=$("$python" -c "import sys; print(sys.executable)")
    exec unshare "${namespaces[@]}" bash "$0" "$python" --inside
fi
[[ $$ == 1 ]] || refuse "--inside is for the script's own use"

work=$(mktemp -d)
trap 'if (($?)); then echo "test-slurm: failed; see $work" >&2; else rm -rf "$work"; fi' EXIT
trap 'exit 130' INT TERM
mkdir "$work"/{etc,state,spool-one,spool-two,local,cluster}
mount --bind "$work/etc" /etc/slurm
unset "${!SLURM_@}" "${!SBATCH_@}"
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo finds no IPv4

cat >"$work/etc/slurm.conf" <<CONF
ClusterName=loopback
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool-%n
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd-%n.pid
NodeName=DEFAULT CPUs=1 RealMemory=8000
NodeName=one NodeHostname=localhost NodeAddr=127.0.0.1 Port=16818
NodeName=two NodeHostname=localhost NodeAddr=127.0.0.1 Port=16819
PartitionName=loopback Nodes=one,two Default=YES State=UP
CONF

slurmctld -D >"$work/slurmctld.log" 2>&1 &
for node in one two; do
    slurmd -D -N $node >"$work/slurmd-$node.log" 2>&1 &
done
nodes_are_idle() { [[ $(sinfo --noheader --format="%D %t" 2>/dev/null) == "2 idle" ]]; }
for _ in {1..30}; do
    if nodes_are_idle; then break; fi
    sleep 1
done
nodes_are_idle || refuse "Slurm did not start"

export MASKED_SYMNMF_OFFLINE=1
snakemake=("$python" -m snakemake --snakefile "$project/Snakefile"
    --configfile "$project/workflow/configs/small.yaml")
# This cluster keeps no accounts, hence squeue.
slurm_flags=(--profile "$project/workflow/profiles/slurm"
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5)
on_slurm=("${snakemake[@]}" "${slurm_flags[@]}")
count_jobs() { squeue --noheader --states="$1" --format=%k | grep -c "${2:-.}" || true; }
await() {
    for _ in {1..1500}; do
        if "${@:2}"; then return; fi
        sleep 0.2
    done
    refuse "gave up waiting until $1"
}

cd "$work/local"
timeout 900 "${snakemake[@]}" --cores all

cd "$work/cluster"
"${on_slurm[@]}" &
main=$!
kernels_are_compiled() { (($(find results -path '*_compiled/*.done' 2>/dev/null | wc -l) == 3)); }
await "the kernels are compiled" kernels_are_compiled
scontrol update PartitionName=loopback State=DOWN # jobs are accepted, and stay in the queue
fits_are_queued() { (($(count_jobs PENDING rule_fit) >= 1)); }
await "fits are queued" fits_are_queued
kill -KILL "$main"
wait "$main" || true
queued=$(squeue --noheader --states=PENDING --format=%i | paste -sd,)
"${on_slurm[@]}" --dry-run >/dev/null

scontrol update PartitionName=loopback State=UP
timeout 900 "${on_slurm[@]}"
queue_is_empty() { (($(count_jobs PENDING,RUNNING,COMPLETING) == 0)); }
await "the queue is empty" queue_is_empty
ends=$(squeue --noheader --states=all --jobs="$queued" --format=%T | sort -u)
[[ $ends == COMPLETED ]] || refuse "the killed run's jobs $queued ended as: $ends"
(($(count_jobs FAILED) == 0)) || refuse "some jobs failed"
echo "the killed run's jobs $queued survived a dry run and a restart"

completed=$(squeue --noheader --states=COMPLETED | wc -l)
((completed >= 4)) || refuse "only $completed jobs went through Slurm"
for node in one two; do
    squeue --noheader --states=COMPLETED --nodelist=$node --format=%k | grep rule_fit >/dev/null ||
        refuse "node $node ran no fit"
done
"$python" - "$work" "$completed" <<'PYTHON'
import sys

import pandas as pd

work, jobs = sys.argv[1:]
for table in ("runs.csv", "curves.csv"):
    local, cluster = (
        pd.read_csv(f"{work}/{place}/results/small/tables/{table}", dtype=str)
        .drop(columns=["seconds", "cpu_seconds", "peak_mb"], errors="ignore")
        for place in ("local", "cluster")
    )
    assert len(local), f"{table} is empty"
    pd.testing.assert_frame_equal(local, cluster)
    print(f"{table}: {len(local)} rows from {jobs} Slurm jobs equal the local ones, time and memory aside")
PYTHON

again=(timeout 900 "$python" -m masked_symnmf benchmark small --refit hals --tables-only
    "${slurm_flags[@]}" --retries 0)
gives_reason() { grep "$1" "$work/said" || refuse "the command did not say '$1'"; }
"${again[@]}" --set-resources fit:mem_mb=9000 >"$work/said" 2>&1 || true
gives_reason "Memory specification can not be satisfied"
scontrol update PartitionName=loopback State=DOWN
"${again[@]}" >"$work/said" 2>&1 &
main=$!
await "fits are queued" fits_are_queued
scontrol update PartitionName=loopback State=UP
fits_run() { (($(count_jobs RUNNING rule_fit) >= 1)); }
await "fits run" fits_run
scancel --state=RUNNING --partition=loopback
wait "$main" || true
gives_reason "SLURM status is: 'CANCELLED"
