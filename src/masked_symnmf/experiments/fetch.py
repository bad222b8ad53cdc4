"""Finding the files of a public network: in the mirror, in the data folder, or by download."""

import gzip
import hashlib
import logging
import os
import tarfile
import tempfile
import time
import zipfile
import zlib
from io import BufferedIOBase
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit

from masked_symnmf.atomic import atomic_path
from masked_symnmf.errors import InputError
from masked_symnmf.experiments.sources import SOURCES, File

MIRROR_VARIABLE = "MASKED_SYMNMF_DATA"
OFFLINE_VARIABLE = "MASKED_SYMNMF_OFFLINE"
CONNECT_SECONDS = 5.0
SILENCE_SECONDS = 15.0
ATTEMPTS = 3
PAUSE_SECONDS = 1.0
MAX_BYTES = 2**27  # 17 times the largest file
# One host refuses the default agent of Python's own client.
USER_AGENT = "Mozilla/5.0 (compatible; masked-symnmf)"


class Unavailable(InputError):
    """A network's files could not be had. The message gives the cause and the remedy."""


class _Failure(Exception):
    def __init__(self, cause: str, *, may_pass: bool) -> None:
        super().__init__(cause)
        self.may_pass = may_pass


def fetch(source: str, data_dir: Path) -> Path:
    """The folder that holds the checked files of `source`, downloading them if need be."""
    files, folder = SOURCES[source].files, Path(data_dir) / source
    mirror = Path(root) / source if (root := os.environ.get(MIRROR_VARIABLE)) else None
    if mirror and all(_is_intact(mirror, file) for file in files):
        return mirror
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for file in files:
                if _is_intact(folder, file):
                    continue
                if mirror and _is_intact(mirror, file):
                    _store((mirror / file.name).read_bytes(), file, folder)
                else:
                    _download(file, folder, Path(scratch))
    except (_Failure, OSError) as failure:
        raise Unavailable(_explain(source, folder, mirror, failure)) from failure
    return folder


def _is_intact(folder: Path, file: File) -> bool:
    try:
        with (folder / file.name).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == file.sha256
    except OSError:
        return False


def _download(file: File, folder: Path, scratch: Path) -> None:
    if os.environ.get(OFFLINE_VARIABLE, "").lower() not in ("", "0", "false", "no"):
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
            time.sleep(PAUSE_SECONDS)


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
        status = error.response.status_code if error.response is not None else 0
        raise _Failure(f"{url} answered HTTP {status}", may_pass=status >= 500) from error
    except requests.Timeout as error:  # no retry: a machine with no network should not wait long
        raise _Failure(f"{url} did not answer in time", may_pass=False) from error
    except requests.exceptions.SSLError as error:
        raise _Failure(f"the secure connection to {url} failed", may_pass=False) from error
    except requests.RequestException as error:
        # urllib3 raises MaxRetryError only when it never got a connection.
        if error.args and isinstance(error.args[0], MaxRetryError):
            raise _Failure(f"{url} could not be reached", may_pass=False) from error
        raise _Failure(f"the download of {url} was cut short", may_pass=True) from error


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
        raise _Failure(f"{file.name} from {file.url} has the wrong checksum", may_pass=True)
    with atomic_path(folder / file.name) as path:
        path.write_bytes(content)


def _explain(source: str, folder: Path, mirror: Path | None, failure: Exception) -> str:
    files = SOURCES[source].files
    altered = [
        f"{place / file.name} has the wrong checksum"
        for place in filter(None, (mirror, folder))
        for file in files
        if (place / file.name).exists() and not _is_intact(place, file)
    ]
    urls = " and ".join(dict.fromkeys(file.url for file in files))
    names = ", ".join(f"{source}/{file.name}" for file in files)
    return (
        f"{'; '.join([*altered, str(failure)])}. To supply it, download and decompress {urls}, "
        f"put {names} in a folder, and set {MIRROR_VARIABLE} to that folder."
    )
