"""From the texts of cells to weights: numbers in any style, ties in words, codes for missing."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_missing, is_number, readings
from masked_symnmf.io.source import Source
from masked_symnmf.io.vocabulary import NO, NO_TIE, YES
from masked_symnmf.network.wording import examples, shown

Place = Callable[[str], str]  # where a text stands, for errors

_MOST_ANSWERS = 8  # a question has few
_USUAL_CODES = (9, 88, 98, 99, 888, 998, 999, 9999)


def read_weights(
    texts: Sequence[str], place: Place, source: Source, european: bool = False
) -> np.ndarray:
    """The value of each distinct text: 0 is a known non-edge, and NaN an unknown pair.

    `european` says that the file has semicolons, so that `1.200` may have thousands.
    """
    declared = [is_declared_missing(text, source) for text in texts]
    answers = ["NA" if gap else text for text, gap in zip(texts, declared, strict=True)]
    if source.options.ties is not None or are_in_words(answers):
        return _from_words(answers, source)
    return _from_numbers(answers, place, source, european)


def is_declared_missing(text: str, source: Source) -> bool:
    if source.options.missing_code is None:
        return False
    values = readings(text).values()
    in_words = text.casefold() in set(source.options.words_of("missing_code")) - {"off"}
    return in_words or any(code in values for code in declared_numbers(source))


def declared_numbers(source: Source) -> list[float]:
    codes = map(readings, source.options.words_of("missing_code"))
    return [code["point"] for code in codes if "point" in code]


def without_codes(weights: np.ndarray, source: Source) -> np.ndarray:
    """With NaN for the numbers that were declared to mean missing."""
    codes = declared_numbers(source)
    return np.where(np.isin(weights, codes), np.nan, weights) if codes else weights


def likely_code(weights: np.ndarray, source: Source) -> float | None:
    """A 9 among weights of 1, or a 99 among weights up to 5, unless the user spoke of codes."""
    top = np.fmax.reduce(weights, initial=0)
    if top not in _USUAL_CODES or source.options.missing_code is not None:
        return None
    rest = weights[(weights > 0) & (weights < top)]
    return float(top) if len(rest) and rest.max() <= top / 9 else None


def ask_about_code(code: float, source: Source) -> str:
    return (
        f"{code:g} may be a code for missing: pass {source.option('missing_code', int(code))} "
        f"if it is, and {source.option('missing_code', 'off')} if it is a weight"
    )


def are_in_words(texts: Sequence[str]) -> bool:
    """Whether these are answers such as yes and no, or ticks. A grid's diagonal may hold 0."""
    answers = {text.casefold() for text in texts if not is_missing(text)} - {"0"}
    others = answers - YES - NO
    is_one_letter = len(set(texts)) == 1 and len(texts[0]) == 1
    is_plain = len(answers) <= _MOST_ANSWERS and not any(map(is_number, others))
    return is_plain and bool(answers & YES) and not is_one_letter


def _from_words(texts: Sequence[str], source: Source) -> np.ndarray:
    ties = set(source.options.words_of("ties"))
    answers = [text.casefold() for text in texts]
    if absent := sorted(ties.difference(answers)):
        raise source.error(
            f"no answer is {examples(absent)}, which {source.option('ties')} names: "
            f"the answers are {examples(filter(None, texts), 9)}"
        )
    yes = ties or YES
    no = {answer for answer in answers if not is_missing(answer)} if ties else NO | NO_TIE | {"0"}
    meaning = dict.fromkeys(no, 0.0) | dict.fromkeys(yes, 1.0)
    values = np.array([meaning.get(answer, np.nan) for answer in answers])

    def spelled(chosen: np.ndarray) -> str:
        return examples(compress(texts, chosen), 5)

    if not (values == 0).any() and "" in texts:
        values[texts.index("")] = 0
        source.doubt(blanks_as_zeros(source))
    source.say(
        f"took {spelled(values == 1)} for a tie, and {spelled(values == 0) or 'nothing'} for none"
    )
    if (third := np.isnan(values) & ~np.array(list(map(is_missing, texts)))).any():
        source.doubt(
            f"the answers {spelled(third)} in {source.name} were taken as unknown; "
            f"{source.option('ties')} lists those that are ties, and the rest are then none"
        )
    return values


def blanks_as_zeros(source: Source) -> str:
    return (
        f"{source.name} only marks ties, so its blanks were read as no tie; if they are unknown, "
        f"pass {source.option('unlisted', 'unknown')}"
    )


def _from_numbers(texts: Sequence[str], place: Place, source: Source, european: bool) -> np.ndarray:
    read = [readings(text) for text in texts]
    if stated := source.options.decimal:
        read = [{stated: reading[stated]} if stated in reading else {} for reading in read]
    style = stated or _style(texts, read, european)
    for text, reading in zip(texts, read, strict=True):
        if problem := _problem(text, reading, style, source):
            raise InputError(f"{place(text)}: the weight {shown(text)} {problem}")
    return np.array([reading.get(style or "", next(iter(reading.values()))) for reading in read])


def _style(texts: Sequence[str], read: list[dict[str, float]], european: bool) -> str | None:
    """`1,200` reads two ways, and the other texts must settle which."""
    certain = {style for reading in read if len(reading) == 1 for style in reading}
    if len(certain) == 1:
        return certain.pop()
    has_commas = any("," in text for text in texts if not text.startswith("{"))
    return None if has_commas or (european and any(map(str.isdigit, texts))) else "point"


def _problem(text: str, reading: dict[str, float], style: str | None, source: Source) -> str | None:
    values = set(reading.values())
    if np.inf in values or text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return "is infinite"
    if not values or min(values) < 0:
        in_words = "" if values else f", and if it means a tie, {source.option('ties', text)}"
        return (
            f"{'is negative' if values else 'is not a number'}. If it means missing, "
            f"pass {source.option('missing_code', text)}{in_words}"
        )
    if style not in reading and len(values) > 1 and reading["point"] > 0:
        either = source.option("decimal", "point", "comma")
        return f"may be {reading['point']:g} or {reading['comma']:g}: pass {either}"
    return None
