"""What people call the columns of a table of edges or nodes."""

import re
from collections.abc import Sequence
from typing import Any

_END_PAIRS = [
    pair.split("/")
    for pair in """
    source/target src/dst src/dest src/tgt src/trg source/destination source/dest source/sink
    from/to ego/alter sender/receiver sender/recipient origin/destination bait/prey head/tail
    caller/callee citing/cited follower/followee nominator/nominee parent/child start/end
    respondent/friend respondent/nominee respondent/named person/friend row/col row/column
    left/right first/second von/nach quelle/ziel source/cible origen/destino origem/destino
    """.split()  # noqa: SIM905
]
_NODE_WORDS = """
    node vertex id name person people respondent participant student pupil member actor user
    individual subject employee author protein gene interactor symbol item entity account contact
    friend partner surveyed sampled answered responded interviewed identifier code knoten nom nodo
"""
_WEIGHT_WORDS = """
    weight w wt value score count strength frequency freq intensity similarity gewicht poids peso
"""
_NOT_WEIGHT_WORDS = """
    id index row line no nr unnamed key year month day date time timestamp wave round age type
    code p q pvalue pmid
"""
_GROUP_WORDS = """
    group label class community cluster site department dept category team type batch school
    block module faction club party truth gruppe klasse groupe classe grupo
"""
NODE_WORDS = frozenset(_NODE_WORDS.split()) | {word for pair in _END_PAIRS for word in pair}
WEIGHT_WORDS = frozenset(_WEIGHT_WORDS.split())
NOT_WEIGHT_WORDS = frozenset(_NOT_WEIGHT_WORDS.split())
GROUP_WORDS = frozenset(_GROUP_WORDS.split())
_SUFFIX_PAIRS = [("1", "2"), ("a", "b"), ("i", "j"), ("x", "y"), ("u", "v")]


def words(title: Any) -> list[str]:
    """`FromNodeId` and `from_node_id` give the same three words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(title))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def is_called(title: Any, vocabulary: frozenset[str]) -> bool:
    return any(word in vocabulary or word.removesuffix("s") in vocabulary for word in words(title))


def end_columns(titles: Sequence[Any]) -> tuple[int, int] | None:
    """The two columns whose titles differ as the ends of an edge do: `from_id` and `to_id`."""
    split = [words(title) for title in titles]
    position = {tuple(title): index for index, title in reversed(list(enumerate(split)))}
    found = []
    for index, title in enumerate(split):
        pairs = _END_PAIRS + (_SUFFIX_PAIRS if is_called(titles[index], NODE_WORDS) else [])
        for rank, (one, other) in enumerate(pairs):
            twin = tuple(other if word == one else word for word in title)
            if one in title and twin in position:
                found.append((rank, len(title), index, position[twin]))
    return min(found)[2:] if found else None


def weight_columns(titles: Sequence[Any], ends: Sequence[int]) -> list[int]:
    """The columns that may hold weights; only those called `weight`, if there are any."""
    others = {index: words(title) for index, title in enumerate(titles) if index not in ends}
    others = {
        index: title for index, title in others.items() if not {"p", "q"} & set(title)
    }  # p-values
    return (
        [index for index, title in others.items() if title in (["weight"], ["weights"])]
        or [index for index, title in others.items() if title[:1] == ["weight"]]
        or [index for index, title in others.items() if title == ["edge", "weight"]]
        or [index for index in others if is_called(titles[index], WEIGHT_WORDS)]
    )
