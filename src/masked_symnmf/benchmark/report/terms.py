"""The report's terms, each explained beside the text in which a reader first meets it."""

import re

from masked_symnmf.benchmark.report.study import Study

_TERMS = {
    "mask": "the record of which pairs of nodes were observed",
    "zero-fill": "to read every unobserved pair as “no edge”, as most tools do",
    "AMI": "agreement of the communities found with the known classes; 0 is chance, 1 is perfect",
    "judgment": "an answer to “are these two the same?”",
    "wave": "one of several looks at the same people, such as a day of contacts",
    "coupling": "in temporal Leiden, the strength of a person's tie to themselves in the next wave",
    "source": "a set of nodes; all networks, masks and seeds on them are one piece of evidence",
    "seed": "one draw of the mask and of a method's random start",
    "given the count": "told the number of known classes, without any under a tenth of mean size",
    "as given": "with no pairs hidden but those that the data itself lacks",
    "uniform": "a design in which each pair is hidden by the toss of a coin",
    "sites": "nodes are dealt to four sites at random, and only pairs between sites are hidden",
    "surveyed": "a design in which a pair is observed if either of its nodes answered",
    "snowball": "a crawl: a pair is observed if a search from five nodes reached either end",
    "degree design": "a survey of busy nodes, which answer in proportion to 1 + their degree",
    "edge-biased": "edges favoured: one has three times a non-edge's odds of being observed",
    "nominal rate": "the paper's rates 0.2, 0.4, 0.6 and 0.8 hide 8%, 32%, 68% and 92% of pairs",
    "stability": "the share of a method's own refits, on thinned data, in which a node stays",
    "confidence": "how sure a fit is of a node's community, on the data as they are",
    "CPM": "the constant Potts model, whose groups are at least as dense as its resolution",
    "holdout": "a share of the observed pairs, kept from a fit and then used to score it",
    "pairwise F1": "the harmonic mean of precision and recall on the pairs put together",
    "next_pairs": "this project's choice of the pairs to ask about next",
    "uncertainty sampling": "asking the pairs whose chance of being the same is nearest a half",
    "situation": "a family of real networks, or one way of hiding pairs",
    "find_communities": "this project's recommended method",
    "HALS": "the paper's main solver",
    "Leiden": "the usual method; tuned, it aims at the number of communities given",
    "95% interval": "the range in which the true value probably lies, also shown in brackets",
    "NMI": "the paper's score of agreement, which rewards many small communities",
    "ARI": "another score of agreement, corrected for chance",
    "MU": "the paper's solver by multiplicative updates",
    "PGD": "the paper's solver by projected gradients",
    "graph term": "a penalty that draws neighbours into one community, with weight α",
    "λ": "in the paper's model, the penalty that draws the two factors U and V of a fit together",
    "recover": "to find a synthetic matrix of m rows from a share (the density) of its entries",
    "condition": "one network with one way of hiding its pairs",
    "AUC": "the chance that a true case, such as a hidden edge, is ranked above a false one",
    "average precision": "how much of the top of a ranking of hidden pairs is edges; 1 is perfect",
}
_ALSO_CALLED = {
    "given the count": "know the number of communities|count given|count = known",
    "as given": "given 0|nothing hidden|real mask",
    "uniform": "hidden at random",
    "surveyed": "hidden by a survey(?! of)",
    "snowball": "by a crawl",
    "degree design": r"busy nodes|degree 0\.",
    "edge-biased": "edges favoured",
    "nominal rate": "paper's rate|paper design",
}
# The built-in networks, by the start of their names, and the family that they may go by.
_NETWORKS = {
    "village|village surveys": "households of an Indian village; the classes are castes",
    "school|school surveys": "friendships in a school; the classes are grades",
    "opencell|hein|bioplex|protein screens": "proteins that bind; the classes are complexes",
    "dogs|birds20|crowd judgments": "photographs that people matched; the classes are their kinds",
    "complete networks": "real networks in which every pair was observed",
    "email-eu-core": "e-mail in an institute; the classes are departments",
    "football": "games between college teams; the classes are conferences",
    "polbooks": "political books bought together; the classes are leanings",
    "polblogs": "political blogs that link to each other; the classes are leanings",
    "cora|citeseer|pubmed|wiki": "papers or pages that cite each other; the classes are topics",
    "highschool|primary-school": "contacts or friendships of pupils, in their school classes",
    "workplace": "contacts in an office; the classes are departments",
    "meetings": "simulated contacts on six days, in four classes",
    "twitter": "who follows whom in a sport; the classes are clubs or countries",
    "reed98|amherst41": "Facebook friends at a college; the classes are years",
    "lastfm-asia": "listeners who follow each other; the classes are countries",
    "karate": "friendships in a club that split in two",
    "dolphins": "dolphins seen together, in two groups",
    "planted": "a generated network with eight communities",
    "lfr": "a generated LFR network; the number is the share of edges between communities",
    "random": "a generated network with no communities",
    "allsports": "photographs that people matched; the classes are athletes",
    "scenes": "images that people sorted into piles; the classes are kinds of scene",
    "accents": "recorded talkers that people sorted into piles; the classes are regions",
    "word|word uses": "uses of a German word that people compared; the classes are senses",
    "duplicates|oracle": "simulated answers, of which a few are wrong",
}


class Glossary:
    """Give it a page's texts in the order in which they are read."""

    def __init__(self, study: Study) -> None:
        self._waiting = {_pattern(term): (term, meaning) for term, meaning in _TERMS.items()}
        titles = dict(zip(study.runs.dataset, study.runs.network, strict=True))
        families = {name.partition(" with ")[0] for name in study.runs.situation}
        for starts, meaning in _NETWORKS.items():
            built_in = (name for name in titles if name not in study.own_networks)
            names = [titles.pop(name) for name in list(built_in) if re.match(starts, name)]
            sources = study.runs.source[study.runs.network.isin(names)]
            self._add(names, families.intersection(starts.split("|")), {*sources}, meaning)
        for name, title in titles.items():
            if (about := study.manifest["datasets"].get(name, {})).get("nodes"):
                size = f"{about['nodes']:,} nodes in {about['classes']:,} classes"
                self._add([title], set(), set(), f"a network of {size} ({about['credit']})")

    def _add(self, names: list[str], family: set[str], sources: set[str], meaning: str) -> None:
        if called := [*family, *names]:
            words = "|".join(map(re.escape, [*called, *sources]))
            shown = called if len(called) <= 4 else [*called[:3], "…"]
            self._waiting[rf"(?<![\w-])(?<!at )({words})(?![\w-])"] = ", ".join(shown), meaning

    def new_in(self, *texts: str) -> dict[str, str]:
        """The terms that appear here for the first time, with their meanings."""
        text = " ".join(" ".join(texts).split())
        found = {p: m.start() for p in self._waiting if (m := re.search(p, text))}
        return dict(map(self._waiting.pop, sorted(found, key=found.__getitem__)))


def _pattern(term: str) -> str:
    """An abbreviation as it stands, and a word in any of its forms."""
    return rf"\b{term}\b" if term.isupper() else rf"(?i)\b({term}|{_ALSO_CALLED.get(term, term)})"
