"""One respondent a row, with those they named in several columns or in one cell."""

from collections.abc import Iterator
from functools import partial
from itertools import compress

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_number
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.layouts.name_lists import splitter
from masked_symnmf.io.layouts.nobody import (
    codes_among,
    declared_among,
    fillers_among,
    refuse_failed_formulas,
)
from masked_symnmf.io.layouts.questions import (
    Survey,
    find_survey,
    has_one_row_each,
    series,
)
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.status import took_part
from masked_symnmf.io.table import Row, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, end_columns, is_called, stem
from masked_symnmf.network.wording import counted, examples

NAME = "nominations"
_REASON = "each row is a respondent and those they named"

_Answer = tuple[str, list[str]]  # a respondent, and those they named


def fit(guess: Guess) -> Fit | None:
    body, options = guess.body, guess.body.source.options
    if not body.sample:
        return None
    if options.columns:
        return _with_stated_columns(guess)
    survey = find_survey(body) if body.header else _headless_survey(body)
    if survey and (strength := Strength.SURE if options.layout else _strength(body, survey)):
        return Fit(NAME, strength, _REASON, partial(_read_survey, guess, survey))
    if not options.layout:
        return None
    widest = max(2, *(row.width for row in body.sample))
    who, *named = range(blank_margin(body.sample), widest + 1)
    return Fit(NAME, Strength.SURE, _REASON, partial(_read, guess, who, named))


def _with_stated_columns(guess: Guess) -> Fit | None:
    """Two plain columns are left to the list of edges."""
    body, options = guess.body, guess.body.source.options
    if guess.doubt and not all(str(column).isdecimal() for column in options.columns):
        return None
    who = body.find(options.columns[0], "columns")
    named = [at for wanted in options.columns[1:] for at in _columns_meant(body, wanted)]
    has_lists = has_one_row_each(body, who) and splitter(body.column(named[0]), body.values(who))
    if len(named) > 1 or has_lists or options.layout:
        return Fit(NAME, Strength.SURE, _REASON, partial(_read, guess, who, named))
    return None


def _columns_meant(body: Body, wanted: str | int) -> list[int]:
    """`friend` means `friend1` and `friend2`, unless a column is called just that."""
    may_be_stem = isinstance(wanted, str) and not is_number(wanted) and not body.has_title(wanted)
    if may_be_stem and (columns := series(body).get(stem(f"{wanted} 1"))):
        return columns
    return [body.find(wanted, "columns")]


def _headless_survey(body: Body) -> Survey | None:
    """`Ann,"Bo; Cy"`. With several columns and no header, it is a list of neighbours."""
    margin = blank_margin(body.sample)
    if max(row.width for row in body.sample) != margin + 2:
        return None
    return find_survey(body._replace(header=Row(0, [""] * margin + ["name", "answer"])))


def _strength(body: Body, survey: Survey) -> Strength | None:
    """Its rival is a list of edges, whose titles may name two `ends`."""
    ends, questions = end_columns(body.titles), survey.questions
    names_both_ends = set(ends) <= set(survey.columns) if ends else survey.is_two_columns
    if names_both_ends:
        return _against_numbered_edges(body, survey)
    if broad := [question for question in questions if question.is_broad]:
        leaves_out_ends = ends and not any(ends[1] in question.columns for question in broad)
        return None if leaves_out_ends or _has_overlong_edges(body, survey) else Strength.SURE
    if ends or len(questions) < 2 or not has_one_row_each(body, survey.who):
        return None
    all_ask = all(question.asks_for_people for question in questions)
    return Strength.SURE if all_ask else Strength.POSSIBLE


def _against_numbered_edges(body: Body, survey: Survey) -> Strength | None:
    """`name,friend1,friend2` is a survey, and `id,gene1,gene2` a numbered list of edges."""
    people, question = body.column(survey.who), survey.questions[0]
    has_title_of_people = is_called(body.title(survey.who), NODE_WORDS - {"id", "code"})
    if has_title_of_people or not all(map(is_number, people)):
        return Strength.SURE
    if not question.asks_for_people:
        return None
    named = {cell for at in question.columns for cell in body.column(at)}
    if "" in named or "NA" in named:  # an edge has both its ends
        return Strength.SURE
    return Strength.LIKELY if len(named.intersection(people)) >= 0.6 * len(people) else None


def _has_overlong_edges(body: Body, survey: Survey) -> bool:
    """Respondents recur, and some rows run past the titles."""
    runs_past_titles = bool(body.header) and not all(map(body.title, survey.columns))
    return runs_past_titles and not has_one_row_each(body, survey.who)


def _read_survey(guess: Guess, survey: Survey) -> Listing:
    body, source, questions = guess.body, guess.body.source, survey.questions
    if len(questions) > 1 and any(question.is_broad for question in questions):
        who, keys = body.key(survey.who), [question.key(body) for question in questions]
        raise source.error(
            f"it names people under several questions: {examples(keys, 6)}. Pass "
            f"{source.option('columns', [who, keys[0]])} for one, or "
            f"{source.option('columns', [who, *keys])} for all"
        )
    return _read(guess, survey.who, survey.columns)


def _read(guess: Guess, who: int, named: list[int]) -> Listing:
    # Cells with lists match no name, so a first row without titles only seems to be in doubt.
    if guess.doubt and splitter(guess.body.column(named[0])[:1], guess.body.values(who)):
        guess = guess._replace(doubt=None)
    body = guess.accept()
    source, rows = body.source, list(body.rows())
    if who in named:
        raise InputError(f"{source.option('columns')} names column {body.name_of(who)} twice")
    for row in rows:
        body.check_width(row, 0, max(body.width, named[-1] + 1))
        if not row.cell(who):
            raise body.table.error(row.line, f"no respondent in column {body.name_of(who)}")
    source.say(
        f"read {source.name} as nominations ({body.description}): respondents in column "
        f"{body.name_of(who)}, and those they named in {body.names_of(named)}"
    )
    body.note_ignored([who, *named])
    if source.options.weight not in (None, "none"):
        source.doubt(f"nominations have no weights, so {source.option('weight')} was not used")

    present = [True] * len(rows)
    if source.options.surveyed is None:
        others = [at for at in range(body.width) if at != who and at not in named]
        present = took_part(body, rows, others, any_title=False)
    return _listing(body, _answers(rows, who, named), present)


def _answers(rows: list[Row], who: int, named: list[int]) -> list[_Answer]:
    people = {row.cell(who) for row in rows}
    cells = [row.cell(at) for row in rows for at in named if row.cell(at)]
    split = splitter(cells, people, expected=len(named) == 1)

    def names_in(row: Row) -> Iterator[str]:
        for cell in filter(None, map(row.cell, named)):
            if split and cell not in people and cell.upper() != "N/A":
                yield from split(cell)
            else:
                yield cell

    return [(row.cell(who), list(names_in(row))) for row in rows]


def _listing(body: Body, answers: list[_Answer], present: list[bool]) -> Listing:
    source, people = body.source, {person for person, _ in answers}
    names = list(people.union(*(named for _, named in answers)))
    refuse_failed_formulas(body, names)
    no_answer = declared_among(names, people, source)
    fillers = fillers_among((named for _, named in answers), people, source)
    nobody = (codes_among(names, people, source) | fillers) - no_answer
    if nobody:
        source.say(f"took {examples(sorted(nobody))} to mean nobody")

    listing = Listing.of_answers(answers, without=nobody | no_answer)
    if "0" in listing.names and "0" not in people and source.options.missing_code is None:
        source.doubt("'0' has no row, and was kept as a node. If it means nobody, leave it blank")
    respondents = [
        person
        for person, named in compress(answers, present)
        if not named or not no_answer.issuperset(named)
    ]
    listing.respondents = list(dict.fromkeys(respondents))
    if quiet := sorted(set(respondents).difference(listing.sources())):
        source.say(f"{counted(len(quiet), 'respondent')} named nobody: {examples(quiet)}")
    body.table.check_comments(listing.names)
    return listing
