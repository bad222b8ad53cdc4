"""Which titles name the people in the rows: `Ann`, `X101`, `talks_to___4`, `Q1 [Ann]`."""

import re
from collections import Counter
from collections.abc import Iterator

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number, shape
from masked_symnmf.io.layouts.grid import is_weight, looks_one_mode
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


def by_name(body: Body, titles: Titles, who: int) -> Titles:
    """The columns of people, if most titles are the rows' names, or most rows have a title."""
    starts = body.column(who)
    of_rows = set(map(loose, starts))
    matched = [at for at, title in titles.items() if title and loose(title) in of_rows]
    if not matched:
        return {}
    if all(_BY_R.match(titles[at]) and titles[at] not in starts for at in matched):
        titles = {at: _BY_R.sub("", title, 1) for at, title in titles.items()}
    usual = {cell for at in matched[:_SAMPLE] for cell in body.column(at)}
    shapes = set(map(shape, starts))

    def is_a_person(at: int, name: str) -> bool:
        is_total = name.lower() in TOTALS
        if is_total and at == max(titles):
            return False
        if loose(name) in of_rows or _may_be_a_person(name, body.values(at), usual, shapes):
            return True
        return bool(name) and not is_total and body.table.mentions(name, body.sample[-1].line)

    people = {at: name for at, name in titles.items() if is_a_person(at, name)}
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


def by_stem(body: Body, titles: Titles, who: int) -> Titles:
    """The same, where each title is one question and then a name."""
    source, row_of = body.source, {looser(row.cell(who)): row for row in body.sample}
    splits = (split for title in titles.values() for split in _splits(title))
    questions = Counter(question for question, name in splits if looser(name) in row_of)
    wanted = str(source.options.columns[1]).casefold() if source.options.columns else ""
    rosters = {}
    for question, count in questions.items():
        if count > max(len(body.sample) / 2, 1) and question.casefold().startswith(wanted):
            people = _named_after(question, titles)
            columns = [at for at, name in people.items() if looser(name) in row_of]
            rows = [row_of[looser(people[at])] for at in columns]
            if source.options.layout or looks_one_mode(rows, columns):
                rosters[question] = people
    if len(rosters) > 1:
        first = next(iter(rosters)).strip(" _[(:-.")
        raise source.error(
            f"it has a roster for each of {examples(rosters)}: choose one, as in "
            f"{source.option('columns', [who + body.table.first_number, first])}"
        )
    return next(iter(rosters.values()), {})


def _splits(title: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a title into a question and a name."""
    for found in _BOUNDARY.finditer(title):
        if name := title[found.end() :].rstrip("])}"):
            yield title[: found.end()], name


def _named_after(question: str, titles: Titles) -> Titles:
    names = {at: dict(_splits(title)).get(question) for at, title in titles.items()}
    return {at: name for at, name in names.items() if name}
