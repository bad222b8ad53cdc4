"""Who answered, where a table of people has a column that says so."""

from collections.abc import Iterable, Sequence
from itertools import compress

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_time
from masked_symnmf.io.table import Row
from masked_symnmf.io.vocabulary import STATUS_WORDS, STAYED_AWAY, TOOK_PART, is_called, words
from masked_symnmf.network.wording import counted, examples

_NEGATIONS = {"no", "non", "not", "never", "un"}
_MOST_CODES = 6


def took_part(
    body: Body, rows: Sequence[Row], others: Iterable[int], any_title: bool
) -> list[bool]:
    """For each row. With `any_title`, a yes or no under any title stops to ask what it means."""
    source, stated = body.source, body.source.options.surveyed_if
    if stated == "none":
        return [True] * len(rows)
    if stated is not None:
        wanted, _, values = stated.partition("=")
        at = body.find(wanted, "surveyed_if")
        accepted = {value.strip().casefold() for value in values.split(",")} if values else None
    else:
        telling = [at for at in others if _may_tell(body.title(at), _answers(rows, at), any_title)]
        if not telling:
            return [True] * len(rows)
        at, accepted = telling[0], None
        if len(telling) > 1 or not _is_status(body.title(at)):
            raise _doubt(body, rows, at)
    if accepted is None and not _are_plain(_answers(rows, at)):
        raise _doubt(body, rows, at)

    said_yes = [row.cell(at).casefold() in (accepted or TOOK_PART) for row in rows]
    yes = dict.fromkeys(row.cell(at) for row in compress(rows, said_yes))
    no = dict.fromkeys(row.cell(at) for row in rows if row.cell(at) not in yes)
    if not yes:
        raise source.error(
            f"nobody answered, by column {body.name_of(at)}: it has {examples(no, 6)}"
        )
    source.say(
        f"by column {body.name_of(at)} of {source.name}, {counted(sum(said_yes), 'node')} answered "
        f"({examples(yes)}) and {said_yes.count(False):,} did not ({examples(no, 6) or 'none'})"
    )
    return said_yes


def _answers(rows: Sequence[Row], at: int) -> set[str]:
    return {"" if is_missing(cell := row.cell(at)) else cell.casefold() for row in rows}


def _is_status(title: str) -> bool:
    return is_called(title, STATUS_WORDS) and _NEGATIONS.isdisjoint(words(title))


def _are_plain(answers: set[str]) -> bool:
    return answers <= TOOK_PART | STAYED_AWAY | {""}


def _may_tell(title: str, answers: set[str], any_title: bool) -> bool:
    if len(answers) == 1:
        return _is_status(title) and answers <= STAYED_AWAY
    if is_called(title, STATUS_WORDS):
        return "" in answers or (len(answers) <= _MOST_CODES and not all(map(is_time, answers)))
    in_words = answers & (TOOK_PART | STAYED_AWAY) - {"0", "1", "f", "n", "t", "j", "-", "none"}
    is_yes_or_no = _are_plain(answers) and answers & TOOK_PART
    return any_title and len(answers) <= _MOST_CODES and bool(in_words or is_yes_or_no)


def _doubt(body: Body, rows: Sequence[Row], at: int) -> Exception:
    source, values = body.source, list(dict.fromkeys(row.cell(at) for row in rows))
    example = f"{body.key(at)}={next(filter(None, values), 'yes')}"
    return source.error(
        f"column {body.name_of(at)}, with {examples(values, 6)}, may say who responded. Name the "
        f"values that mean they did, as in {source.option('surveyed_if', example)}, or pass "
        f"{source.option('surveyed_if', 'none')} if all did"
    )
