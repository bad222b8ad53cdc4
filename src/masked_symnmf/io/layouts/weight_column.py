"""Which column of an edge list says how strong a tie is, or whether there is one."""

import re

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number, is_time
from masked_symnmf.io.layouts.end_columns import describes_an_end
from masked_symnmf.io.vocabulary import (
    NO,
    NO_TIE,
    NOT_WEIGHT_WORDS,
    QUALITY_WORDS,
    TIE_WORDS,
    is_called,
    weight_columns,
    words,
)
from masked_symnmf.io.weights import are_in_words
from masked_symnmf.network.wording import examples

Ends = tuple[int, int]

_PLACEHOLDER = re.compile(r"[VX]?\d*")  # the titles that pandas and R make up
_QUANTITY = re.compile(r"\W*\d[\d.,:/ ]*\D*")  # also 5 min, 50% and $5
_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0)?")
_REMARKS = frozenset({"note", "comment", "remark", "memo", "wave", "source"})
_MOST_PAIRS = 0.8  # a list with this share of all pairs is of those asked about, not of ties


def choose_weight(body: Body, ends: Ends) -> int | None:
    source = body.source
    wanted, others = source.options.weight, [at for at in range(body.width) if at not in ends]
    if wanted == "none":
        _warn_of_non_edges(body, ends)
        return None
    if wanted is not None:
        if (at := body.find(wanted, "weight")) in ends:
            option = source.option("weight")
            raise InputError(f"{option} names column {body.name_of(at)}, which holds nodes")
        return at
    if source.options.ties is not None:
        return _column_of_ties(body, others)
    is_titled = not all(map(_PLACEHOLDER.fullmatch, body.titles))
    return _by_title(body, ends, others) if is_titled else _by_place(body, ends, others)


def _by_title(body: Body, ends: Ends, others: list[int]) -> int | None:
    likely = weight_columns(body.titles, ends)
    likely = [at for at in likely if _is_numeric(body, at)] or likely
    if len(likely) == 1:
        is_readable = _holds_numbers(body, likely[0]) or are_in_words(body.column(likely[0]))
        if is_readable or body.title(likely[0]).lower() == "weight":
            return likely[0]
    answers = [at for at in others if _may_deny_ties(body, at, ends)]
    if not likely and len(answers) == 1 and _plainly_answers(body, answers[0], ends):
        return answers[0]
    if doubtful := likely or answers or [at for at in others if _may_be_weights(body, at, ends)]:
        raise _doubt(body, doubtful[0])
    return None


def _by_place(body: Body, ends: Ends, others: list[int]) -> int | None:
    """The column after the nodes, if it holds numbers that are no years."""
    doubtful = [at for at in others if at > max(ends) and not _is_remark(body, at, ends)]
    if not doubtful:
        return None
    at = doubtful[0]
    is_plain = _holds_numbers(body, at) and not _holds_years(body, at)
    if at == max(ends) + 1 and (is_plain or _plainly_answers(body, at, ends)):
        return at
    raise _doubt(body, at)


def _column_of_ties(body: Body, others: list[int]) -> int:
    source = body.source
    ties = set(source.options.words_of("ties"))
    holding = [at for at in others if ties & _answers(body, at)]
    if len(holding) != 1:
        raise source.error(
            f"{'several columns hold' if holding else 'no column begins with'} the words of "
            f"{source.option('ties')}: name the one that is meant with {source.option('weight')}"
        )
    return holding[0]


def _doubt(body: Body, at: int) -> InputError:
    option, filled = body.source.option, _filled(body, at) or [""]
    row = next((row for row in body.sample if row.cell(at) == filled[0]), body.sample[0])
    use, what = option("weight", body.key(at)), "holds weights"
    if _holds_years(body, at):
        what = "holds weights or years"
    elif not is_number(filled[0]):
        ties = [text for text in dict.fromkeys(filled) if text.casefold() not in NO | NO_TIE]
        use += f" with {option('ties', ties[:3] or ['WORD'])} (the words that mean a tie)"
        what = "says which pairs are tied"
    hint = "" if body.header else f", and {option('columns')} if the nodes are not in the first two"
    return body.table.error(
        row.line,
        f"cannot tell whether column {body.name_of(at)}, with {examples(dict.fromkeys(filled))}, "
        f"{what}: pass {use}, or {option('weight', 'none')}{hint}",
    )


def _warn_of_non_edges(body: Body, ends: Ends) -> None:
    source, third = body.source, [] if body.header else [max(ends) + 1]
    for at in weight_columns(body.titles, ends) or third:
        if (_marks_gaps(body, at) and not _holds_years(body, at)) or _answers(body, at) & NO_TIE:
            source.doubt(
                f"with {source.option('weight', 'none')} every row is an edge, also those with 0, "
                f"NA or no in column {body.name_of(at)}"
            )


def _filled(body: Body, at: int) -> list[str]:
    return [cell for cell in body.column(at) if not is_missing(cell)]


def _answers(body: Body, at: int) -> set[str]:
    return set(map(str.casefold, _filled(body, at)))


def _is_numeric(body: Body, at: int) -> bool:
    filled = _filled(body, at)[:200]
    return 2 * sum(map(is_number, filled)) >= max(len(filled), 1)


def _holds_numbers(body: Body, at: int) -> bool:
    return any(map(is_number, filled := _filled(body, at))) or not filled


def _holds_times(body: Body, at: int) -> bool:
    return bool(filled := _filled(body, at)) and all(map(is_time, filled))


def _holds_years(body: Body, at: int) -> bool:
    return len(filled := _filled(body, at)) > 2 and all(map(_YEAR.fullmatch, filled))


def _marks_gaps(body: Body, at: int) -> bool:
    """Ignoring a column of numbers with zeros or NA would make edges of pairs that are none."""
    column = [cell.lower() for cell in body.column(at)]
    has_gaps = any(cell in ("0", "0.0", "false") or (cell and is_missing(cell)) for cell in column)
    return has_gaps and _is_numeric(body, at)


def _may_be_weights(body: Body, at: int, ends: Ends) -> bool:
    """Numbers under a title such as `calls`, which leaves open whether they are weights."""
    title = body.title(at)
    if not title or is_called(title, NOT_WEIGHT_WORDS | QUALITY_WORDS) or title == "#":
        return False
    if _holds_times(body, at) or body.counts_rows(at) or describes_an_end(body, at, ends):
        return False
    return _is_numeric(body, at)


def _may_deny_ties(body: Body, at: int, ends: Ends) -> bool:
    """`yes` and `no`; `friend` and `none`; any `relation`, if nearly all pairs are listed."""
    title, answers = body.title(at), _answers(body, at)
    if is_called(title, QUALITY_WORDS | _REMARKS) or describes_an_end(body, at, ends):
        return False
    if are_in_words(list(answers)):
        return bool(answers & (NO - {"f"}) or answers >= {"t", "f"}) or _lists_all_pairs(body, ends)
    if _holds_numbers(body, at) or _holds_times(body, at):
        return False
    denies = any(answer in NO_TIE or words(answer)[:1] in (["no"], ["not"]) for answer in answers)
    is_uneven = len(answers) > 1 or len(_filled(body, at)) < len(body.sample)
    asks_of_all = is_called(title, TIE_WORDS) and _lists_all_pairs(body, ends)
    return len(answers) < 9 and is_uneven and (denies or asks_of_all)


def _plainly_answers(body: Body, at: int, ends: Ends) -> bool:
    is_about_ties = is_called(body.title(at), TIE_WORDS) or _lists_all_pairs(body, ends)
    return is_about_ties and are_in_words(list(_answers(body, at)))


def _lists_all_pairs(body: Body, ends: Ends) -> bool:
    pairs = {frozenset(row.cell(at) for at in ends) for row in body.sample}
    n = len(frozenset().union(*pairs))
    return n > 5 and len(pairs) >= _MOST_PAIRS * n * (n - 1) / 2


def _is_remark(body: Body, at: int, ends: Ends) -> bool:
    """An untitled column of times, or of words beside two columns that are plainly the nodes."""
    sources, targets = (body.values(end) for end in ends)
    values = body.values(at)
    return _holds_times(body, at) or (
        len(sources & targets) > 1
        and values.isdisjoint(sources | targets)
        and not _holds_numbers(body, at)
        and not any(map(_QUANTITY.fullmatch, values))
        and _answers(body, at).isdisjoint({"no", "n"})
        and not _may_deny_ties(body, at, ends)
    )
