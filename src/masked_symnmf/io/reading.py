"""How to read one table: what `infer` makes of the table and the options, and `layouts` follows."""

from collections.abc import Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import TOOK_PART


class Condition(NamedTuple):
    """The rows that count: those with one of these values, in lower case, in this column."""

    column: int
    values: Set[str]


@dataclass(frozen=True)
class Reading:
    layout: str
    body: Body  # the row of titles, and where the data begins
    columns: tuple[int, ...]  # two ends; a node and those it names; an item, its pile and batch

    # In a grid, `columns` has that of the rows' names, if there is one.
    cells: dict[int, str] = field(default_factory=dict)  # the node of each further column
    by_name: bool = False  # whether a row finds its node by name, and not by position

    weight: int | None = None  # or the answer
    scale: tuple[Any, ...] = ()  # the answers from "different" to "same"
    votes: tuple[int, ...] = ()  # how often the answer was given; or the counts of yes and no
    out_of: bool = False  # whether the second count is of all the votes
    judge: int | None = None
    sets: tuple[int, ...] = ()  # the data set of each end
    condition: Condition | None = None  # who answered, or which pairs were observed

    marks: tuple[str, ...] | None = None  # what parts the names in one cell
    nobody: Set[str] = frozenset()  # what stands in the place of a name
    no_answer: Set[str] = frozenset()

    @property
    def used(self) -> list[int]:
        single = (
            self.weight,
            self.judge,
            self.body.wave,
            self.condition.column if self.condition else None,
        )
        several = (*self.columns, *self.cells, *self.votes, *self.sets)
        return [*several, *(at for at in single if at is not None)]

    @property
    def is_of_edges(self) -> bool:
        return self.layout in ("edges", "two-mode") and not self.cells

    def options(self) -> dict[str, Any]:
        """Those that give this reading."""
        body, table, top = self.body, self.body.table, self.body.header or self.body.sample[0]
        options: dict[str, Any] = {"layout": self.layout}
        if top.line > table.head[0].line:
            options["skip_rows"] = top.line - 1
        is_by_shape = self.cells and not self.by_name
        if table.has_header is None and top.line not in table.comments and not is_by_shape:
            options["header"] = bool(body.header)
        if not self.cells and self.layout not in ("neighbours", "sif"):
            options["columns"] = [body.key(at) for at in self.columns]
        if self.weight is not None:
            options["weight"] = body.key(self.weight)
        elif self.is_of_edges and body.others(*self.columns):
            options["weight"] = "none"
        if self.judge is not None:
            options["judge"] = body.key(self.judge)
        if body.wave is not None:
            options["wave"] = body.key(body.wave)
        if self.condition:
            at, values = self.condition
            name = "surveyed_if" if self.cells or self.layout == "nominations" else "observed_if"
            options[name] = f"{body.key(at)}={','.join(sorted(values))}"
            options[name] = str(body.key(at)) if values is TOOK_PART else options[name]
        options["scale"] = list(self.scale) or None
        options["votes"] = [body.key(at) for at in self.votes] or None
        return options
