"""`masked-symnmf prune`: delete the stored fits that no benchmark could use any more."""

from collections import Counter
from pathlib import Path

from masked_symnmf.benchmark.folder import LOCK, STORE
from masked_symnmf.benchmark.prune import stale_fits
from masked_symnmf.benchmark.running.claim import take_lock
from masked_symnmf.cli.benchmark import project_folder
from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import counted


def prune(results: Path, dry_run: bool) -> None:
    if not (results / STORE).is_dir():
        raise InputError(f"{results} holds no stored fits: give the folder that has {STORE}")
    _lock = None if dry_run else take_lock(results / LOCK)
    stale = list(stale_fits(results, project_folder() / "workflow" / "envs" / "jobs.yaml"))
    megabytes = sum(path.stat().st_size for path in stale) / 1e6
    for path in [] if dry_run else stale:
        path.unlink()
    for method, count in Counter(path.parent.name for path in stale).items():
        print(f"{method}: {count:,}")
    verb = "Would delete" if dry_run else "Deleted"
    print(f"{verb} {counted(len(stale), 'stale fit')} ({megabytes:.1f} MB).")
