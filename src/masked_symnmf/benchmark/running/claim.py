"""A run's claim on its results folder."""

import os
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from masked_symnmf.benchmark.folder import UNWRITABLE
from masked_symnmf.benchmark.planning.config import parse_config
from masked_symnmf.benchmark.planning.plan import Plan, read_manifest
from masked_symnmf.errors import InputError


def take_lock(path: Path) -> tuple[BaseFileLock, list[str]]:
    """The lock, and any notice. The system releases it when this process ends, however it ends."""
    lock = FileLock(path, blocking=False)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path.parent}: {error.strerror}") from None
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"another run is at work in {path.parent.resolve()}: wait for it to end, or set "
            f"`results` to another folder. If none is, delete {path}: on a file system without "
            "flock, a killed run can leave it."
        ) from None
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno in UNWRITABLE:
            raise InputError(
                f"cannot write to the folder {path.parent}: {error.strerror}"
            ) from None
        return lock, [
            f"warning: {path} cannot be locked ({error}), as on a file system without flock. "
            "Nothing keeps a second run out of this folder, so start only one."
        ]
    return lock, []


def check_owner(plan: Plan) -> list[str]:
    """Refuse a folder that holds the results of another config. Returns any notice."""
    manifest, folder = read_manifest(plan.folder), plan.folder.path
    earlier = manifest.get("config_file")
    if not manifest or earlier == plan.source:
        return []
    if earlier is None:
        return [f"Replacing the tables and report in {folder}, which an earlier release wrote."]
    with suppress(InputError):  # parsed, since an earlier release wrote fewer keys
        if parse_config(manifest.get("config", {})).model_dump() == plan.config.model_dump():
            return []
    earlier, ours = (os.path.relpath(folder.resolve() / file) for file in (earlier, plan.source))
    if not Path(earlier).exists():
        return [f"Replacing the tables and report in {folder}, made from {earlier}, which is gone."]
    raise InputError(
        f"{folder} holds the results of {earlier}, and {ours} would overwrite them. Give "
        f"one of the two a `name` of its own, as in --config name=other, or delete {folder}."
    )
