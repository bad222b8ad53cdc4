"""The config of a run, checked before any job starts."""

import difflib
import math
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.cell import LOW_RANK
from masked_symnmf.experiments.missingness import DESIGNS, check_rate
from masked_symnmf.experiments.pipeline import methods
from masked_symnmf.experiments.sources import DATASETS

VERSION = 1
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


def _one_or_more(value: Any) -> list[Any]:
    if value == []:
        raise InputError("must have at least one value")
    return value if isinstance(value, list) else [value]


def _existing_file(path: str) -> str:
    if not Path(path).expanduser().is_file():
        raise InputError(f"there is no file {path!r} (the working folder is {Path.cwd()})")
    return str(Path(path).expanduser())


def _check_choice(kind: str, name: Any, choices: Iterable[str]) -> None:
    choices = list(choices)
    if name not in choices:
        close = difflib.get_close_matches(str(name), choices, n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        raise InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(choices)}")


Value = TypeVar("Value")
Axis = Annotated[
    list[Value], BeforeValidator(_one_or_more), AfterValidator(lambda v: list(dict.fromkeys(v)))
]
Name = Annotated[str, PlainValidator(_name)]
File = Annotated[str, AfterValidator(_existing_file)]
Whole = Annotated[int, _number("a whole number from 0", lambda x: x >= 0, whole=True)]
Natural = Annotated[int, _number("a whole number from 1", lambda x: x >= 1, whole=True)]
Size = Annotated[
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


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            raise InputError(f"must hold the keys {', '.join(cls.model_fields)}, got {values!r}")
        for key in values:
            _check_choice("key", key, cls.model_fields)
        return values


class Network(_Section):
    """The user's own network. The keys after `label_column` are options of `detect`."""

    edges: File
    labels: File
    label_column: int | str | None = None
    unknown: File | None = None
    surveyed: File | None = None
    groups: File | None = None
    nodes: File | None = None
    unlisted: Literal["absent", "unknown"] | None = None
    repeats: Literal["max", "sum", "mean", "min"] | None = None
    columns: list[int | str] | None = None
    weight: int | str | None = None
    header: bool | None = None
    list_header: bool | None = None
    group_column: int | str | None = None
    layout: Literal["edges", "matrix"] | None = None
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    comments: bool | None = None
    skip_rows: Whole | None = None
    sheet: str | None = None

    @property
    def files(self) -> list[str]:
        named = (self.edges, self.labels, self.unknown, self.surveyed, self.groups, self.nodes)
        return [file for file in named if file]


class Experiment(_Section):
    """A grid: every combination of the values of its keys."""

    name: Name
    dataset: Axis[Name]
    method: Axis[Annotated[str, AfterValidator(methods.checked_name)]]
    design: Axis[str] = ["uniform"]
    rate: Axis[Share] = [0.0]
    density: Axis[Density] | None = None
    holdout: Axis[Share] = [0.0]
    seeds: Annotated[Any, PlainValidator(_seeds)] = 1
    count: Axis[Count] = ["known"]
    time_limit: Axis[Seconds] = [600.0]
    size: Axis[Size] = [100]
    rank: Axis[Natural] = [5]
    noise: Axis[NotNegative] = [0.0]
    masked: Axis[bool] = [True]
    informative_mask: Axis[bool] = [False]
    lam: Axis[Lam] = ["auto"]
    alpha: Axis[NotNegative] = [0.0]
    beta: Axis[NotNegative] = [0.0]
    gamma: Axis[NotNegative] = [0.0]
    init: Axis[Literal["svd", "random"]] = ["svd"]
    max_iter: Axis[Whole | None] = [None]
    tol: Axis[NotNegative | None] = [None]
    stop: Axis[Literal["kkt", "paper"]] = ["kkt"]
    curves: Axis[bool] = [False]

    @property
    def rates(self) -> list[float]:
        return [round(1 - d, 12) for d in self.density] if self.density else self.rate

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.density and self.rate != [0.0]:
            raise InputError("give rate or density, not both: density is 1 - rate")
        for design in self.design:
            _check_choice("design", design, DESIGNS)
            for rate in self.rates:
                check_rate(design, rate)
        for method in self.method:
            if not methods.counts(method, self.count):
                raise InputError(
                    f"{method} cannot choose a count: add 'known' or a number to count"
                )
        if LOW_RANK in self.dataset:
            self._check_low_rank()
        elif (self.size, self.rank, self.noise) != ([100], [5], [0.0]):
            raise InputError(
                f"size, rank and noise describe the dataset {LOW_RANK}; "
                "the rank of a fit to a network is its count"
            )
        return self

    def _check_low_rank(self) -> None:
        for method in self.method:
            if methods.family(method) != "symnmf":
                raise InputError(f"{LOW_RANK} has no classes, so takes only solvers, not {method}")
        if self.count != ["known"]:
            raise InputError(f"{LOW_RANK} is fitted at its own rank, so count must be 'known'")
        if max(self.rank) > min(self.size):
            raise InputError(f"rank {max(self.rank)} is above size {min(self.size)}")


class Config(_Section):
    version: Whole = VERSION
    name: Name
    experiments: Annotated[list[Experiment], BeforeValidator(_one_or_more)]
    networks: dict[Name, Network] = {}
    required: Annotated[list[Name], BeforeValidator(lambda v: v and _one_or_more(v))] = []
    max_cells: Natural = 100_000
    job_minutes: Positive = 5.0

    @property
    def datasets(self) -> list[str]:
        """Those that are prepared before the fits: all but the generated matrices."""
        used = (name for experiment in self.experiments for name in experiment.dataset)
        return [name for name in dict.fromkeys([*used, *self.required]) if name != LOW_RANK]

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.version != VERSION:
            raise InputError(f"this release reads configs of version {VERSION}, not {self.version}")
        for name in self.networks:
            if name in DATASETS or name == LOW_RANK:
                raise InputError(f"networks: {name!r} is a built-in dataset; choose another name")
        for name in self.datasets:
            _check_choice("dataset", name, [*DATASETS, LOW_RANK, *self.networks])
        return self


def parse_config(values: Mapping[str, Any]) -> Config:
    """The checked config, or an InputError with a line for each fault."""
    try:
        return Config.model_validate(values)
    except ValidationError as error:
        faults = dict.fromkeys(_describe(fault) for fault in error.errors())
        raise InputError("\n  ".join(["the config is not valid:", *faults])) from None


def config_name(file: str | Path) -> str:
    """The name of a config that states none."""
    stem = re.sub(r"[^A-Za-z0-9_.-]+", "-", Path(file).stem).strip("_.-")
    return "default" if stem == "config" else stem


def _describe(fault: Mapping[str, Any]) -> str:
    place = list(fault["loc"])
    if place[:1] == ["experiments"] and len(place) > 1:
        place[:2] = [f"experiment {place[1] + 1}"]
    if fault["type"] == "value_error":
        problem = str(fault["ctx"]["error"])
    elif fault["type"] == "missing":
        problem = "this key is required"
    else:
        problem = f"{fault['msg'].replace('Input should', 'must')}, got {fault['input']!r}"
    return ": ".join([*(part for part in place if isinstance(part, str)), problem])
