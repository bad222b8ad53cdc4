"""Finding the files of a public network: in the data folder, in the mirror, or by download."""

import gzip
import hashlib
import logging
import os
import tarfile
import tempfile
import time
import zipfile
import zlib
from collections.abc import Sequence
from datetime import UTC
from email.utils import parsedate_to_datetime
from io import BufferedIOBase
from pathlib import Path
from typing import IO, cast
from urllib.parse import urlsplit

from masked_symnmf.atomic import atomic_path
from masked_symnmf.benchmark.datasets._source import File
from masked_symnmf.benchmark.hashing import checksum, digest
from masked_symnmf.errors import InputError

MIRROR_VARIABLE = "MASKED_SYMNMF_DATA"
OFFLINE_VARIABLE = "MASKED_SYMNMF_OFFLINE"
CONNECT_SECONDS = 5.0
SILENCE_SECONDS = 15.0
ATTEMPTS = 3
PAUSE_SECONDS = 1.0
BUSY_SECONDS = 5.0, 60.0  # the wait for a busy host that names none, and the longest
MAX_BYTES = 2**27  # 17 times the largest file
# One host refuses the default agent of Python's own client.
USER_AGENT = "Mozilla/5.0 (compatible; masked-symnmf)"


class Unavailable(InputError):
    """A network's files could not be had. The message gives the cause and the remedy."""


class _Failure(Exception):
    def __init__(self, cause: str, *, may_pass: bool, wait: float = 0) -> None:
        super().__init__(cause)
        self.may_pass, self.wait = may_pass, wait


def fetch(files: Sequence[File], data: Path) -> list[Path]:
    """The checked files, in the folder `data`.

    Those from a mirror are copied there too, so that the dataset outlives the mirror.
    """
    mirror = _mirror()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for file in files:
                if _is_intact(data, file):
                    continue
                if mirror and _is_intact(mirror, file):
                    _store((mirror / file.path).read_bytes(), file, data)
                else:
                    _download(file, data, Path(scratch))
    except (_Failure, OSError) as failure:
        raise Unavailable(_explain(files, data, failure)) from failure
    return [data / file.path for file in files]


def offline_supply(files: Sequence[File], data: Path) -> str | None:
    """A hash of the copies that a run could find without a download; None if it may download."""
    places = filter(None, (data, _mirror()))
    return digest([checksum(p / f.path) for p in places for f in files]) if _is_offline() else None


def _mirror() -> Path | None:
    return Path(root) if (root := os.environ.get(MIRROR_VARIABLE)) else None


def _is_offline() -> bool:
    return os.environ.get(OFFLINE_VARIABLE, "").lower() not in ("", "0", "false", "no")


def _is_intact(folder: Path, file: File) -> bool:
    try:
        return checksum(folder / file.path) == file.sha256
    except OSError:
        return False


def _download(file: File, folder: Path, scratch: Path) -> None:
    if _is_offline():
        raise _Failure(f"{OFFLINE_VARIABLE} forbids a download", may_pass=False)
    archive = scratch / Path(urlsplit(file.url).path).name
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            _retrieve(file.url, archive)
            _store(_unpack(archive, file), file, folder)
            return
        except _Failure as failure:
            if not (failure.may_pass and attempts_left):
                raise
            archive.unlink(missing_ok=True)
            time.sleep(max(PAUSE_SECONDS, failure.wait))


def _retrieve(url: str, archive: Path) -> None:
    """Download `url`, unless an earlier member of the same archive already did."""
    import pooch  # slow to import, and a mirror needs neither
    import requests
    from urllib3.exceptions import MaxRetryError

    pooch.get_logger().setLevel(logging.WARNING)
    downloader = pooch.HTTPDownloader(
        timeout=(CONNECT_SECONDS, SILENCE_SECONDS), headers={"User-Agent": USER_AGENT}
    )
    try:
        # An archive's bytes change when a host repacks it, so its content is checked instead.
        pooch.retrieve(url, None, archive.name, archive.parent, downloader=downloader)
    except requests.HTTPError as error:
        reply = cast(requests.Response, error.response)
        status = reply.status_code
        wait = _wait(reply.headers.get("Retry-After", "")) if status in (429, 503) else 0
        may_pass = status == 429 or status >= 500
        raise _Failure(f"{url} answered HTTP {status}", may_pass=may_pass, wait=wait) from error
    except requests.Timeout as error:  # no retry: a machine with no network should not wait long
        raise _Failure(f"{url} did not answer in time", may_pass=False) from error
    except requests.exceptions.SSLError as error:
        raise _Failure(f"the secure connection to {url} failed", may_pass=False) from error
    except requests.RequestException as error:
        # urllib3 raises MaxRetryError only when it never got a connection.
        if error.args and isinstance(error.args[0], MaxRetryError):
            raise _Failure(f"{url} could not be reached", may_pass=False) from error
        raise _Failure(f"the download of {url} was cut short", may_pass=True) from error


def _wait(retry_after: str) -> float:
    usual, longest = BUSY_SECONDS
    if retry_after.strip().isdecimal():
        return min(float(retry_after), longest)
    try:
        date = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return usual
    return min(date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time(), longest)


def _unpack(archive: Path, file: File) -> bytes:
    """The file's bytes. Nothing is extracted to a path that the archive chooses."""
    stream: IO[bytes] | BufferedIOBase | None
    try:
        if file.member and archive.suffix == ".zip":
            with zipfile.ZipFile(archive) as zipped, zipped.open(file.member) as stream:
                return stream.read(MAX_BYTES)
        if file.member:
            with tarfile.open(archive) as tarred:
                stream = tarred.extractfile(file.member)
                return stream.read(MAX_BYTES) if stream else b""
        with archive.open("rb") as stream:
            # Told by its bytes, since a server may have it decompressed on the way.
            is_gzip = stream.read(2) == b"\x1f\x8b"
        with gzip.open(archive) if is_gzip else archive.open("rb") as stream:
            return stream.read(MAX_BYTES)
    except (OSError, EOFError, KeyError, zlib.error, zipfile.BadZipFile, tarfile.TarError) as error:
        raise _Failure(f"{file.url} sent a damaged archive", may_pass=True) from error


def _store(content: bytes, file: File, folder: Path) -> None:
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise _Failure(f"{file.path} from {file.url} has the wrong checksum", may_pass=True)
    with atomic_path(folder / file.path) as path:
        path.write_bytes(content)


def _explain(files: Sequence[File], data: Path, failure: Exception) -> str:
    altered = [
        f"{place / file.path} has the wrong checksum"
        for place in filter(None, (_mirror(), data))
        for file in files
        if (place / file.path).exists() and not _is_intact(place, file)
    ]
    urls = " and ".join(dict.fromkeys(file.url for file in files))
    return (
        f"{'; '.join([*altered, str(failure)])}. To supply it, download and decompress {urls}, put "
        f"{', '.join(file.path for file in files)} in a folder, and set {MIRROR_VARIABLE} to that "
        "folder."
    )
