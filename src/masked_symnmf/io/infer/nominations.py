"""One respondent a row, with those they named in several columns or in one cell."""

from collections import defaultdict
from collections.abc import Sequence, Set
from functools import partial
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_missing, is_number, marks_of_lists, split_list
from masked_symnmf.io.infer.absence import answering_rows, with_codes_of_lists
from masked_symnmf.io.infer.header import Guess, LayoutClaim, Strength
from masked_symnmf.io.layouts.lists import answers_of
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body, Row, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, NOMINEE_WORDS, is_called, stem
from masked_symnmf.network.wording import examples

_FIRST_COLUMNS = 30  # among which the respondent's stands; survey tools put much before it
_SAMPLE_COLUMNS = 200
_NOT_PEOPLE = vocab.NOT_WEIGHT_WORDS - {"id", "no", "nr", "code", "q", "p"}
_NOT_PEOPLE |= vocab.TRAIT_WORDS | vocab.WEIGHT_WORDS


class NameColumns(NamedTuple):
    """Where one question was answered with people: `friend1` to `friend5`, or one column."""

    columns: list[int]
    asks_for_people: bool  # by its title
    is_broad: bool  # whether a row can name several
    has_lists: bool
    overlap: float  # of the names in it with those who have a row


def claim(guess: Guess) -> LayoutClaim | None:
    body, options = guess.body, guess.body.origin.options
    if not body.sample:
        return None
    if options.columns:
        return _with_stated_columns(guess)
    margin, widest = blank_margin(body.sample), max(row.width for row in body.sample)
    if not body.header and widest == margin + 2:  # with more, it is a list of neighbours
        body = Body(body.table, Row(0, [""] * margin + ["name", "answer"]), body.sample)
    who, questions = _survey(body) if body.header else (0, [])
    if questions and (how := Strength.SURE if options.layout else _strength(guess, who, questions)):
        reason = "each row is a respondent and those they named"
        return LayoutClaim(partial(_of_survey, guess, who, questions), how, reason)
    named = range(margin + 1, max(widest, 2))
    return LayoutClaim(partial(_reading, guess, margin, named)) if options.layout else None


def _with_stated_columns(guess: Guess) -> LayoutClaim | None:
    """Two plain columns are left to the list of edges."""
    body, options, named = guess.body, guess.body.origin.options, []
    if guess.doubt and not all(str(column).isdecimal() for column in options.columns):
        return None
    who = body.find(options.columns[0], "columns")
    for wanted in options.columns[1:]:  # `friend` means `friend1` and `friend2`
        is_stem = isinstance(wanted, str) and not is_number(wanted) and not body.has_title(wanted)
        named += (is_stem and _series(body).get(stem(f"{wanted} 1"))) or [
            body.find(wanted, "columns")
        ]
    has_lists = marks_of_lists(body.column(named[0]), body.values(who)) is not None
    if len(named) > 1 or (has_lists and _has_one_row_each(body, who)) or options.layout:
        return LayoutClaim(partial(_reading, guess, who, named))
    return None


def _series(body: Body) -> dict[tuple[str, ...], list[int]]:
    """The columns by the stem of their title. A blank title continues the one before it."""
    found: dict[tuple[str, ...], list[int]] = defaultdict(list)
    key: tuple[str, ...] = ("",)
    for at in range(max([body.width, *(row.width for row in body.sample)])):
        key = stem(body.title(at)) if body.title(at) else key
        found[key].append(at)
    return found


def _survey(body: Body) -> tuple[int, list[NameColumns]]:
    """The likeliest column of respondents, with every question whose answers are people."""
    groups = [columns[:_SAMPLE_COLUMNS] for columns in _series(body).values()]
    best: tuple[tuple[bool, ...], int, list[NameColumns]] = (), 0, []
    for who, *_ in groups[:_FIRST_COLUMNS]:
        people, title = body.column(who), body.title(who)
        is_nominee = is_called(title, NOMINEE_WORDS)
        has_gaps = len(body.filled(who)) < 0.8 * len(people)
        if (is_nominee and vocab.is_numbered(title)) or has_gaps or len(set(people)) < 2:
            continue
        others = filter(None, ([at for at in columns if at != who] for columns in groups))
        found = list(filter(None, (_question(body, who, columns) for columns in others)))
        if is_number(people[0]):  # such ids overlap with much by chance, so titles count first
            found = [question for question in found if question.asks_for_people] or found
        merit = (
            any(question.overlap for question in found),
            not is_nominee,
            any(question.is_broad for question in found),
            _has_one_row_each(body, who),
            is_called(title, NODE_WORDS | vocab.RESPONDENT_WORDS) or not title,
        )
        best = (merit, who, found) if found and merit > best[0] else best
    return best[1:]


def _has_one_row_each(body: Body, who: int) -> bool:
    return len(body.values(who)) >= 0.9 * len(body.sample)


def _question(body: Body, who: int, columns: list[int]) -> NameColumns | None:
    title, people = body.title(columns[0]), body.values(who)
    asks = is_called(title, NOMINEE_WORDS)
    cells = [cell for at in columns for cell in body.filled(at) if cell.lower() not in vocab.NOBODY]
    asks_for_a_number = is_called(" ".join(vocab.words(title)[-2:]), _NOT_PEOPLE)  # `friend 1 age`
    if not cells or (is_number(cells[0]) and asks_for_a_number):
        return None
    marks = marks_of_lists(cells, people, expected=asks and title.lower().endswith("s"))
    lists = [] if marks is None else [split_list(cell, marks) for cell in cells]
    if lists and all(map(is_number, cells)) and body.width > 2 and not asks:
        return None  # decimal commas
    are_seldom = sum(len(names) > 1 for names in lists) < 0.3 * len(cells)
    if are_seldom and not _has_one_row_each(body, who):
        lists = []  # a list of edges, in which a few names have a semicolon
    names = {name for listed in lists or [cells] for name in listed}
    overlap = len(names & people) / max(min(len(names), len(people)), 1)
    question = NameColumns(columns, asks, len(columns) > 1 or bool(lists), bool(lists), overlap)
    return question if _names_people(body, who, question, names) else None


def _names_people(body: Body, who: int, question: NameColumns, names: Set[str]) -> bool:
    """Ratings and ages overlap with ids that are numbers, so numbers need more than overlap."""
    people, columns = body.values(who), question.columns
    rows = (
        [cell for cell in map(row.cell, [who, *columns]) if cell in people] for row in body.sample
    )
    if sum(len(set(cells)) < len(cells) for cells in rows) > max(0.15 * len(body.sample), 1):
        return False  # nobody names a person twice, but ratings repeat
    if question.asks_for_people:
        return question.overlap > 0 or ((question.has_lists or len(columns) > 2) and len(names) > 5)
    if question.overlap < (0.1 if question.has_lists else 0.5) or len(names) < 2:
        return False
    if question.has_lists or not all(map(is_number, names)):
        return True
    is_varied = len(names) >= 0.3 * len(body.sample)
    return len(columns) > 1 and is_varied and _has_one_row_each(body, who)


def _strength(guess: Guess, who: int, questions: list[NameColumns]) -> Strength | None:
    """Its rival is a list of edges, whose titles may name two `ends`."""
    body, first, ends = guess.body, questions[0], vocab.end_columns(guess.body.titles)
    columns = [at for question in questions for at in question.columns]
    is_two_columns = columns == first.columns and len(columns) == 2 and not first.has_lists
    if set(ends) <= set(columns) if ends else is_two_columns:
        # `name,friend1,friend2` is a survey, and `id,gene1,gene2` a numbered list of edges.
        people, named = body.column(who), body.values(*first.columns)
        is_person = is_called(body.title(who), NODE_WORDS - {"id", "code"})
        has_gaps = first.asks_for_people and named & {"", "NA"}  # an edge has both its ends
        if is_person or not all(map(is_number, people)) or has_gaps:
            return Strength.SURE
        are_named = first.asks_for_people and len(named.intersection(people)) >= 0.6 * len(people)
        return Strength.LIKELY if are_named else None
    if broad := [at for question in questions if question.is_broad for at in question.columns]:
        runs_past_titles = body.header and not all(map(body.title, columns))
        are_long_edges = runs_past_titles and not _has_one_row_each(body, who)
        return None if (ends and ends[1] not in broad) or are_long_edges else Strength.SURE
    if ends or len(questions) < 2 or not _has_one_row_each(body, who):
        return None
    return Strength.SURE if all(one.asks_for_people for one in questions) else Strength.POSSIBLE


def _of_survey(guess: Guess, who: int, questions: list[NameColumns]) -> Reading:
    body, option = guess.body, guess.body.origin.option
    if len(questions) > 1 and any(question.is_broad for question in questions):
        firsts = (question.columns[:2] for question in questions)
        keys = [" ".join(stem(body.title(at))) if more else body.key(at) for at, *more in firsts]
        raise body.origin.error(
            f"it names people under several questions: {examples(keys, 6)}. Pass "
            f"{option('columns', [body.key(who), keys[0]])} for one, or "
            f"{option('columns', [body.key(who), *keys])} for all"
        )
    return _reading(guess, who, sorted(at for question in questions for at in question.columns))


def _reading(guess: Guess, who: int, named: Sequence[int]) -> Reading:
    # Cells with lists match no name, so a first row without titles only seems to be in doubt.
    if marks_of_lists(guess.body.column(named[0])[:1], guess.body.values(who)) is not None:
        guess = guess._replace(doubt=None)
    body = guess.accept()
    origin, rows = body.origin, list(body.rows())
    if who in named:
        raise InputError(f"{origin.option('columns')} names column {body.names_of(who)} twice")
    checks.judge_names(body, [who])
    if origin.options.weight not in (None, "none"):
        origin.doubt(f"nominations have no weights, so {origin.option('weight')} was not used")
    cells = [cell for row in rows for cell in map(row.cell, named) if not is_missing(cell)]
    marks = marks_of_lists(cells, {row.cell(who) for row in rows}, expected=len(named) == 1)
    is_listed = origin.options.surveyed is not None
    condition = None if is_listed else answering_rows(body, body.others(who, *named))
    reading = Reading("nominations", body, (who, *named), marks=marks, condition=condition)
    return with_codes_of_lists(reading, answers_of(reading))
