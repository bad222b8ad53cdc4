"""In a survey's table: the column of who answered, and the columns of whom they named."""

from collections import defaultdict
from collections.abc import Set
from typing import NamedTuple

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.layouts.name_lists import splitter
from masked_symnmf.io.vocabulary import (
    NOBODY,
    NODE_WORDS,
    NOMINEE_WORDS,
    NOT_WEIGHT_WORDS,
    RESPONDENT_WORDS,
    TRAIT_WORDS,
    WEIGHT_WORDS,
    is_called,
    is_numbered,
    stem,
    words,
)

_FIRST_COLUMNS = 30  # among which the respondent's stands; survey tools put much before it
_SAMPLE_COLUMNS = 200
_NOT_PEOPLE = TRAIT_WORDS | WEIGHT_WORDS | NOT_WEIGHT_WORDS - {"id", "no", "nr", "code", "q", "p"}


class Question(NamedTuple):
    """Columns with one title, such as `friend1` to `friend5`, or one column."""

    columns: list[int]
    asks_for_people: bool  # by its title
    has_lists: bool
    overlap: float  # of the names in it with those who have a row

    @property
    def is_single(self) -> bool:
        return len(self.columns) == 1 and not self.has_lists


class Survey(NamedTuple):
    who: int
    questions: list[Question]

    @property
    def columns(self) -> list[int]:
        return sorted(at for question in self.questions for at in question.columns)


def series(body: Body) -> dict[tuple[str, ...], list[int]]:
    """The columns by the stem of their title. A blank title continues the one before it."""
    found: dict[tuple[str, ...], list[int]] = defaultdict(list)
    key: tuple[str, ...] = ("",)
    for at in range(max([body.width, *(row.width for row in body.sample)])):
        key = stem(body.title(at)) if body.title(at) else key
        found[key].append(at)
    return found


def find_survey(body: Body) -> Survey | None:
    """The likeliest column of respondents, with every question whose answers are people."""
    groups = [columns[:_SAMPLE_COLUMNS] for columns in series(body).values()]
    surveys = []
    for who in (columns[0] for columns in groups[:_FIRST_COLUMNS]):
        people, title = body.column(who), body.title(who)
        if is_called(title, NOMINEE_WORDS) and is_numbered(title):
            continue
        if sum(map(is_missing, people)) * 5 > len(people) or len(set(people)) < 2:
            continue
        others = ([at for at in columns if at != who] for columns in groups)
        questions = [q for columns in others if columns and (q := _question(body, who, columns))]
        if any(question.asks_for_people for question in questions) and is_number(people[0]):
            questions = [question for question in questions if question.asks_for_people]
        if questions:
            surveys.append(Survey(who, questions))
    return max(surveys, key=lambda survey: _merit(body, survey), default=None)


def has_one_row_each(body: Body, who: int) -> bool:
    return len(set(body.column(who))) >= 0.9 * len(body.sample)


def _merit(body: Body, survey: Survey) -> tuple[bool, ...]:
    title = body.title(survey.who)
    return (
        any(question.overlap for question in survey.questions),
        not is_called(title, NOMINEE_WORDS),
        any(not question.is_single for question in survey.questions),
        has_one_row_each(body, survey.who),
        is_called(title, NODE_WORDS | RESPONDENT_WORDS) or not title,
    )


def _question(body: Body, who: int, columns: list[int]) -> Question | None:
    title, people = body.title(columns[0]), set(body.column(who))
    asks = is_called(title, NOMINEE_WORDS)
    cells = [cell for at in columns for cell in body.column(at) if _names_someone(cell)]
    if not cells or (is_number(cells[0]) and is_called(" ".join(words(title)[-2:]), _NOT_PEOPLE)):
        return None
    split = splitter(cells, people, expected=asks and title.lower().endswith("s"))
    if split and all(map(is_number, cells)) and body.width > 2 and not asks:
        return None  # decimal commas
    if (
        split
        and not has_one_row_each(body, who)
        and sum(len(split(c)) > 1 for c in cells) < 0.3 * len(cells)
    ):
        split = None  # a list of edges, in which a few names have a semicolon
    names = {name for cell in cells for name in (split(cell) if split else [cell])}
    question = Question(
        columns, asks, bool(split), len(names & people) / min(len(names), len(people))
    )
    return question if _names_people(body, who, question, names) else None


def _names_someone(cell: str) -> bool:
    return not is_missing(cell) and cell.lower() not in NOBODY


def _names_people(body: Body, who: int, question: Question, names: Set[str]) -> bool:
    """Ratings and ages overlap with ids that are numbers, so numbers need more than overlap."""
    if _repeats_within_rows(body, [who, *question.columns]):
        return False
    if question.asks_for_people:
        is_broad = question.has_lists or len(question.columns) > 2
        return question.overlap > 0 or (is_broad and len(names) > 5)
    if question.overlap < (0.1 if question.has_lists else 0.5) or len(names) < 2:
        return False
    if question.has_lists or not all(map(is_number, names)):
        return True
    is_varied = len(names) >= 0.3 * len(body.sample)
    return len(question.columns) > 1 and is_varied and has_one_row_each(body, who)


def _repeats_within_rows(body: Body, columns: list[int]) -> bool:
    """Nobody names a person twice, but ratings repeat. So do fillers such as 0 and -99."""
    people = set(body.column(columns[0]))
    rows = ([row.cell(at) for at in columns if row.cell(at) in people] for row in body.sample)
    return sum(len(set(cells)) < len(cells) for cells in rows) > max(0.15 * len(body.sample), 1)
