"""In a survey's table: the column of who answered, and the columns of whom they named."""

from collections import defaultdict
from collections.abc import Set
from typing import NamedTuple

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.layouts.name_lists import Split, splitter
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
_NOT_PEOPLE = TRAIT_WORDS | WEIGHT_WORDS | (NOT_WEIGHT_WORDS - {"id", "no", "nr", "code", "q", "p"})


class Question(NamedTuple):
    """Columns with one title, such as `friend1` to `friend5`, or one column."""

    columns: list[int]
    asks_for_people: bool  # by its title
    has_lists: bool
    overlap: float  # of the names in it with those who have a row

    @property
    def is_broad(self) -> bool:
        """Whether a row can name several."""
        return len(self.columns) > 1 or self.has_lists

    def key(self, body: Body) -> str | int:
        """What the option `columns` takes to mean this question."""
        first, *more = self.columns
        return " ".join(stem(body.title(first))) if more else body.key(first)


class Survey(NamedTuple):
    who: int
    questions: list[Question]

    @property
    def columns(self) -> list[int]:
        return sorted(at for question in self.questions for at in question.columns)

    @property
    def is_two_columns(self) -> bool:
        """One question with two plain columns, which could be the ends of edges."""
        first, *more = self.questions
        return not more and len(first.columns) == 2 and not first.has_lists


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
    candidates = (columns[0] for columns in groups[:_FIRST_COLUMNS])
    surveys = [
        Survey(who, questions)
        for who in candidates
        if _may_be_respondents(body, who) and (questions := _questions(body, who, groups))
    ]
    return max(surveys, key=lambda survey: _merit(body, survey), default=None)


def has_one_row_each(body: Body, who: int) -> bool:
    return len(body.values(who)) >= 0.9 * len(body.sample)


def _merit(body: Body, survey: Survey) -> tuple[bool, ...]:
    title = body.title(survey.who)
    return (
        any(question.overlap for question in survey.questions),
        not is_called(title, NOMINEE_WORDS),
        any(question.is_broad for question in survey.questions),
        has_one_row_each(body, survey.who),
        is_called(title, NODE_WORDS | RESPONDENT_WORDS) or not title,
    )


def _may_be_respondents(body: Body, who: int) -> bool:
    people, title = body.column(who), body.title(who)
    if is_called(title, NOMINEE_WORDS) and is_numbered(title):
        return False
    return 5 * sum(map(is_missing, people)) <= len(people) and len(set(people)) > 1


def _questions(body: Body, who: int, groups: list[list[int]]) -> list[Question]:
    """Ids that are numbers overlap with much by chance, so there the titles count first."""
    others = ([at for at in columns if at != who] for columns in groups)
    found = list(filter(None, (_question(body, who, columns) for columns in others if columns)))
    by_title = [question for question in found if question.asks_for_people]
    return by_title if by_title and is_number(body.sample[0].cell(who)) else found


def _question(body: Body, who: int, columns: list[int]) -> Question | None:
    title, people = body.title(columns[0]), body.values(who)
    asks = is_called(title, NOMINEE_WORDS)
    cells = [cell for at in columns for cell in body.column(at) if _names_someone(cell)]
    if not cells or (is_number(cells[0]) and _asks_for_a_number(title)):
        return None
    split = splitter(cells, people, expected=asks and title.lower().endswith("s"))
    if split and all(map(is_number, cells)) and body.width > 2 and not asks:
        return None  # decimal commas
    if split and not has_one_row_each(body, who) and _are_seldom_lists(cells, split):
        split = None  # a list of edges, in which a few names have a semicolon
    names = {name for cell in cells for name in split(cell)} if split else set(cells)
    overlap = len(names & people) / min(len(names), len(people))
    question = Question(columns, asks, bool(split), overlap)
    return question if _names_people(body, who, question, names) else None


def _asks_for_a_number(title: str) -> bool:
    """By its last words, as in `friend 1 age`."""
    return is_called(" ".join(words(title)[-2:]), _NOT_PEOPLE)


def _are_seldom_lists(cells: list[str], split: Split) -> bool:
    return sum(len(split(cell)) > 1 for cell in cells) < 0.3 * len(cells)


def _names_someone(cell: str) -> bool:
    return not is_missing(cell) and cell.lower() not in NOBODY


def _names_people(body: Body, who: int, question: Question, names: Set[str]) -> bool:
    """Ratings and ages overlap with ids that are numbers, so numbers need more than overlap."""
    if _repeats_within_rows(body, [who, *question.columns]):
        return False
    if question.asks_for_people:
        names_many = question.has_lists or len(question.columns) > 2
        return question.overlap > 0 or (names_many and len(names) > 5)
    if question.overlap < (0.1 if question.has_lists else 0.5) or len(names) < 2:
        return False
    if question.has_lists or not all(map(is_number, names)):
        return True
    is_varied = len(names) >= 0.3 * len(body.sample)
    return len(question.columns) > 1 and is_varied and has_one_row_each(body, who)


def _repeats_within_rows(body: Body, columns: list[int]) -> bool:
    """Nobody names a person twice, but ratings repeat. So do fillers such as 0 and -99."""
    people = body.values(columns[0])
    rows = ([row.cell(at) for at in columns if row.cell(at) in people] for row in body.sample)
    return sum(len(set(cells)) < len(cells) for cells in rows) > max(0.15 * len(body.sample), 1)
