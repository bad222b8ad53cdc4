"""From the texts of cells to values: numbers in any style, answers in words, codes for missing.

The words are a fixed vocabulary, and the options add to it. What it cannot settle is an error.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_missing, is_number, readings
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.vocabulary import NO, NO_TIE, UNSURE, YES, is_denial, says_same
from masked_symnmf.network.wording import examples, shown

Place = Callable[[str], str]  # where a text stands, for errors

MOST_ANSWERS = 8  # a question has few


def read_weights(
    texts: Sequence[str], place: Place, origin: Origin, listed: bool = False
) -> np.ndarray:
    """The value of each distinct text: 0 is a known non-edge, and NaN an unknown pair.

    `listed` says that the weights stand beside pairs, which may be ties whatever their weight.
    """
    answers = ["NA" if is_declared_missing(text, origin) else text for text in texts]
    if origin.options.ties is not None or are_in_words(answers):
        return _from_words(answers, origin)
    values = read_numbers(answers, place, origin)
    words = [text for text in answers if not readings(text)]
    for text, value in zip(answers, values, strict=True):
        if value == -np.inf:
            remedy = _remedy_for_words(words, values, origin, listed)
            raise InputError(f"{place(text)}: the weight {shown(text)} is not a number. {remedy}")
        if value < 0 and origin.options.weights_are != "signed":
            remedy = remedy_for_negative(values, origin)
            raise InputError(f"{place(text)}: the weight {shown(text)} is negative. {remedy}")
    return values


def weights_of_cells(cells: Iterable[str], place: Place, origin: Origin, **how: bool) -> np.ndarray:
    """The same for texts that repeat."""
    texts: dict[str, int] = {}
    codes = [texts.setdefault(cell, len(texts)) for cell in cells]
    return read_weights(list(texts), place, origin, **how)[codes]


def read_answers(texts: Sequence[str], place: Place, origin: Origin) -> np.ndarray:
    """Of judgments: a rating as it is, 1 and 0 for words, and NaN for "cannot decide"."""
    scale = origin.options.words_of("scale")
    rungs = dict(zip(scale, np.linspace(0, 1, len(scale)), strict=True))
    values = read_numbers(texts, place, origin)
    for at, text in enumerate(texts):
        word = text.casefold().replace("’", "'")
        if is_declared_missing(text, origin) or is_missing(text):
            values[at] = np.nan
        elif is_in_own_words(scale) and word in rungs:
            values[at] = rungs[word]
        elif origin.options.ties is not None:
            values[at] = 1 if _is_tie(text, origin) else np.nan if is_unsure(word) else 0
        elif values[at] == -np.inf:
            values[at] = np.nan if is_unsure(word) else plain_answer(word, -np.inf)
        if values[at] == -np.inf:
            raise InputError(
                f"{place(text)}: cannot tell what the answer {shown(text)} means. List the answers "
                f"from different to same with {origin.option('scale')}, or name one that means "
                f"'cannot decide' with {origin.option('missing_code')}"
            )
    return values


def is_unsure(answer: str) -> bool:
    return answer.replace("_", " ").rstrip(".") in UNSURE or answer == "."


def plain_answer(word: str, default: float = np.nan) -> float:
    """1 for a word that says yes or "same", 0 for its opposite, or the number that it is."""
    if (same := says_same(word)) is not None:
        return float(same)
    first = word.split(",")[0].rstrip(".!")  # `Yes, one person`
    if first in YES | NO | {"s", "d"}:
        return float(first in YES | {"s"})
    return next(iter(readings(word).values()), default)


def is_in_own_words(scale: Sequence[str]) -> bool:
    """Whether a stated scale lists its answers, and not just its two ends."""
    return len(scale) > 2 or any(np.isnan(plain_answer(word)) for word in scale)


def is_declared_missing(text: str, origin: Origin) -> bool:
    if origin.options.missing_code is None:
        return False
    values = readings(text).values()
    in_words = text.casefold() in set(origin.options.words_of("missing_code")) - {"off"}
    return in_words or any(code in values for code in _declared_numbers(origin))


def without_codes(weights: np.ndarray, origin: Origin) -> np.ndarray:
    """With NaN for the numbers that were declared to mean missing."""
    codes = _declared_numbers(origin)
    return np.where(np.isin(weights, codes), np.nan, weights) if codes else weights


def _declared_numbers(origin: Origin) -> list[float]:
    codes = map(readings, origin.options.words_of("missing_code"))
    return [code["point"] for code in codes if "point" in code]


def are_in_words(texts: Sequence[str]) -> bool:
    """Whether these are answers such as yes and no, or ticks. A grid's diagonal may hold 0."""
    answers = {text.casefold() for text in texts if not is_missing(text)} - {"0"}
    others = answers - YES - NO
    is_one_letter = len(set(texts)) == 1 and len(texts[0]) == 1
    is_plain = len(answers) <= MOST_ANSWERS and not any(map(is_number, others))
    return is_plain and bool(answers & YES) and not is_one_letter


def likely_ties(answers: Sequence[str]) -> list[str]:
    """For advice: those of the answers that do not say no."""
    denials = (text for text in answers if is_denial(text) or says_same(text) is False)
    left_out = {*denials, *(text for text in answers if text.casefold() in NO | UNSURE)}
    return [text for text in dict.fromkeys(answers) if text not in left_out][:MOST_ANSWERS]


def _is_tie(text: str, origin: Origin) -> bool:
    """The option is parted at its commas, so an answer with a comma is too."""
    pieces = {piece.strip() for piece in text.casefold().split(",")}
    return pieces <= set(origin.options.words_of("ties"))


def _from_words(texts: Sequence[str], origin: Origin) -> np.ndarray:
    ties = set(origin.options.words_of("ties"))
    pieces = {piece.strip() for text in texts for piece in text.casefold().split(",")}
    if absent := sorted(ties - pieces):
        raise origin.error(
            f"no answer is {examples(absent)}, which {origin.option('ties')} names: "
            f"the answers are {examples(filter(None, texts), 9)}"
        )
    gaps = np.array(list(map(is_missing, texts)), bool)
    is_tie = [_is_tie(text, origin) if ties else text.casefold() in YES for text in texts]
    is_none = ~gaps if ties else [text.casefold() in NO | NO_TIE | {"0"} for text in texts]
    values = np.where(is_tie, 1, np.where(is_none, 0, np.nan))

    def spelled(chosen: np.ndarray) -> str:
        return examples(compress(texts, chosen), 5)

    if not (values == 0).any() and "" in texts:
        values[texts.index("")] = 0
        origin.doubt(blanks_as_zeros(origin))
    origin.say(
        f"took {spelled(values == 1)} for a tie, and {spelled(values == 0) or 'nothing'} for none"
    )
    if (third := np.isnan(values) & ~gaps).any():
        origin.doubt(
            f"the answers {spelled(third)} in {origin.name} were taken as unknown; "
            f"{origin.option('ties')} lists those that are ties, and the rest are then none"
        )
    return values


def blanks_as_zeros(origin: Origin) -> str:
    return (
        f"{origin.name} only marks ties, so its blanks were read as no tie; if they are unknown, "
        f"pass {origin.option('unlisted', 'unknown')}"
    )


def read_numbers(texts: Sequence[str], place: Place, origin: Origin) -> np.ndarray:
    """With minus infinity for a text that is no number."""
    read = [readings(text) for text in texts]
    if stated := origin.options.decimal:
        read = [{stated: reading[stated]} if stated in reading else {} for reading in read]
    style = stated or _style(texts, read, european=origin.found.get("delimiter") == ";")
    for text, reading in zip(texts, read, strict=True):
        values = set(map(abs, reading.values()))
        if np.inf in values or text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
            raise InputError(f"{place(text)}: the weight {shown(text)} is infinite")
        if style not in reading and len(values) > 1 and abs(reading["point"]) > 0:
            raise InputError(
                f"{place(text)}: the weight {shown(text)} may be {reading['point']:g} or "
                f"{reading['comma']:g}: pass {origin.option('decimal', 'point', 'comma')}"
            )
    return np.array([one.get(style or "", next(iter(one.values()), -np.inf)) for one in read])


def _style(texts: Sequence[str], read: list[dict[str, float]], european: bool) -> str | None:
    """`1,200` reads two ways, as does `1.200` beside semicolons. The others must settle which."""
    certain = {style for reading in read if len(reading) == 1 for style in reading}
    if len(certain) == 1:
        return certain.pop()
    has_commas = any("," in text for text in texts if not text.startswith("{"))
    return None if has_commas or (european and any(map(str.isdigit, texts))) else "point"


def _remedy_for_words(words: list[str], values: np.ndarray, origin: Origin, listed: bool) -> str:
    if not (values > 0).any() and likely_ties(words):
        return (
            f"The answers are {examples(words, MOST_ANSWERS)}: name those that mean a tie, as in "
            f"{origin.option('ties', likely_ties(words))}"
        )
    if listed and not (values == 0).any():
        return (
            f"Pass {origin.option('weight', 'none')} to count each pair listed as a tie. If it "
            f"marks a pair that was not observed, declare it with {origin.option('missing_code')}"
        )
    return f"If it means missing, pass {origin.option('missing_code', words[0])}"


def remedy_for_negative(values: np.ndarray, origin: Origin) -> str:
    """A code is one whole number or two. Correlations are many, or fractions."""
    negative = np.unique(values[(values < 0) & np.isfinite(values)])
    signed = (
        f"If the weights are signed, such as correlations, {origin.option('weights_are', 'signed')}"
        " takes the negative ones for no tie"
    )
    if len(negative) > 2 or (negative % 1).any():
        return signed
    codes = negative.astype(int).tolist()
    coded = f"If it means missing, pass {origin.option('missing_code', codes)}"
    return f"{coded}. {signed}" if negative[0] > -7 else coded
