"""What people call the columns of their tables, and how they say yes and no."""

import re
from collections.abc import Sequence, Set
from typing import Any


def listed(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


_END_PAIRS = [
    pair.split("/")
    for pair in """
    source/target src/dst src/dest src/tgt src/trg source/destination source/dest source/sink
    from/to ego/alter sender/receiver sender/recipient origin/destination bait/prey head/tail
    caller/callee citing/cited follower/followee nominator/nominee parent/child start/end
    respondent/friend respondent/nominee respondent/named person/friend row/col row/column
    left/right first/second von/nach quelle/ziel source/cible origen/destino origem/destino
    send/receive
    """.split()  # noqa: SIM905
]
_SUFFIX_PAIRS = [("1", "2"), ("a", "b"), ("i", "j"), ("x", "y"), ("u", "v"), ("l", "r")]
_NEGATIONS = listed("no non not never un don doesn nicht nie")
_ORDINALS = listed("first second third fourth fifth sixth seventh eighth ninth tenth")

RESPONDENT_WORDS = listed("ego respondent nominator participant informant interviewee rater bait")
NOMINEE_WORDS = listed("""
    alter friend nominee nomination nom nominated named choice pick contact partner peer buddy
    colleague adviser advisor advice confidant neighbour neighbor prey freund freunde wahl ami amigo
""")
NODE_WORDS = frozenset(word for pair in _END_PAIRS for word in pair) | listed("""
    node vertex id name person people respondent participant student pupil member actor user
    individual subject employee author protein gene interactor symbol item entity account contact
    friend partner surveyed sampled answered responded interviewed identifier code knoten nom nodo
""")
# Not people: with people in the other column, the two columns number different things.
THING_WORDS = listed("""
    item movie film product book song track paper article publication event meeting course club
    group board project tag term topic disease drug pollinator business venue repo repository
""")
WEIGHT_WORDS = listed("""
    weight w wt value score count strength frequency freq intensity similarity gewicht poids peso
""")
NOT_WEIGHT_WORDS = listed("""
    id index row line no nr unnamed key year month day date time timestamp wave round age type
    code p q pvalue pmid
""")
GROUP_WORDS = listed("""
    group label class community cluster site department dept category team type batch school
    block module faction club party truth gruppe klasse groupe classe grupo classroom village
    country region district city town ward household cohort
""")
TRAIT_WORDS = GROUP_WORDS | listed("""
    age sex gender female male grade year wave date time timestamp income role tenure education
    race ethnicity comment note remark notes
""")
TIE_WORDS = listed("""
    know knew known tie tied edge link linked friend friendship connected connection met meet talk
    interact interaction contact acquainted nominated named chosen present detected hit answer like
    trust advice relation related relationship
""")
WAVE_WORDS = listed("wave day week round period phase semester timepoint welle vague")
TIME_WORDS = listed("time timestamp date year month")
SAME_WORDS = listed("""
    same match matched matching duplicate dup dupe identical equal equivalent gleich même igual
""")
DIFFERENT_WORDS = listed("different differ diff distinct dissimilar mismatch nonmatch verschieden")
ANSWER_WORDS = listed("""
    answer judgment judgement response rating verdict decision label vote result output choice
    probability prob antwort
""")
JUDGE_WORDS = listed("""
    judge worker annotator rater coder labeler labeller reviewer assessor evaluator grader sorter
    turker expert contributor llm
""")
PILE_WORDS = listed("pile stack heap")
BATCH_WORDS = listed("batch task trial hit sort deck session round")
# A yes or no under these describes a tie that is there in any case.
QUALITY_WORDS = listed("reciprocal reciprocated mutual same directed undirected kin symmetric")
STATUS_WORDS = listed("""
    responded response answered status surveyed sampled interviewed participated participation
    complete completed consent consented returned replied finished attended teilgenommen
""")
_TITLE_WORDS = NODE_WORDS | NOMINEE_WORDS | RESPONDENT_WORDS | WEIGHT_WORDS | TRAIT_WORDS
_TITLE_WORDS |= listed("the your their best close other number full last")

YES = listed("yes y true t x checked selected present ja j oui si sí sim ✓ ✔ √")
NO = listed("no n false f unchecked not_selected absent none nein non não - –")
NO_TIE = NO - listed("n f - –") | listed("""
    no_tie no_relation no_contact no_link no_edge no_interaction nothing never stranger strangers
    unrelated unacquainted not_friends not_a_friend not_known not_detected not_at_all
    don't_know_them do_not_know negative kein keine
""")
UNSURE = listed("""
    ? - – u unsure not_sure uncertain unclear undecided unknown maybe skip skipped cannot_decide
    can't_decide cannot_tell can't_tell cant_tell cannot_say can't_say don't_know dont_know
    do_not_know i_don't_know dk idk
""")
TOOK_PART = YES | STATUS_WORDS - listed("status response consent") | listed("1 done respondent")
STAYED_AWAY = NO | listed("""
    0 refused declined missing withdrew withdrawn unreachable no_response no_answer nonresponse
    non-response non-respondent nonrespondent not_surveyed not_interviewed not_reached
""")
NOBODY = listed("none nobody no_one noone no-one niemand - – . ?")
FAILED_FORMULAS = listed(
    "#N/A #NV #REF! #BEZUG! #VALUE! #WERT! #DIV/0! #NUM! #NULL! #NAME? #SPILL!"
)
TOTALS = listed("total totals grand_total sum summe gesamt")


def words(title: Any) -> list[str]:
    """`FromNodeId` and `from_node_id` give the same three words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(title))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def is_called(title: Any, vocabulary: frozenset[str]) -> bool:
    return any(word in vocabulary or word.removesuffix("s") in vocabulary for word in words(title))


def sounds_like_title(cell: str, names: Set[str], vocabulary: frozenset[str]) -> bool:
    """`Student ID` does. `Contact Centre` does not, above names that are written as it is."""
    if cell in names or not is_called(cell, vocabulary):
        return False
    split = words(cell)
    if split[-1] in ("id", "name") or all(len(w) < 3 or is_called(w, _TITLE_WORDS) for w in split):
        return True
    return _style(cell) not in map(_style, names)


def _style(text: str) -> tuple[bool, ...]:
    return text.islower(), text.isupper(), text.istitle(), "_" in text, text[:1].isalpha()


def stem(title: str) -> tuple[str, ...]:
    """The words that `friend2`, `Friend B`, `second friend` and `2nd friend` have in common."""
    split = words(re.sub(r"(?<=\d)(st|nd|rd|th)(?![a-z])", "", title))
    counters = [at for at, word in enumerate(split) if word.isdecimal() or word in _ORDINALS]
    if counters or (len(split) > 1 and len(split[-1]) == 1):
        del split[max(counters, default=-1)]
    return tuple(split)


def is_numbered(title: str) -> bool:
    return stem(title) != tuple(words(title))


def is_denial(answer: str) -> bool:
    """`none`, `not a friend`, `We never talk`."""
    return answer.casefold() in NO_TIE or not _NEGATIONS.isdisjoint(words(answer))


def says_same(text: str) -> bool | None:
    """For an answer or a title: `Match` does, `not_same` says the opposite, and `Ann` neither."""
    is_same, differs = is_called(text, SAME_WORDS), is_called(text, DIFFERENT_WORDS)
    return None if is_same == differs else is_same != is_denial(text)


def end_pairs(titles: Sequence[str], of_any: bool = False) -> list[tuple[int, int]]:
    """The columns whose titles differ as the ends of an edge do, the plainest first.

    `from_id` and `to_id`, or `gene1` and `gene2`. With `of_any`, also `photo_a` and `photo_b`.
    """
    split = [words(title) for title in titles]
    position = {tuple(title): index for index, title in reversed(list(enumerate(split)))}
    found = []
    for index, title in enumerate(split):
        has_suffix = of_any or is_called(titles[index], NODE_WORDS)
        for rank, (one, other) in enumerate(_END_PAIRS + _SUFFIX_PAIRS * has_suffix):
            if one in title:
                twin = tuple(other if word == one else word for word in title)
                found += [(rank, len(title), index, position[twin])] if twin in position else []
    return [(first, second) for *_, first, second in sorted(found)]


def are_two_of_more(titles: Sequence[str], pair: tuple[int, int]) -> bool:
    """`id1` and `id2`, if there is an `id3`."""
    first, second = (stem(titles[at]) for at in pair)
    return first == second and list(map(stem, filter(is_numbered, titles))).count(first) > 2


def end_columns(titles: Sequence[str]) -> tuple[int, int] | None:
    return next((pair for pair in end_pairs(titles)[:1] if not are_two_of_more(titles, pair)), None)


def is_negative(title: str) -> bool:
    """Whether a yes under it means that there is no tie: `different`, `stranger`, `not_met`."""
    return says_same(title) is False or (is_denial(title) and words(title)[:1] != ["no"])


def weight_columns(titles: Sequence[Any], ends: Sequence[int] = ()) -> list[int]:
    """The columns that may hold weights; only those called `weight`, if there are any."""
    others = {index: words(title) for index, title in enumerate(titles) if index not in ends}
    others = {index: title for index, title in others.items() if not {"p", "q"} & set(title)}
    return (
        [index for index, title in others.items() if title in (["weight"], ["weights"])]
        or [index for index, title in others.items() if title[:1] == ["weight"]]
        or [index for index, title in others.items() if title == ["edge", "weight"]]
        or [index for index in others if is_called(titles[index], WEIGHT_WORDS)]
    )
