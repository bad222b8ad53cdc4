"""The command's options."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import masked_symnmf
from masked_symnmf.factorize.solvers import NAMES, SYMMETRIC_NAMES
from masked_symnmf.io.options import LAYOUTS, PRESENCE, REPEATS, WEIGHTS_ARE

SOLVERS = (*NAMES, *(f"symmetric-{name}" for name in SYMMETRIC_NAMES))

_DETECT = """Find the communities of a network, and write node,community,confidence.

examples:
  masked-symnmf detect survey.xlsx --html page.html
  masked-symnmf detect edges.csv --surveyed respondents.csv -o communities.csv
  masked-symnmf detect tested-pairs.xlsx --unlisted unknown -k 5"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}\nSee {self.prog} --help.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(parser.prog, masked_symnmf.__version__)
        parser.exit()


def parser() -> argparse.ArgumentParser:
    # Abbreviations would break whenever an option is added.
    top = _Parser(
        prog="masked-symnmf",
        description="Community detection for networks in which some pairs were never observed.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = top.add_subparsers(
        dest="command", required=True, metavar="{detect,benchmark,archive,prune}"
    )
    detect = commands.add_parser(
        "detect",
        help="find the communities of a network in a file",
        usage="%(prog)s EDGES [--surveyed NODES] [-o OUT.csv] [--html FILE] [options]",
        description=_DETECT,
        add_help=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    commands.add_parser("benchmark", help="run the benchmarking workflow in the current folder")
    archive = commands.add_parser(
        "archive",
        help="pack a finished benchmark with its config, your code and the versions",
        description="Pack a finished run, so that it can be opened and run again elsewhere. "
        "Run it in the working folder.",
        allow_abbrev=False,
    )
    archive.add_argument("config", metavar="CONFIG", help="as for benchmark, or the run's folder")
    archive.add_argument("-o", "--output", type=Path, metavar="FILE", help="(default: NAME.tar.gz)")
    archive.add_argument(
        "--add", type=Path, nargs="+", default=[], metavar="FILE", help="data that your code reads"
    )
    prune = commands.add_parser(
        "prune",
        help="delete the stored fits that no benchmark could use any more",
        description="Delete the stored fits that are damaged, or were made by other code or from "
        "other data than today's. Tables, labels and reports stay. Run it in the working folder.",
        allow_abbrev=False,
    )
    prune.add_argument(
        "results", type=Path, nargs="?", default="results", help="(default: results)"
    )
    prune.add_argument("-n", "--dry-run", action="store_true", help="only say what would go")
    for title, add_options in (
        ("what most people need", _usual),
        ("more on what was observed (blank and NA weights are always unknown)", _observed),
        ("waves: the same nodes at several times", _waves),
        ("what else is known of the nodes", _side),
        ("method", _method),
        ("more results", _results),
        ("tables and a figure for a paper", _paper),
        ("more results of judgments", _judgments),
        ("how to read EDGES, where the file does not show it", _edge_format),
        ("how to read the other files", _list_format),
    ):
        add_options(detect.add_argument_group(title).add_argument)
    detect.add_argument_group("help").add_argument("-h", "--help", action="help", help="show this")
    return top


def _usual(add: Callable[..., Any]) -> None:
    add(
        "edges",
        metavar="EDGES",
        type=Path,
        nargs="*",
        help="a table of edges, nominations or judgments, or a matrix (text, xlsx, Stata or "
        "Parquet); or GraphML, GEXF, GML, Pajek, UCINET DL, SIF, JSON, Matrix Market or .mat. It "
        "may be zipped. Judgments may come in several files, or in none beside --nodes. Waves "
        "may come in a file each",
    )
    add("--surveyed", type=Path, metavar="NODES", help="who answered; the other pairs are unknown")
    add(
        "--sources-surveyed",
        action=argparse.BooleanOptionalAction,
        help="the first column of EDGES is those surveyed (default: if its layout shows that)",
    )
    add("--unknown", dest="unknown_pairs", type=Path, metavar="PAIRS", help="pairs not observed")
    add("-k", type=_count, default="auto", metavar="N|auto", help="communities (default: auto)")
    add("-o", "--output", type=Path, metavar="OUT.csv", help="(default: standard output)")
    add("--html", type=Path, metavar="FILE", help="a page to see and search the communities")


def _observed(add: Callable[..., Any]) -> None:
    add(
        "--unlisted",
        choices=("absent", "unknown"),
        help="pairs that EDGES does not list (default: absent); a weight of 0 is a known non-edge",
    )
    add(
        "--missing-code",
        action="append",
        metavar="CODE",
        help="a value, such as 9 or -99, that means unknown; repeat for more; off for none",
    )
    add("--groups", type=Path, metavar="FILE", help="node,group; observed: pairs inside a group")
    add("--nodes", type=Path, metavar="NODES", help="further nodes, such as isolated ones")


def _waves(add: Callable[..., Any]) -> None:
    add("--wave", metavar="COLUMN|each|none", help="the column of waves; or each file is one")
    add("--wave-order", metavar="A,B,C", help="all the waves; or day-first or month-first")
    add(
        "--present",
        type=lambda text: text if text in PRESENCE else Path(text),
        metavar="named|all|FILE",
        help="who was there in a wave (default: those with an edge or an answer); FILE: node,wave",
    )
    add("--by-wave", type=Path, metavar="FILE", help="write each node's community in each wave")
    add("--moves", type=Path, metavar="FILE", help="write who changed community, and when")


def _side(add: Callable[..., Any]) -> None:
    add("--attributes", type=Path, metavar="FILE", help="a row for each node: numbers, categories")
    add("--known", type=Path, metavar="FILE", help="node,label: these nodes keep their labels")


def _method(add: Callable[..., Any]) -> None:
    add("--resolution", type=float, metavar="R", help="1 is modularity's scale; more is finer")
    add("--min-size", type=_whole(1, 2**31), metavar="N", help="the fewest nodes in a community")
    add(
        "--level", type=_whole(1, 99), metavar="N", help="answer with this level; 1 is the coarsest"
    )
    add("--seed", type=_whole(0, 2**32 - 1), default=0, metavar="S", help="(default: 0)")
    add(
        "--informative-mask",
        action="store_true",
        help="pairs inside a community were likelier to be observed: use that as evidence",
    )
    add("--solver", choices=SOLVERS, help="a masked SymNMF solver, not the recommended method")
    add("--jobs", type=_whole(1, 4096), default=-1, metavar="N", help="threads (default: all)")


def _results(add: Callable[..., Any]) -> None:
    add("--levels", type=Path, metavar="FILE", help="each node's community at every level")
    add("--stability", action="store_true", help="refit 30 times, to see who keeps their community")
    add("--memberships", type=Path, metavar="FILE", help="each node's share in each community")
    add(
        "--missing-edges", type=Path, metavar="FILE", help="the unknown pairs likeliest to be edges"
    )
    add("--next-pairs", type=Path, metavar="FILE", help="a sheet of the pairs to ask about next")
    add("--among", type=Path, metavar="PAIRS", help="the candidates for --next-pairs")
    add("--top", type=_whole(1, 10**6), default=100, metavar="N", help="rows a list (default: 100)")
    add("--graphml", type=Path, metavar="FILE", help="the network, for Gephi or Cytoscape")
    add("--labels", type=Path, metavar="FILE", help="node,label: score the result against these")


def _paper(add: Callable[..., Any]) -> None:
    add("--summary", type=Path, metavar="FILE", help="a row for each community")
    add("--mixing", type=Path, metavar="FILE", help="edges over observed pairs, between groups")
    add("--mixing-by", metavar="ATTRIBUTE|FILE", help="those groups (default: the communities)")
    add("--describe", type=Path, metavar="FILE", help="as --attributes, but they shape no fit")
    add("--plot", type=Path, metavar="FILE", help="a figure: .pdf, .svg or .png")
    add("--plot-kind", choices=("network", "matrix", "flows"), help="(default: network)")
    add(
        "--color-by",
        metavar="ATTRIBUTE|FILE",
        help="or confidence, stability, surveyed or share_observed (default: the communities)",
    )
    add("--plot-names", metavar="all|none|central|A,B", help="(default: all, up to 70 nodes)")


def _judgments(add: Callable[..., Any]) -> None:
    add("--judges", type=Path, metavar="FILE", help="how often each judge is right")
    add("--doubtful-answers", type=Path, metavar="FILE", help="the --top most contradicted")
    add("--same-probability", type=Path, metavar="FILE", help="of each pair of --pairs")
    add("--pairs", type=Path, metavar="PAIRS", help="(default: the judged ones)")


def _edge_format(add: Callable[..., Any]) -> None:
    add(
        "--repeats",
        choices=REPEATS,
        help="the weight of a pair that is listed twice, in either direction (default: max)",
    )
    add(
        "--columns",
        type=_listed,
        metavar="A,B",
        help="the columns of nodes, by title or by number from 1; or respondent and nominees",
    )
    add("--weight", metavar="COLUMN|none", help="the column or edge attribute of weights")
    add("--ties", metavar="WORDS", help="the answers that mean a tie, as in friend,kin")
    add("--weights-are", choices=WEIGHTS_ARE, help="distances, or signed (negative is no tie)")
    add("--mutual", action="store_true", default=None, help="only the ties that both ends named")
    add("--judge", metavar="COLUMN|none", help="in judgments, who gave each answer")
    add("--scale", type=_listed, metavar="A,B", help="the answers from different to same: 1,4")
    add("--votes", type=_listed, metavar="YES,NO", help="columns that count votes; or YES,TOTAL")
    add("--observed-if", metavar="COLUMN=VALUE", help="in a list of pairs, which count; or none")
    add("--name-by", metavar="ATTRIBUTE|id", help="what names the nodes of a graph file")
    add("--header", type=_yes_or_no, metavar="yes|no", help="whether the first row has titles")
    add("--layout", choices=LAYOUTS, metavar="NAME", help=", ".join(LAYOUTS))
    add("--delimiter", metavar="CHAR", help="one character, tab or space")
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--skip-rows", type=_whole(0, 10**9), default=0, metavar="N", help="lines above the table")
    add("--sheet", metavar="NAME", help="the sheet of xlsx, or the matrix of a .mat or DL file")
    add("--encoding", metavar="NAME", help="of any file that is not Unicode, such as cp1251")
    add("--comments", type=_yes_or_no, metavar="yes|no", help="whether # and %% start comments")


def _list_format(add: Callable[..., Any]) -> None:
    add(
        "--list-header",
        type=_yes_or_no,
        metavar="yes|no",
        help="whether a first row in doubt has titles",
    )
    add("--id-column", metavar="COLUMN", help="the column of nodes, where several could be")
    add("--surveyed-if", metavar="COLUMN=VALUE", help="in a list of people, who answered; or none")
    add("--group-column", metavar="COLUMN", help="the column or node attribute for --groups")
    add("--known-column", metavar="COLUMN", help="the column or node attribute for --known")
    add(
        "--attribute-columns",
        type=_listed,
        metavar="A,B",
        help="the columns or node attributes for --attributes (default: all)",
    )
    add("--label-column", metavar="COLUMN", help="the column or node attribute for --labels")


def _count(text: str) -> int | str:
    """The range is checked later, when the number of nodes is known."""
    try:
        return text if text == "auto" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be auto, or a whole number from 1 to the number of nodes, got {text!r}"
        ) from None


def _whole(least: int, most: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(
                f"must be a whole number from {least} to {most}, got {text!r}"
            )
        return int(text)

    return convert


def _listed(text: str) -> list[str]:
    return text.split(",")


def _yes_or_no(text: str) -> bool:
    if text not in ("yes", "no"):
        raise argparse.ArgumentTypeError(f"must be yes or no, got {text!r}")
    return text == "yes"
