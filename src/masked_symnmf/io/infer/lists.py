"""On each row a node and those that it names: nominations, lists of neighbours, and SIF."""

from collections import defaultdict
from collections.abc import Sequence, Set
from functools import partial
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_missing, is_number, marks_of_lists, split_list
from masked_symnmf.io.infer.absence import answering_rows, with_codes_of_lists
from masked_symnmf.io.infer.header import LayoutClaim, Strength
from masked_symnmf.io.layouts.lists import answers_of
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body, Row, blank_margin
from masked_symnmf.io.vocabulary import (
    NODE_WORDS,
    NOMINEE_WORDS,
    end_columns,
    is_called,
    stem,
    weight_columns,
)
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


def claim_nominations(guess: Body) -> LayoutClaim | None:
    body, options = guess, guess.options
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
    who, *named = (at for at in range(margin, max(widest, margin + 2)) if at != body.wave)
    return LayoutClaim(partial(_reading, guess, who, named)) if options.layout and named else None


def _with_stated_columns(body: Body) -> LayoutClaim | None:
    """Two plain columns are left to the list of edges."""
    options, named = body.options, []
    if body.doubt and not all(str(column).isdecimal() for column in options.columns):
        return None
    who = body.find(options.columns[0], "columns")
    for wanted in options.columns[1:]:  # `friend` means `friend1` and `friend2`
        is_stem = isinstance(wanted, str) and not is_number(wanted) and not body.has_title(wanted)
        series = _series(body).get(stem(f"{wanted} 1")) if is_stem else None
        named += series or [body.find(wanted, "columns")]
    has_lists = marks_of_lists(body.column(named[0]), body.values(who)) is not None
    if len(named) > 1 or (has_lists and _has_one_row_each(body, who)) or options.layout:
        return LayoutClaim(partial(_reading, body, who, named))
    return None


def _series(body: Body) -> dict[tuple[str, ...], list[int]]:
    """The columns by the stem of their title. A blank title continues the one before it."""
    found: dict[tuple[str, ...], list[int]] = defaultdict(list)
    key: tuple[str, ...] = ("",)
    for at in range(max([body.width, *(row.width for row in body.sample)])):
        if at != body.wave:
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
    columns = [who] if body.wave is None else [who, body.wave]
    return len(set(zip(*map(body.column, columns), strict=True))) >= 0.9 * len(body.sample)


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
    rows = ([c for c in map(row.cell, [who, *columns]) if c in people] for row in body.sample)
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


def _strength(body: Body, who: int, questions: list[NameColumns]) -> Strength | None:
    """Its rival is a list of edges, whose titles may name two `ends`."""
    first, ends = questions[0], vocab.end_columns(body.titles)
    columns = [at for question in questions for at in question.columns]
    is_two_columns = columns == first.columns and len(columns) == 2 and not first.has_lists
    if set(ends) <= set(columns) if ends else is_two_columns:
        # `name,friend1,friend2` is a survey, and `id,gene1,gene2` a numbered list of edges.
        people, named = body.column(who), body.values(*first.columns)
        is_person = body.is_called(who, NODE_WORDS - {"id", "code"})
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


def _of_survey(body: Body, who: int, questions: list[NameColumns]) -> Reading:
    option = body.origin.option
    if len(questions) > 1 and any(question.is_broad for question in questions):
        firsts = (question.columns[:2] for question in questions)
        keys = [" ".join(stem(body.title(at))) if more else body.key(at) for at, *more in firsts]
        raise body.origin.error(
            f"it names people under several questions: {examples(keys, 6)}. Pass "
            f"{option('columns', [body.key(who), keys[0]])} for one, or "
            f"{option('columns', [body.key(who), *keys])} for all"
        )
    return _reading(body, who, sorted(at for question in questions for at in question.columns))


def _reading(body: Body, who: int, named: Sequence[int]) -> Reading:
    # Cells with lists match no name, so a first row without titles only seems to be in doubt.
    if marks_of_lists(body.column(named[0])[:1], body.values(who)) is not None:
        body.doubt = None
    origin, rows = body.accept().origin, list(body.rows())
    if who in named:
        raise InputError(f"{origin.option('columns')} names column {body.names_of(who)} twice")
    checks.judge_names(body, [who])
    if origin.options.weight not in (None, "none"):
        origin.doubt(f"nominations have no weights, so {origin.option('weight')} was not used")
    cells = [cell for row in rows for cell in map(row.cell, named) if not is_missing(cell)]
    marks = marks_of_lists(cells, {row.cell(who) for row in rows}, expected=len(named) == 1)
    condition = answering_rows(body, body.others(who, *named))
    reading = Reading("nominations", body, (who, *named), marks=marks, condition=condition)
    return with_codes_of_lists(reading, answers_of(reading))


def claim_sif(guess: Body) -> LayoutClaim | None:
    """As Cytoscape writes it: a node, a kind of tie, and then the neighbours."""
    table, titles = guess.table, guess.titles
    options = table.origin.options
    body = guess if end_columns(titles) or options.header else Body(table, None, table.head)
    is_named = table.origin.suffix == ".sif" and options.weight in (None, "none")
    is_named = is_named and not weight_columns(titles)
    is_sure = is_named or (not guess.header and _is_ragged_sif(body.sample))
    is_sure = is_sure and _has_kinds(body.sample) and not options.columns
    is_claimed = body.sample and (options.layout or is_sure)
    return LayoutClaim(partial(_of_lines, "sif", body)) if is_claimed else None


def _has_kinds(rows: list[Row]) -> bool:
    kinds = {row.cell(1) for row in rows} - {""}
    names = {cell for row in rows for cell in (row.cells[0], *row.cells[2:])}
    return 2 * len(kinds & names) < len(kinds) and all(row.width != 2 for row in rows)


def _is_ragged_sif(rows: list[Row]) -> bool:
    kinds, starts = {row.cell(1) for row in rows} - {""}, {row.cells[0] for row in rows}
    widths = {row.width for row in rows}
    past_kind = 2 if widths == {1, 3} else 3
    has_targets = any(cell in starts for row in rows for cell in row.cells[past_kind:])
    has_few_kinds = 3 * len(kinds) <= len(rows) and not any(map(is_number, kinds))
    return len(widths) > 1 and has_targets and has_few_kinds and "" not in starts


def claim_neighbours(guess: Body) -> LayoutClaim | None:
    body, table, options = guess, guess.table, guess.options
    if not body.sample:
        return None
    if not body.header:  # a long first line is no title, if it names nodes
        names = {cell for row in body.sample for cell in row.cells} - {""}
        start = next(at for at, row in enumerate(table.head) if not names.isdisjoint(row.cells))
        body = Body(table, None, table.head[start:])
    lines = [[name for name in row.cells if not is_missing(name)] for row in body.sample]
    is_weighted = options.weight != "none" and _alternate(lines)
    weight = 2 if is_weighted or str(options.weight) == "3" else None
    read = partial(_of_lines, "neighbours", body, weight)
    if options.layout:
        return LayoutClaim(read)
    if body.header or options.columns or options.weight is not None or options.ties is not None:
        return None
    strength = _as_neighbours([line[:1] + line[1::2] for line in lines] if is_weighted else lines)
    if body.origin.suffix == ".adjlist" or (is_weighted and strength):
        strength = Strength.SURE
    reason = "each row is a node and then its neighbours"
    return LayoutClaim(read, strength, reason) if strength else None


def _alternate(lines: list[list[str]]) -> bool:
    """Whether a weight follows each neighbour."""
    names = {name for line in lines for name in (*line[:1], *line[1::2])}
    weights = {weight for line in lines for weight in line[2::2]}
    are_odd = all(len(line) % 2 for line in lines) and any(len(line) > 3 for line in lines)
    are_apart = not any(map(is_number, names)) or not all(map(str.isdecimal, weights))
    return are_odd and all(map(is_number, weights)) and are_apart


def _as_neighbours(lines: list[list[str]]) -> Strength | None:
    starts, long = {line[0] for line in lines if line}, [line for line in lines if len(line) > 2]
    if len(long) < 2 or sum(len(set(line)) < len(line) for line in lines) > 0.1 * len(lines):
        return None
    later = {name for line in long for name in line[2:]}
    overlap = len(later & (starts | {line[1] for line in lines if line[1:]})) / len(later)
    widths = {len(line) for line in lines}
    are_words = not any(map(is_number, later)) and not all(map(is_number, starts))
    if len(starts) < len(lines):  # a node on two lines, as Gephi allows; or names with spaces
        return Strength.BOLD if len(widths) > 2 and overlap >= 0.5 else None
    if are_words:
        is_ragged = len(widths) > 2 and overlap > 0.1
        return Strength.LIKELY if len(later) > 1 and (overlap >= 0.5 or is_ragged) else None
    if not all(name.isdecimal() for name in later | starts):
        return None
    if len(widths) > 2:
        return Strength.LIKELY
    # Weights are numbers too, and a tree has each node first only once.
    are_nodes = max(widths) > 3 and overlap > 0.8 and len(later) > len(starts) / 2
    return Strength.POSSIBLE if are_nodes else None


def _of_lines(layout: str, body: Body, weight: int | None = None) -> Reading:
    checks.judge_names(body.accept(), [0])
    reading = Reading(layout, body, (0,), weight=weight)
    return reading if layout == "sif" else with_codes_of_lists(reading, answers_of(reading))
