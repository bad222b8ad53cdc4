"""Which titles name the people in the rows: `Ann`, `X101`, `talks_to___4`, `Q1 [Ann]`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from masked_symnmf.io.cells import is_missing, is_number, shape
from masked_symnmf.io.layouts.grid import is_weight, looks_one_mode
from masked_symnmf.io.table import Row, Table
from masked_symnmf.io.vocabulary import STATUS_WORDS, TOTALS, TRAIT_WORDS, is_called
from masked_symnmf.network.wording import examples

Titles = dict[int, str]  # by column

_BOUNDARY = re.compile(r"(?<=.)(?:[\W_]+|(?<=[^\W\d_])(?=\d))")
_BY_R = re.compile(r"X(?=\d)")
_SAMPLE = 200


def loose(name: str) -> str:
    """R writes the titles `1` and `Ann Lee` as `X1` and `Ann.Lee`."""
    return re.sub(r"^x(?=[\W\d_])|[\W_]", "", name.casefold()) or name


def looser(name: str) -> str:
    return loose(name).lstrip("0")


def by_name(table: Table, titles: Titles, rows: Sequence[Row], who: int) -> Titles:
    """The columns of people, if most titles are the rows' names, or most rows have a title."""
    starts = [row.cell(who) for row in rows]
    of_rows = set(map(loose, starts))
    matched = [at for at, title in titles.items() if title and loose(title) in of_rows]
    if not matched:
        return {}
    values = {row.cell(at) for row in rows for at in matched[:_SAMPLE]}
    shapes = set(map(shape, starts))
    is_from_r = all(_BY_R.match(titles[at]) and titles[at] not in starts for at in matched)
    named = {at: _BY_R.sub("", title, 1) if is_from_r else title for at, title in titles.items()}
    people = {
        at: name
        for at, name in named.items()
        if loose(name) in of_rows
        or _may_be_a_person(name, {row.cell(at) for row in rows}, values, shapes)
        or (name and table.mentions(name, rows[-1].line) and name.lower() not in TOTALS)
        if name.lower() not in TOTALS or at < max(titles)
    }
    distinct = set(map(loose, people.values()))
    return people if 2 * len(of_rows & distinct) > min(len(starts), len(people)) > 0 else {}


def _may_be_a_person(title: str, cells: set[str], usual: set[str], shapes: set[str]) -> bool:
    """For a column that has no row: someone who did not answer, or a fact about each row."""
    if is_called(title, TRAIT_WORDS | STATUS_WORDS) and shape(title) not in shapes - {"w", "w w"}:
        return False
    if all("9" in form for form in shapes) and "9" not in shape(title):
        return False
    unusual = {cell for cell in cells - usual if not is_missing(cell)}
    if not title or not all(map(is_weight, unusual)):
        return any(map(is_number, cells))  # so that the fault in it is named
    return len(unusual) < 3 or len(usual) > 3


def by_stem(table: Table, titles: Titles, rows: Sequence[Row], who: int) -> Titles:
    """The same, where each title is one question and then a name."""
    row_of = {looser(row.cell(who)): row for row in rows}
    found = Counter(
        start
        for title in titles.values()
        for start, name in _splits(title)
        if looser(name) in row_of
    )
    stated = str(table.source.options.columns[1]).casefold() if table.source.options.columns else ""
    stems = [
        s
        for s, count in found.items()
        if count > max(len(rows) / 2, 1) and s.casefold().startswith(stated)
    ]
    grids = {start: _named_after(start, titles) for start in stems}
    for start in stems:
        own = [
            (row_of[key], at)
            for at, name in grids[start].items()
            if (key := looser(name)) in row_of
        ]
        of_rows, of_columns = [row for row, _ in own], [at for _, at in own]
        if not table.source.options.layout and not looks_one_mode(of_rows, of_columns):
            del grids[start]
    if len(grids) > 1:
        source, first = table.source, next(iter(grids)).strip(" _[(:-.")
        raise source.error(
            f"it has a roster for each of {examples(grids)}: choose one, as in "
            f"{source.option('columns', [who + table.first_number, first])}"
        )
    return next(iter(grids.values()), {})


def _splits(title: str) -> Iterator[tuple[str, str]]:
    for found in _BOUNDARY.finditer(title):
        if name := title[found.end() :].rstrip("])}"):
            yield title[: found.end()], name


def _named_after(start: str, titles: Titles) -> Titles:
    return {
        at: name
        for at, title in titles.items()
        for before, name in _splits(title)
        if before == start
    }
