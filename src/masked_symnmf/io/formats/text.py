"""From a path to UTF-8 bytes: decompression, encodings and line ends."""

import codecs
import gzip
import io
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.wording import examples, shown

_MARKS = {"utf-32": (b"\xff\xfe\0\0", b"\0\0\xfe\xff"), "utf-16": (b"\xff\xfe", b"\xfe\xff")}
# Western text has the odd accent or typographer's mark. Other scripts give runs of high bytes.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|[\x80-\x90\x98-\x9f\xa1-\xaf\xb1-\xb4\xb6-\xbf]|[\xc2-\xdf][\x80-\xbf]"
)


def read_bytes(path: str | Path) -> bytes:
    """The file's content, unpacked if it is gzipped or a zip of one, whatever its name says."""
    file = str(path)
    try:
        size = Path(path).stat().st_size
        limits.check_limit(file, size, limits.MAX_BYTES, "bytes")
        with Path(path).open("rb") as stream:
            data = stream.read() if size else _read_stream(file, stream, None)
        if data.startswith(b"\x1f\x8b"):
            return _read_stream(file, gzip.GzipFile(fileobj=io.BytesIO(data)), len(data))
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{file} is a damaged or incomplete gzip file: {error}") from error
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from error
    return _unzipped(data, file) if data.startswith(b"PK\x03\x04") else data


def _unzipped(data: bytes, file: str) -> bytes:
    """A workbook is a zip file too, and stays one."""
    with parsing("zip or xlsx", Origin(file, ReadOptions())), ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if not re.search(r"/$|(^|/)\.", name)]
        if "xl/workbook.xml" in names:
            return data
        if len(names) != 1:
            raise InputError(f"{file} is a zip of {examples(names) or 'nothing'}: unpack it")
        if (member := archive.getinfo(names[0])).compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError(f"{file} is packed in a way that has no limit on size: unpack it")
        limits.check_expansion(file, member.file_size, len(data))
        return _read_stream(file, archive.open(member), len(data))


def as_utf8(data: bytes, origin: Origin) -> bytes:
    """UTF-8 with Unix line ends. A stated encoding is for files that are not Unicode."""
    file, encoding = origin.name, origin.options.encoding
    marked = next((name for name, marks in _MARKS.items() if data.startswith(marks)), None)
    if marked := marked or _unmarked_utf16(data):
        data = _recode(data, marked, origin)
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError as error:
            declared = re.match(rb"<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data, re.IGNORECASE)
            encoding = encoding or (declared[1].decode() if declared else None)
            data = _recode(data, encoding or _western(data, error.start, origin), origin)
        data = data.replace(codecs.BOM_UTF8, b"")  # joined files have them in the middle too
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if (at := data.find(b"\0")) >= 0:
        raise InputError(f"{file}, line {line_at(data, at)}: a NUL byte: not text, or damaged")
    if not data or data.isspace():
        raise InputError(f"{file} is empty")
    return data


@contextmanager
def parsing(kind: str, origin: Origin) -> Iterator[None]:
    """Around a library's parser, which lets through whatever it trips over."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, ports and the like
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        problem = " ".join(ascii(str(error)[:200])[1:-1].split())
        raise InputError(f"{origin.name} is not valid {kind}: {problem}") from error


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _read_stream(file: str, stream: IO[bytes] | gzip.GzipFile, compressed: int | None) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(4 * limits.MIB):
        content.write(chunk)
        limits.check_limit(file, content.tell(), limits.MAX_BYTES, "bytes or more")
        if compressed is not None:
            limits.check_expansion(file, content.tell(), compressed)
        elif chunk.count(0) == len(chunk):
            break  # a device that never ends
    return content.getvalue()


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and not low.count(0):
            return name
    return None


def _recode(data: bytes, encoding: str, origin: Origin) -> bytes:
    remedy = f"name the right one with {origin.option('encoding')}"
    try:
        return data.decode(encoding).encode()
    except LookupError as error:
        raise origin.error(f"the encoding {encoding} is unknown; {remedy}") from error
    except UnicodeError as error:
        line = line_at(data, getattr(error, "start", 0))
        raise InputError(f"{origin.name}, line {line}: not valid {encoding}; {remedy}") from error


def _western(data: bytes, first: int, origin: Origin) -> str:
    around = data[max(data.rfind(b"\n", 0, first) + 1, first - 20) : first + 20].splitlines()[0]
    sample, line = shown(around.decode("cp1252", "replace")), line_at(data, first)
    option = origin.option("encoding")
    if _NOT_WESTERN.search(data):
        raise InputError(
            f"{origin.name}, line {line}: {sample} is not UTF-8. Save the file as UTF-8, or name "
            f"its encoding with {option} (cp1252, cp1250, cp1251, mac_roman, gbk, shift_jis, ...)"
        )
    origin.doubt(
        f"{origin.name} is not UTF-8 and was read as cp1252, so line {line} has {sample}; "
        f"if that is wrong, pass {option}"
    )
    return "cp1252"
