"""JSON files that carry a format version and a checksum of their own content."""

import json
from pathlib import Path
from typing import Any

from masked_symnmf.atomic import atomic_path
from masked_symnmf.benchmark.hashing import digest
from masked_symnmf.errors import InputError

FORMAT = 2


class Damaged(InputError):
    """A stored file is not what was written."""


def checked_text(content: dict[str, Any]) -> str:
    content = {"format": FORMAT, **content}
    return json.dumps({**content, "check": digest(content)}, allow_nan=False)


def write_checked(path: Path, content: dict[str, Any]) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(checked_text(content))


def read_checked(path: Path) -> dict[str, Any] | None:
    """What `write_checked` wrote, or None if there is no such file."""
    try:
        content = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValueError as error:
        raise Damaged(f"{path} is damaged: it is not complete JSON") from error
    if not isinstance(content, dict) or (check := content.pop("check", None)) != digest(content):
        raise Damaged(f"{path} is damaged: its checksum does not match")
    return content | {"check": check}


def read_if_intact(path: Path) -> dict[str, Any]:
    """As `read_checked`, but empty for a missing or damaged file."""
    try:
        return read_checked(path) or {}
    except Damaged:
        return {}


def read_required(path: str | Path) -> dict[str, Any]:
    """As `read_checked`, for a file that an earlier job wrote."""
    content = read_checked(Path(path))
    if content is None:
        raise InputError(f"{path} was removed during the run; start the run again")
    return content
