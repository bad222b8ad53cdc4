"""Keeping Snakemake's account of its jobs off the terminal.

Snakemake has no setting for this: `--quiet all` hides its errors too. A record that is not
recognised is shown if it is a warning or worse, so a change in Snakemake can only make the terminal
more talkative, or drop one of `WORTH_SAYING`. Tests hold both.
"""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from masked_symnmf.benchmark.folder import UNWRITABLE

_LOGGER = logging.getLogger("snakemake.logging")
WORTH_SAYING = ("Creating conda environment", "Will exit after", "Terminating processes")
# What Snakemake says around a failed job: mostly its command line, several times over.
_AROUND_A_FAILURE = re.compile(
    r"RuleException|Exiting because a job|Ignore corrupted|WorkflowError:\nAt least one job"
)
_CANNOT_WRITE = re.compile(rf"\[Errno (?:{'|'.join(map(str, UNWRITABLE))})\] ([\w -]+(?:: '.*')?)")
_SUBMITTED_COMMAND = re.compile(r"\s*sbatch call:.*", re.DOTALL)


def _is_for_the_user(record: logging.LogRecord) -> bool:
    message, details = str(record.msg), vars(record)
    if details.get("event") == "job_error":
        details.update(event=None, msg=_failure(details), args=())
        return True
    if record.levelno < logging.WARNING:
        return message.startswith(WORTH_SAYING)
    if causes := _CANNOT_WRITE.findall(message):  # deep in a traceback
        said = f"error: {causes[-1]}. The finished fits are kept."
        details.update(event=None, msg=said, args=(), exc_info=None)
        return True
    return not _AROUND_A_FAILURE.match(message)


def _failure(job: dict[str, Any]) -> str:
    """With the executor's reason, if it gives one."""
    logs = ", ".join(map(str, job.get("log", ())))
    reason = _SUBMITTED_COMMAND.sub("", job.get("rule_msg") or "").strip()
    return f"The job {job.get('rule_name')} failed. Its log is {logs}\n{reason}".strip()


@contextmanager
def quiet() -> Iterator[None]:
    _LOGGER.addFilter(_is_for_the_user)
    # Its own log file may be what a full disk refuses.
    raises, logging.raiseExceptions = logging.raiseExceptions, False
    try:
        yield
    finally:
        logging.raiseExceptions = raises
        _LOGGER.removeFilter(_is_for_the_user)


def is_quiet() -> bool:
    return _is_for_the_user in _LOGGER.filters
