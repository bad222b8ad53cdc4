"""How a table shows what is not there: a column for who answered, or a code for nobody."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import MISSING, is_missing, is_time, is_whole
from masked_symnmf.io.layouts.pairs import pair_rows
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.reading import Condition, Reading
from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import STATUS_WORDS, STAYED_AWAY, TOOK_PART, is_called
from masked_symnmf.io.weights import is_declared_missing
from masked_symnmf.network.wording import examples, shown

_MOST_CODES = 6
_UNKNOWN = re.compile("(is.?)?(na|missing|unknown|unobserved)")
_WORDS = MISSING | vocab.NOBODY
_NAMES_TOO = {"Na", "Nan", "NAN"}  # of people and of genes
_REPDIGITS = {sign + digit * size for sign in ("", "-") for digit in "789" for size in range(1, 7)}
_NUMBERS = (_REPDIGITS - {"7", "8", "9"}) | {"0", "-1", "-2", "98", "-98", "998"}


def _stated(body: Body, option: str) -> Condition | None:
    if (stated := getattr(body.options, option)) == "none":
        return None
    wanted, _, values = stated.partition("=")
    accepted = {value.strip().casefold() for value in values.split(",")} if values else TOOK_PART
    return Condition(body.find(wanted, option), accepted)


def observed_rows(body: Body, taken: Sequence[int]) -> Condition | None:
    """In a list of pairs: statnet's column `na`, or the status of a crowd worker's task."""
    if body.options.observed_if is not None:
        return _stated(body, "observed_if")
    for at in body.others(*taken):
        title, answers = body.title(at).casefold(), body.answers(at)
        is_yes_or_no = answers <= vocab.YES | vocab.NO | {"0", "1"}
        is_weight = str(body.options.weight).casefold() == title
        if _UNKNOWN.fullmatch(title) and is_yes_or_no and not is_weight:
            return Condition(at, answers - TOOK_PART or vocab.NO | {"0", ""})
        if vocab.words(body.title(at)) == ["assignment", "status"]:
            return Condition(at, {"approved", "accepted", "submitted"})
    return None


def answering_rows(body: Body, others: Iterable[int], any_title: bool = False) -> Condition | None:
    """In a table of people. With `any_title`, a yes or no under any title stops to ask."""
    origin, stated = body.origin, body.options.surveyed_if
    if origin.options.surveyed is not None:  # that list says who answered
        return None
    others = [at for at in others if any_title or body.is_called(at, STATUS_WORDS)]
    if stated is not None and (stated == "none" or stated.partition("=")[2]):
        return _stated(body, "surveyed_if")
    others = [body.find(stated.rstrip("="), "surveyed_if")] if stated else others
    rows = list(body.rows()) if others else []
    answers = {at: {"" if is_missing(r.cell(at)) else r.cell(at) for r in rows} for at in others}
    lower = {at: set(map(str.casefold, found)) for at, found in answers.items()}
    telling = [at for at in others if stated or _may_tell(body.title(at), lower[at])]
    if not telling:
        return None
    at = telling[0]
    if (stated or (telling == [at] and _is_status(body.title(at)))) and _are_plain(lower[at]):
        return Condition(at, TOOK_PART)
    values = sorted(answers[at], key=lambda text: text.casefold() in TOOK_PART, reverse=True)
    usual = max(filter(None, values), key=body.column(at).count, default="yes")
    raise origin.error(
        f"column {body.names_of(at)}, with {examples(sorted(values), 6)}, may say who responded. "
        f"Name the values that mean they did, as in "
        f"{origin.option('surveyed_if', f'{body.key(at)}={usual}')}, or pass "
        f"{origin.option('surveyed_if', 'none')} if all did"
    )


def _is_status(title: str) -> bool:
    return is_called(title, STATUS_WORDS) and not vocab.is_denial(title)


def _are_plain(answers: set[str]) -> bool:
    return answers <= TOOK_PART | STAYED_AWAY | {""}


def _may_tell(title: str, answers: set[str]) -> bool:
    if len(answers) == 1:
        return _is_status(title) and answers <= STAYED_AWAY
    if is_called(title, STATUS_WORDS):
        return "" in answers or (len(answers) <= _MOST_CODES and not all(map(is_time, answers)))
    in_words = answers & (TOOK_PART | STAYED_AWAY) - {"0", "1", "f", "n", "t", "j", "-", "none"}
    is_yes_or_no = _are_plain(answers) and answers & TOOK_PART
    return len(answers) <= _MOST_CODES and bool(in_words or is_yes_or_no)


def codes_among(names: Sequence[str], people: Collection[str], origin: Origin) -> set[str]:
    """The names that mean nobody. No one who has a row, among `people`, can be such a code."""
    words = {""} if origin.options.words_of("missing_code") == ["off"] else _WORDS | _NUMBERS
    found = {name for name in names if len(name) < 8 and name.lower() in words}.difference(people)
    for name in sorted(found & _NAMES_TOO):
        found.remove(name)
        if not is_declared_missing(name, origin):
            option = origin.option("missing_code", name)
            origin.doubt(f"{shown(name)} was kept as a node. If it means missing, pass {option}")
    if numbers := found & _NUMBERS:  # 99 is a person in a class of 120, and 0 may be one too
        ids = [int(name) for name in set(names) - found if is_whole(name.removeprefix("-"))]
        least, most = min(ids, default=np.inf), max(ids, default=0)
        among = (name for name in numbers if least - 1 <= int(name) <= most + 1)
        found -= {name for name in among if int(name) >= 0 or least < 0}
    return found


def with_codes_of_lists(reading: Reading, answers: list[tuple[str, list[str]]]) -> Reading:
    """For rows that each name several."""
    origin, people = reading.body.origin, {person for person, _ in answers}
    names = list(people.union(*(named for _, named in answers)))
    no_answer = {name for name in set(names) - people if is_declared_missing(name, origin)}
    nobody = codes_among(names, people, origin)
    if reading.layout == "nominations" and origin.options.words_of("missing_code") != ["off"]:
        # The 0 in `Bo,0,0` only fills the row. But 9 in a class of 12 is a person, named twice.
        twice = {name for _, row in answers for name in row if row.count(name) > 1} - people
        ids = [int(name) for name in people if is_whole(name)]
        among_ids = range(min(ids, default=0) + 1, max(ids, default=0))
        fillers = (name for name in twice if not name.strip("-09"))
        nobody |= {name for name in fillers if not (is_whole(name) and int(name) in among_ids)}
        if "0" in set(names) - people - nobody and origin.options.missing_code is None:
            origin.doubt("'0' has no row, and was kept as a node. If it is nobody, leave it blank")
    return replace(reading, nobody=nobody - no_answer, no_answer=no_answer)


def with_codes_of_pairs(reading: Reading) -> Reading:
    """A row may name nobody, if the first column is who answered: `ego,alter` or `name,friend`."""
    body, origin = reading.body, reading.body.origin
    first, second = map(body.title, reading.columns)
    asks = is_called(first, vocab.RESPONDENT_WORDS) or is_called(second, vocab.NOMINEE_WORDS)
    is_survey = body.options.sources_surveyed or (asks and vocab.stem(first) != vocab.stem(second))
    rows = pair_rows(replace(reading, nobody={""} if is_survey else set()))
    names, (starts, targets) = rows.names, rows.pairs.T
    counts = np.bincount(starts, minlength=len(names))
    only_named = {names[at]: at for at in np.flatnonzero(counts == 0).tolist()}
    nobody, no_answer = set[str](), set[str]()
    if any(name.lower() in _WORDS or name in _NUMBERS for name in only_named):  # saves time
        nobody = codes_among(names, set(names).difference(only_named), origin)
    if reading.weight is None:
        no_answer = {name for name in only_named if is_declared_missing(name, origin)}

    def alone(name: str) -> list[bool]:
        """For each row that has the name: whether that is the only row of a true node."""
        naming = starts[targets == only_named[name]].tolist()
        return [counts[at] == 1 and names[at].lower() not in _WORDS for at in naming]

    if is_survey:
        most_name_several = "0" in only_named and np.median(counts[counts > 0]) > 1
        if most_name_several and origin.options.missing_code is None and _always(alone("0")):
            nobody.add("0")  # even beside ids that start at 1
        return replace(reading, nobody=nobody - no_answer, no_answer=no_answer)
    for name in sorted(nobody - no_answer):
        weights = None if reading.weight is None else rows.weights(reading.weight)
        if weights is None or not (weights[targets == only_named[name]] > 0).all():
            _ask_if_nobody(name, alone(name), reading)  # a tie to nobody would have no weight
    return replace(reading, no_answer=no_answer)


def _always(alone: list[bool]) -> bool:
    return len(alone) > 1 and all(alone)


def _ask_if_nobody(name: str, alone: list[bool], reading: Reading) -> None:
    """Outside a survey, a code is not dropped unasked: stop if it acts like one, or else warn."""
    option, is_word = reading.body.origin.option, name not in _NUMBERS
    problem = (
        f"{shown(name)} may be a node, or stand for nobody. If those rows are respondents who "
        f"named nobody, pass {option('sources_surveyed', True)}; if they only list a node, "
        f"{option('missing_code', name)}; if it is a node, {option('missing_code', 'off')}"
    )
    if (2 * sum(alone) >= len(alone) if is_word else _always(alone)) or name.startswith("-"):
        raise InputError(f"{reading.body.place_of(name, reading.columns[1])}: {problem}")
    if is_word:
        reading.body.origin.doubt(f"kept as a node: {problem}")
