"""The config of a run, checked before any job starts."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from masked_symnmf.benchmark import datasets, designs
from masked_symnmf.benchmark.cell import ASKING, BUDGET, LOW_RANK, Value
from masked_symnmf.benchmark.columns import RUN_COLUMNS
from masked_symnmf.benchmark.folder import RESULTS
from masked_symnmf.benchmark.method import COMMAND_FIELDS, IN_FILES, ON_REQUEST, Method
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.selection import CRITERIA, USUAL_HOLDOUT
from masked_symnmf.benchmark.planning.values import (
    AnyNumberOf,
    Axis,
    CommandLine,
    Count,
    Density,
    File,
    Folder,
    Lam,
    MatrixSize,
    Name,
    Natural,
    NotNegative,
    Parameters,
    Positive,
    Seconds,
    Seeds,
    Share,
    Title,
    Whole,
    check_choice,
    one_or_more,
)
from masked_symnmf.errors import InputError
from masked_symnmf.io.options import LAYOUTS, PRESENCE, WEIGHTS_ARE

VERSION = 1
# Parameters of our own methods that can also stand beside `params`, as keys of the experiment.
_OF_SOLVERS = ("lam", "alpha", "beta", "gamma", "init", "max_iter", "tol", "stop", "curves")
SHORTHAND = (*_OF_SOLVERS, "informative_mask")
_OURS = ("symnmf", "communities")


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            raise InputError(f"must hold the keys {', '.join(cls.model_fields)}, got {values!r}")
        for key in values:
            check_choice("key", key, cls.model_fields)
        return values


Section = TypeVar("Section", bound=_Section)


class OwnNetwork(_Section):
    """The user's own network. The keys after `label_column` are options of `detect`."""

    edges: File
    labels: File
    label_column: int | str | None = None
    unknown: File | None = None
    surveyed: File | None = None
    groups: File | None = None
    nodes: File | None = None
    attributes: File | None = None
    attribute_columns: Annotated[list[int | str], BeforeValidator(one_or_more)] | None = None
    unlisted: Literal["absent", "unknown"] | None = None
    repeats: Literal["max", "sum", "mean", "min"] | None = None
    columns: list[int | str] | None = None
    weight: int | str | None = None
    header: bool | None = None
    list_header: bool | None = None
    group_column: int | str | None = None
    sources_surveyed: bool | None = None
    missing_code: int | float | str | list[int | float | str] | None = None
    ties: str | list[str] | None = None
    id_column: int | str | None = None
    surveyed_if: str | None = None
    layout: Literal[LAYOUTS] | None = None  # type: ignore[valid-type]
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    comments: bool | None = None
    skip_rows: Whole | None = None
    sheet: str | None = None
    name_by: str | None = None
    weights_are: Literal[WEIGHTS_ARE] | None = None  # type: ignore[valid-type]
    mutual: bool | None = None
    observed_if: str | None = None
    judge: int | str | None = None
    scale: list[int | float | str] | None = None
    votes: list[int | str] | None = None
    wave: int | str | None = None
    wave_order: str | list[int | str] | None = None
    present: Literal[PRESENCE] | File | None = None  # type: ignore[valid-type]

    @property
    def files(self) -> list[str]:
        named = (self.edges, self.labels, self.unknown, self.surveyed, self.groups, self.nodes)
        present = None if self.present in PRESENCE else self.present
        return [file for file in (*named, self.attributes, present) if file]


class Command(_Section):
    """The user's own method, as any program."""

    command: CommandLine
    conda: File | None = None


class Experiment(_Section):
    """A grid: every combination of the values of its keys."""

    name: Name
    dataset: Axis[Name]
    method: Axis[str]
    design: Axis[str] = ["uniform"]
    rate: Axis[Share] = [0.0]
    density: Axis[Density] | None = None
    holdout: Axis[Share] = [0.0]
    questions: Axis[Natural] | None = None
    rounds: Axis[Natural] = [10]
    seeds: Seeds = 1
    count: Axis[Count] = ["known"]
    time_limit: Axis[Seconds] = [600.0]
    size: Axis[MatrixSize] = [100]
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
    params: Parameters = {}
    select: str | None = None

    @property
    def trial_holdout(self) -> float:
        """Of the fits by which `select` chooses."""
        return 0.0 if self.select == "modularity" else max(self.holdout) or USUAL_HOLDOUT

    @property
    def rates(self) -> list[float]:
        return [round(1 - d, 12) for d in self.density] if self.density else self.rate

    def counts(self, method: Method) -> list[int | str]:
        """Those of the numbers of communities asked for that the method can work with."""
        if method.count == "chosen":
            return ["auto"]
        return [count for count in self.count if method.count == "either" or count != "auto"]

    def shorthand_for(self, method: Method) -> list[str]:
        """The keys of the experiment itself that change this method's result."""
        if self.questions:
            return list(BUDGET)
        keys = [key for key in SHORTHAND if method.family in _OURS and method.takes(key)]
        if method.records and "record" not in self.params:
            keys = ["curves"]
        return ["masked", *keys] if method.family in (*_OURS, "custom") else keys

    def axes_for(self, method: Method) -> dict[str, list[Value]]:
        """The values of the method's own parameters, and of `masked`."""
        keys = self.shorthand_for(method)
        params = {key: self.params[key] for key in self.params if method.takes(key) or key in keys}
        if moved := {key: params.pop(key) for key in keys if key in params}:
            checked = Experiment.model_validate(self.model_dump(exclude={"params"}) | moved)
            return checked.axes_for(method) | params
        return {key: getattr(self, key) for key in keys} | params

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.density and self.rate != [0.0]:
            raise InputError("give rate or density, not both: density is 1 - rate")
        for design in self.design:
            check_choice("design", design, designs.NAMES)
            for rate in self.rates:
                designs.check_rate(design, rate)
        if ASKING in self.design and (self.design != [ASKING] or not self.questions):
            raise InputError(f"the design {ASKING} stands alone, and needs the key questions")
        if ASKING not in self.design and (self.questions or self.rounds != [10]):
            raise InputError(f"questions and rounds are keys of the design {ASKING}")
        for key in self.params:
            if self.questions and key in BUDGET:
                raise InputError(f"params: {key!r} is a key of the design {ASKING}")
            if key not in SHORTHAND and key in (*RUN_COLUMNS, *COMMAND_FIELDS, *catalog.SUPPLIED):
                raise InputError(
                    f"params: {key!r} already has a meaning in the benchmark; give the method's "
                    "parameter another name"
                )
        if LOW_RANK not in self.dataset:
            if (self.size, self.rank, self.noise) != ([100], [5], [0.0]):
                raise InputError(
                    f"size, rank and noise describe the dataset {LOW_RANK}; "
                    "the rank of a fit to a network is its count"
                )
        elif self.count != ["known"]:
            raise InputError(f"{LOW_RANK} is fitted at its own rank, so count must be 'known'")
        elif max(self.rank) > min(self.size):
            raise InputError(f"rank {max(self.rank)} is above size {min(self.size)}")
        return self

    @model_validator(mode="after")
    def _check_select(self) -> Self:
        if self.select is None:
            return self
        if self.select not in CRITERIA:
            raise InputError(
                f"select: must be a score that sees no labels, one of {', '.join(CRITERIA)}, "
                f"got {self.select!r}"
            )
        if "selected" in self.params:
            raise InputError("params: 'selected' is the column that select fills; rename it")
        if self.questions:
            raise InputError(f"select cannot choose among the strategies of the design {ASKING}")
        if LOW_RANK in self.dataset and self.select != "error_holdout":
            raise InputError(f"select: {LOW_RANK} has no {self.select}; use error_holdout")
        if {*self.holdout} - {0, self.trial_holdout}:
            takes = "one holdout" if self.trial_holdout else "no holdout"
            raise InputError(f"select: {self.select} takes {takes}, got {self.holdout}")
        return self

    def check_method(self, method: Method) -> None:
        if method.family != "custom" and (method.family == "strategy") != bool(self.questions):
            raise InputError(
                f"{method.name} cannot run here: the design {ASKING} takes only strategies, such "
                f"as {catalog.NEXT_PAIRS}, and they take no other design"
            )
        if method.family != "custom" and (
            data := {*ON_REQUEST} & {*method.parameters} & {*self.params}
        ):
            raise InputError(f"params: {method.name} gets {data.pop()} from the benchmark")
        if not self.counts(method):
            raise InputError(
                f"{method.name} cannot choose a count: add 'known' or a number to count"
            )
        if LOW_RANK in self.dataset and method.runner != "solver":
            raise InputError(f"{LOW_RANK} has no classes, so takes only solvers, not {method.name}")
        for key in self.shorthand_for(method):
            if key in self.params and getattr(self, key) != Experiment.model_fields[key].default:
                raise InputError(f"{key} is given twice: as a key, and under params")
        for field in method.parameters if method.runner == "command" else ():
            if field not in (*self.params, *IN_FILES):
                raise InputError(
                    f"the command of {method.name} has the field {{{field}}}: give its values "
                    f"under params, or use one of {', '.join(COMMAND_FIELDS + IN_FILES)}"
                )
        try:
            self.axes_for(method)
        except ValidationError as error:
            raise InputError(f"params: {_describe(error.errors()[0])}") from None


class RunRequest(_Section):
    """Keys that are given with a config, but speak of one run and change no result."""

    refit: AnyNumberOf[str] = []
    tables_only: bool = False


class Config(_Section):
    version: Whole = VERSION
    name: Name
    results: Folder = RESULTS
    experiments: Annotated[list[Experiment], BeforeValidator(one_or_more)]
    networks: dict[Name, OwnNetwork] = {}
    methods: dict[Name, Command] = {}
    scores: AnyNumberOf[str] = []
    titles: dict[str, Title] = {}
    reference: str | None = None
    required: AnyNumberOf[Name] = []
    max_cells: Natural = 100_000
    job_minutes: Positive = 5.0

    @property
    def datasets(self) -> list[str]:
        """Those that are prepared before the fits: all but the generated matrices."""
        used = (name for experiment in self.experiments for name in experiment.dataset)
        return [name for name in dict.fromkeys([*used, *self.required]) if name != LOW_RANK]

    def method(self, name: str) -> Method:
        if name not in self._found:
            own = self.methods.get(name)
            found = catalog.command(name, own.command, own.conda) if own else catalog.find(name)
            self._found[name] = self._found[found.name] = found
        return self._found[name]

    @cached_property
    def _found(self) -> dict[str, Method]:
        return {}

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.version != VERSION:
            raise InputError(f"this release reads configs of version {VERSION}, not {self.version}")
        for name in self.networks:
            source = datasets.built_in().get(name)
            # The user's network wins over any other: its name may be older than our dataset's.
            if name == LOW_RANK or (source and source.family in ("classic", "generated")):
                raise InputError(f"networks: {name!r} is a built-in dataset; choose another name")
        for name in self.methods:
            ours = catalog.built_in().get(name.replace("_", "-"))
            if ours and {*ON_REQUEST}.isdisjoint(ours.parameters):  # else theirs may be older
                raise InputError(f"methods: {name!r} is a built-in method; choose another name")
        for name in self.datasets:
            check_choice("dataset", name, [*datasets.built_in(), LOW_RANK, *self.networks])
        if self.reference is not None:
            listed = (name for experiment in self.experiments for name in experiment.method)
            check_choice("reference", self.reference, list(dict.fromkeys(listed)))
        for score in self.scores:
            catalog.own_function(score)
        faults = []
        for number, experiment in enumerate(self.experiments, start=1):
            for name in experiment.method:
                try:
                    experiment.check_method(self.method(name))
                except InputError as fault:
                    faults.append(f"experiment {number}: {fault}")
        if faults:
            raise InputError("\n  ".join(dict.fromkeys(faults)))
        return self


def parse_config(values: Mapping[str, Any]) -> Config:
    """The checked config, or an InputError with a line for each fault."""
    return _parsed(Config, values)


def parse_request(values: Mapping[str, Any]) -> RunRequest:
    return _parsed(RunRequest, values)


def _parsed(kind: type[Section], values: Mapping[str, Any]) -> Section:
    try:
        return kind.model_validate(values)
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
