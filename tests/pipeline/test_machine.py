"""What we rely on in Snakemake beyond its flags, and machines that are short of something."""

import logging
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import snakemake
from pipeline.project import FILES, PACKAGE
from snakemake.logging import logger

from masked_symnmf.benchmark.running.quiet import WORTH_SAYING, quiet

RATE_LIMIT = "Submitting maximum"
SHORTAGES = """
run() { "$0" -m masked_symnmf benchmark ../$1.yaml --tables-only 2>&1; echo exit status $?; }
mkdir disk; mount -t tmpfs -o size=1m disk disk; cd disk; cp ../plain.py .
run 1
mount -o remount,bind,ro .; run 2; mount -o remount,bind,rw .
cat /dev/zero >filler; run 2
rm filler; run 2
"""


def test_jobs_stay_within_the_memory_and_have_no_rate_limit_unless_flags_say_otherwise(project):
    project.append(f"{PACKAGE}/benchmark/planning/cost.py", "free_memory_mb = lambda: 1600\n")
    project.append(f"{PACKAGE}/benchmark/planning/cost.py", "SECONDS_PER_THREAD = 0.01\n")
    flags = "--cores=4", "--verbose", "--until=fit"
    project.configure_plain(seeds=4)
    output = project.run(*flags)
    assert re.search(r"Resources before job selection: .*'mem(_mb)?': 1600", output)
    assert re.findall(r"threads: (\d)", output) == ["2"]
    assert RATE_LIMIT not in output

    project.configure_plain(seeds=4, rate=0.1)
    output = project.run(*flags, "--max-jobs-per-timespan=50/1s", "--resources", "mem_mb=2200")
    assert re.findall(r"threads: (\d)", output) == ["3"]
    assert RATE_LIMIT in output


def test_a_read_only_folder_and_a_full_disk_get_a_plain_message_and_lose_nothing(tmp_path):
    own_disks = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    if (
        not shutil.which("unshare")
        or subprocess.run([*own_disks, "mount -t tmpfs x /mnt"]).returncode
    ):
        pytest.skip("a disk of its own cannot be mounted here")
    (tmp_path / "plain.py").write_text(FILES["plain.py"])
    grid = "experiments: {name: e, dataset: karate, method: 'plain:halves', seeds: %d}"
    for seeds in (1, 2):
        (tmp_path / f"{seeds}.yaml").write_text(grid % seeds)
    said = subprocess.run(
        [*own_disks, SHORTAGES, sys.executable], cwd=tmp_path, text=True, capture_output=True
    )
    _, read_only, full, after = said.stdout.split("exit status")[:4]
    assert "Traceback" not in said.stdout
    assert "Read-only file system" in read_only
    assert "error: No space left on device" in full
    assert "1 of 2 cells to compute" in after
    assert re.findall(r"exit status (\d)", said.stdout) == ["0", "1", "1", "0"]


def test_snakemake_still_says_what_we_pass_on():
    sources = "".join(file.read_text() for file in Path(snakemake.__file__).parent.rglob("*.py"))
    assert [words for words in (*WORTH_SAYING, "rule_msg=") if words not in sources] == []


def test_an_executors_reason_is_shown_and_a_record_of_a_new_shape_does_no_harm(caplog):
    reason = (
        "SLURM sbatch failed. The error message was '100% full'.\n    sbatch call:\n  sbatch -x"
    )
    with quiet(), caplog.at_level(logging.INFO, logger.name):
        logger.addHandler(caplog.handler)
        job = {"event": "job_error", "rule_name": "fit", "log": ["a.log"], "rule_msg": reason}
        for details in (job, {"event": "job_error"}):
            logger.error("Error in rule", extra=details)
        logger.removeHandler(caplog.handler)
    assert caplog.messages[0] == (
        "The job fit failed. Its log is a.log\n"
        "SLURM sbatch failed. The error message was '100% full'."
    )
    assert "failed" in caplog.messages[-1]
