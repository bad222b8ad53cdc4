"""Keeping Snakemake's account of its jobs off the terminal."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

_LOGGER = logging.getLogger("snakemake.logging")
_WORTH_SAYING = ("Creating conda environment", "Will exit after", "Terminating processes")
# What Snakemake says around a failed job: mostly its command line, several times over.
_AROUND_A_FAILURE = re.compile(
    r"RuleException|Exiting because a job|WorkflowError:\nAt least one job"
)


def _is_for_the_user(record: logging.LogRecord) -> bool:
    message, details = str(record.msg), vars(record)
    if details.get("event") == "job_error":
        logs = ", ".join(map(str, details["log"]))
        details.update(event=None, msg=f"The job {details['rule_name']} failed. Its log is {logs}")
        return True
    if record.levelno < logging.WARNING:
        return message.startswith(_WORTH_SAYING)
    return not _AROUND_A_FAILURE.match(message)


@contextmanager
def quiet() -> Iterator[None]:
    _LOGGER.addFilter(_is_for_the_user)
    try:
        yield
    finally:
        _LOGGER.removeFilter(_is_for_the_user)


def is_quiet() -> bool:
    return _is_for_the_user in _LOGGER.filters
