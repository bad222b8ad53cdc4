"""The report's terms, each explained beside the text in which a reader first meets it."""

import re

_TERMS = {
    "mask": "the record of which pairs of nodes were observed",
    "zero-fill": "to read every unobserved pair as “no edge”, as most tools do",
    "AMI": "agreement of the communities found with the known classes; 0 is chance, 1 is perfect",
    "judgment": "an answer to “are these two the same?”",
    "source": "a set of items; networks on the same items are one piece of evidence",
    "pairwise F1": "the harmonic mean of precision and recall on the pairs put together",
    "next_pairs": "this project's choice of the pairs to ask about next",
    "uncertainty sampling": "asking the pairs whose chance of being the same is nearest a half",
    "situation": "a family of real networks, or one way of hiding pairs",
    "find_communities": "this project's recommended method",
    "HALS": "the paper's main solver",
    "Leiden": "the usual method; tuned, it aims at the true number of communities",
    "95% interval": "the range in which the true value probably lies, also shown in brackets",
    "NMI": "the paper's score of agreement, which rewards many small communities",
    "ARI": "another score of agreement, corrected for chance",
    "MU": "the paper's solver by multiplicative updates",
    "PGD": "the paper's solver by projected gradients",
    "graph term": "a penalty that draws neighbours into one community, with weight α",
    "λ": "the penalty that draws the two factors U and V of a fit together",
    "recover": "to find a synthetic matrix of m rows from a share (the density) of its entries",
    "condition": "one network with one way of hiding its pairs",
    "AUC": "the chance that a hidden edge is ranked above a hidden non-edge",
    "average precision": "how much of the top of a ranking of hidden pairs is edges; 1 is perfect",
}


class Glossary:
    """Give it a page's texts in the order in which they are read."""

    def __init__(self) -> None:
        self._waiting = dict(_TERMS)

    def new_in(self, *texts: str) -> dict[str, str]:
        """The terms that appear here for the first time, with their meanings."""
        text = " ".join(texts)
        found = {t: m.start() for t in self._waiting if (m := re.search(_pattern(t), text))}
        return {term: self._waiting.pop(term) for term in sorted(found, key=found.__getitem__)}


def _pattern(term: str) -> str:
    """An abbreviation as it stands, and a word in any of its forms."""
    return rf"\b{term}\b" if term.isupper() else rf"(?i)\b{term}"
