"""One respondent a row, with those they named in several columns or in one cell."""

from functools import partial

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_number
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.layouts.name_lists import splitter
from masked_symnmf.io.layouts.nobody import codes_among, refuse_failed_formulas
from masked_symnmf.io.layouts.questions import Survey, find_survey, has_one_row_each, series
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.status import took_part
from masked_symnmf.io.table import Row, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, end_columns, is_called, stem
from masked_symnmf.io.weights import is_declared_missing
from masked_symnmf.network.wording import counted, examples

NAME = "nominations"
_REASON = "each row is a respondent and those they named"


def fit(guess: Guess) -> Fit | None:
    body, options = guess.body, guess.body.source.options
    if not body.sample:
        return None
    if options.columns:
        return _as_stated(guess)
    survey = find_survey(body) if body.header else _headless_survey(body)
    if survey and (strength := Strength.SURE if options.layout else _strength(body, survey)):
        return Fit(NAME, strength, _REASON, partial(_read_survey, guess, survey))
    who, *named = range(blank_margin(body.sample), max(2, *(row.width for row in body.sample)) + 1)
    return (
        Fit(NAME, Strength.SURE, _REASON, partial(_read, guess, who, named))
        if options.layout
        else None
    )


def _as_stated(guess: Guess) -> Fit | None:
    """`name,friend1,friend2`; `name,friend` for all that start so; or a column of lists."""
    body, options = guess.body, guess.body.source.options
    if guess.doubt and not all(str(column).isdecimal() for column in options.columns):
        return None
    who, titles = body.find(options.columns[0], "columns"), set(map(str.casefold, body.titles))
    named = []
    for wanted in options.columns[1:]:
        is_stem = (
            isinstance(wanted, str) and wanted.casefold() not in titles and not is_number(wanted)
        )
        named += series(body).get(stem(f"{wanted} 1") if is_stem else ("",), []) if is_stem else []
        named += (
            []
            if is_stem and stem(f"{wanted} 1") in series(body)
            else [body.find(wanted, "columns")]
        )
    has_lists = has_one_row_each(body, who) and splitter(
        body.column(named[0]), set(body.column(who))
    )
    if len(named) > 1 or has_lists or options.layout:
        return Fit(NAME, Strength.SURE, _REASON, partial(_read, guess, who, named))
    return None


def _headless_survey(body: Body) -> Survey | None:
    """`Ann,"Bo; Cy"`. With several columns and no header, it is a list of neighbours."""
    margin = blank_margin(body.sample)
    if max(row.width for row in body.sample) != margin + 2:
        return None
    return find_survey(body._replace(header=Row(0, [""] * margin + ["name", "answer"])))


def _strength(body: Body, survey: Survey) -> Strength | None:
    ends, questions = end_columns(body.titles), survey.questions
    is_two = len(questions) == 1 and len(survey.columns) == 2 and not questions[0].has_lists
    if set(ends) <= set(survey.columns) if ends else is_two:
        return _against_two_ends(body, survey)
    if any(not question.is_single for question in questions):
        is_broad = any(ends and ends[1] in q.columns and not q.is_single for q in questions)
        overflows = not all(map(body.title, survey.columns)) and not has_one_row_each(
            body, survey.who
        )
        return Strength.SURE if (is_broad or not ends) and not (overflows and body.header) else None
    if len(questions) < 2 or ends or not has_one_row_each(body, survey.who):
        return None
    return Strength.SURE if all(q.asks_for_people for q in questions) else Strength.POSSIBLE


def _against_two_ends(body: Body, survey: Survey) -> Strength | None:
    """`name,friend1,friend2` is a survey, and `id,gene1,gene2` a numbered list of edges."""
    people, (question, *_) = body.column(survey.who), survey.questions
    if not all(map(is_number, people)) or is_called(
        body.title(survey.who), NODE_WORDS - {"id", "code"}
    ):
        return Strength.SURE
    if not question.asks_for_people:
        return None
    named = [cell for at in question.columns for cell in body.column(at)]
    if "" in named or "NA" in named:
        return Strength.SURE
    return Strength.LIKELY if len(set(named) & set(people)) >= 0.6 * len(people) else None


def _read_survey(guess: Guess, survey: Survey) -> Listing:
    body, questions = guess.body, survey.questions
    if len(questions) > 1 and not all(question.is_single for question in questions):
        source = body.source
        keys = [
            " ".join(stem(body.title(q.columns[0]))) if q.columns[1:] else body.key(q.columns[0])
            for q in questions
        ]
        one, both = ([body.key(survey.who), *some] for some in (keys[:1], keys))
        raise source.error(
            f"it names people under several questions: {examples(keys, 6)}. Pass "
            f"{source.option('columns', one)} for one, or {source.option('columns', both)} for all"
        )
    return _read(guess, survey.who, survey.columns)


def _read(guess: Guess, who: int, named: list[int]) -> Listing:
    # Cells with lists match no name, so a first row without titles only seems to be in doubt.
    is_first_named = guess.doubt and splitter(
        guess.body.column(named[0])[:1], set(guess.body.column(who))
    )
    body = guess._replace(doubt=None).accept() if is_first_named else guess.accept()
    source, rows = body.source, list(body.rows())
    if who in named:
        raise InputError(f"{source.option('columns')} names column {body.name_of(who)} twice")
    for row in rows:
        body.check_width(row, 0, max(body.width, named[-1] + 1))
        if not row.cell(who):
            raise body.table.error(row.line, f"no respondent in column {body.name_of(who)}")
    shown_columns = ", ".join(body.name_of(at) for at in named[:9]) + ", ..." * (len(named) > 9)
    source.say(
        f"read {source.name} as nominations ({body.description}): respondents in column "
        f"{body.name_of(who)}, and those they named in {shown_columns}"
    )
    body.note_ignored([who, *named])
    if source.options.weight not in (None, "none"):
        source.doubt(f"nominations have no weights, so {source.option('weight')} was not used")

    others = [at for at in range(body.width) if at != who and at not in named]
    is_own_list = source.options.surveyed is None
    present = took_part(body, rows, others, False) if is_own_list else [True] * len(rows)
    return _listing(
        body, [row.cell(who) for row in rows], _answers(body, rows, who, named), present
    )


def _answers(body: Body, rows: list[Row], who: int, named: list[int]) -> list[list[str]]:
    people = {row.cell(who) for row in rows}
    cells = [[row.cell(at) for at in named if row.cell(at)] for row in rows]
    split = splitter([cell for some in cells for cell in some], people, expected=len(named) == 1)
    if split is None:
        return cells
    return [
        [name for c in some for name in ([c] if c in people or c.upper() == "N/A" else split(c))]
        for some in cells
    ]


def _listing(
    body: Body, people: list[str], answers: list[list[str]], present: list[bool]
) -> Listing:
    source, has_row = body.source, set(people)
    names = list(dict.fromkeys([*people, *(name for answer in answers for name in answer)]))
    refuse_failed_formulas(body, names)
    declared = {name for name in names if name not in has_row and is_declared_missing(name, source)}
    fillers = {
        name
        for answer in answers
        for name in answer
        if answer.count(name) > 1 and name.strip("-09") == ""
    }
    codes = (codes_among(names, has_row, source) | fillers - has_row) - declared
    if codes:
        source.say(f"took {examples(sorted(codes))} to mean nobody")
    if (
        "0" in names
        and "0" not in has_row | codes | declared
        and source.options.missing_code is None
    ):
        source.doubt("'0' has no row, and was kept as a node. If it means nobody, leave it blank")

    dropped = codes | declared
    listing = Listing.of_answers(
        (name, [other for other in answer if other not in dropped])
        for name, answer in zip(people, answers, strict=True)
    )
    answered = [
        is_in and not (answer and declared.issuperset(answer))
        for answer, is_in in zip(answers, present, strict=True)
    ]
    listing.respondents = list(
        dict.fromkeys(name for name, did in zip(people, answered, strict=True) if did)
    )
    if quiet := sorted(set(listing.respondents).difference(listing.sources())):
        source.say(f"{counted(len(quiet), 'respondent')} named nobody: {examples(quiet)}")
    body.table.check_comments(listing.names)
    return listing
