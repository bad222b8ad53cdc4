"""The kinds of value that a config holds, each with its check."""

import difflib
import math
import os
import re
import shlex
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, PlainValidator, TypeAdapter

from masked_symnmf.benchmark.method import fields_of
from masked_symnmf.errors import InputError

MAX_SIZE = 20_000  # a generated matrix is dense


def _number(
    allowed: str, test: Callable[[float], bool], *words: str, whole: bool = False
) -> PlainValidator:
    """Text counts too: YAML reads 1e-4 as text, and so does --config for nested values."""

    def check(value: Any) -> Any:
        if value in words:
            return value
        try:
            number = math.nan if isinstance(value, bool) else float(value) + 0.0  # no -0.0
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not (math.isfinite(number) and test(number)) or (whole and number % 1):
            raise InputError(f"must be {' or '.join([allowed, *words])}, got {value!r}")
        return int(number) if whole else number

    return PlainValidator(check)


def _name(value: Any) -> str:
    """Names become file names and table cells."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}", str(value)) or value is None:
        raise InputError(
            "must be up to 80 letters, digits, '.', '-' and '_' that start with a letter or "
            f"digit, got {value!r}"
        )
    return str(value)


def one_or_more(value: Any) -> list[Any]:
    if value == []:
        raise InputError("must have at least one value")
    return value if isinstance(value, list) else [value]


def _existing_file(path: str) -> str:
    if not _expanded(path).is_file():
        raise InputError(f"there is no file {path!r} (the working folder is {Path.cwd()})")
    return str(_expanded(path))


def check_choice(kind: str, name: Any, choices: Iterable[str]) -> None:
    choices = list(choices)
    if name not in choices:
        close = difflib.get_close_matches(str(name), choices, n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        raise InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(choices)}")


def _distinct(values: list[Any]) -> list[Any]:
    """1 is the same as 1.0, and not the same as true."""
    return [value for value, _ in dict.fromkeys((v, isinstance(v, bool)) for v in values)]


def _expanded(path: str) -> Path:
    try:
        return Path(path).expanduser()
    except RuntimeError:
        raise InputError(f"there is no home folder for {path!r}") from None


Value = TypeVar("Value")
Axis = Annotated[list[Value], BeforeValidator(one_or_more), AfterValidator(_distinct)]
AnyNumberOf = Annotated[
    list[Value], BeforeValidator(lambda v: v and one_or_more(v)), AfterValidator(_distinct)
]
Name = Annotated[str, PlainValidator(_name)]
File = Annotated[str, AfterValidator(_existing_file)]
Whole = Annotated[int, _number("a whole number from 0", lambda x: x >= 0, whole=True)]
Natural = Annotated[int, _number("a whole number from 1", lambda x: x >= 1, whole=True)]
MatrixSize = Annotated[
    int, _number(f"a size from 2 to {MAX_SIZE}", lambda x: 2 <= x <= MAX_SIZE, whole=True)
]
NotNegative = Annotated[float, _number("a number from 0", lambda x: x >= 0)]
Positive = Annotated[float, _number("a number above 0", lambda x: x > 0)]
Seconds = Annotated[float, _number("from 1e-6 to 1e8 seconds", lambda x: 1e-6 <= x <= 1e8)]
Share = Annotated[float, _number("at least 0 and below 1", lambda x: 0 <= x < 1)]
Density = Annotated[float, _number("above 0 and at most 1", lambda x: 0 < x <= 1)]
Lam = Annotated[Any, _number("a number from 0", lambda x: x >= 0, "auto", "bound")]
Count = Annotated[
    Any, _number("a whole number from 1", lambda x: x >= 1, "known", "auto", whole=True)
]


def _seeds(value: Any) -> int | list[int]:
    """A count of seeds, or a list of them."""
    return TypeAdapter(Axis[Whole] if isinstance(value, list) else Natural).validate_python(value)


def _parameter(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]*\d\.?[eE][-+]?\d+", value):
        with suppress(ValueError):
            value = float(value)  # YAML reads 1e-4 as text
    if not isinstance(value, bool | int | float | str | None) or value in (math.inf, -math.inf):
        raise InputError(f"must be a finite number, text, true, false or null, got {value!r}")
    if value != value:
        raise InputError("must not be NaN")
    return value


def _parameter_name(name: Any) -> str:
    if not (isinstance(name, str) and name.isidentifier()):
        raise InputError(f"{name!r} cannot be the name of a parameter")
    return name


def _folder(path: Any) -> str:
    if not isinstance(path, str) or not path.strip() or re.search(r"[{}\x00-\x1f]", path):
        raise InputError(f"must be the path of a folder, without braces, got {path!r}")
    if _expanded(path).is_file():
        raise InputError(f"{path} is a file, not a folder")
    return os.path.normpath(_expanded(path))


def _command(line: Any) -> str:
    if isinstance(line, list) and all(isinstance(word, str | int | float) for word in line):
        line = shlex.join(map(str, line))
    if not isinstance(line, str):
        raise InputError(f"must be a command line, got {line!r}")
    hint = "write a brace that is not a field twice, as {{ or }}"
    try:
        fields = fields_of(line)
    except ValueError as error:
        raise InputError(f"{error}" if "quotation" in str(error) else f"{error}; {hint}") from None
    for field in fields:
        if not field.isidentifier():
            raise InputError(f"{{{field}}} is not a field; {hint}")
    if re.search(r"(?<!\{)\{\w+[:!]", line):
        raise InputError("a field is a name alone, with no format after it")
    if "out" not in fields:
        raise InputError("must have the field {out}, the file that it writes its labels to")
    return line


def _title(text: Any) -> str:
    if not isinstance(text, str) or not text.strip() or not text.isprintable() or len(text) > 80:
        raise InputError(f"a title must be one line of up to 80 characters, got {text!r}")
    return text.strip()


Title = Annotated[str, PlainValidator(_title)]
Seeds = Annotated[Any, PlainValidator(_seeds)]
Parameters = dict[
    Annotated[str, PlainValidator(_parameter_name)],
    Axis[Annotated[Any, PlainValidator(_parameter)]],
]
Folder = Annotated[str, PlainValidator(_folder)]
CommandLine = Annotated[str, PlainValidator(_command)]
