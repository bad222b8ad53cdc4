"""`masked-symnmf detect`: from a user's files to communities."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from masked_symnmf.cli import inputs, outputs, questions, tables
from masked_symnmf.cli.graphml import graphml
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.communities.results.partition import Partition
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.waves import moves
from masked_symnmf.communities.solve import solve
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.errors import InputError
from masked_symnmf.network.network import Network
from masked_symnmf.network.rows import with_own_labels
from masked_symnmf.network.wording import counted

_OF_JUDGMENTS = ("judges", "doubtful_answers", "same_probability")
_TARGETS = (
    *("output", "levels", "memberships", "missing_edges", "next_pairs", "graphml", "html"),
    *("summary", "mixing", "plot", "by_wave", "moves"),
)
_NEEDS = {"among": "next_pairs", "pairs": "same_probability", "mixing_by": "mixing"}
_NEEDS |= dict.fromkeys(("plot_kind", "color_by", "plot_names"), "plot")
_NOT_FOR_SOLVERS = (
    *("informative_mask", "resolution", "min_size", "level", "levels", "attributes", "known"),
    *_OF_JUDGMENTS,
)
_STABILITY_HINT = "--stability shows how much of this would survive a small change in the data"
_STABLE, _SURE, _LISTED = 0.95, 0.9, 12


class Summary:
    """Lines for standard error, kept for the page as well."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def say(self, line: str) -> None:
        self.lines.append(line)
        print(line, file=sys.stderr, flush=True)

    def add_notes(self, notes: list[str]) -> None:
        for note in sorted(notes, key=lambda note: note.startswith("warning")):
            self.say(note if note.startswith("warning") else f"  {note}")

    def without_folders(self, paths: list[Path]) -> list[str]:
        """The lines for a page, which is passed on: folders would say too much of its author."""
        lines = self.lines
        for path in sorted(paths, key=lambda path: -len(str(path))):
            lines = [line.replace(str(path), path.name) for line in lines]
        return lines

    @contextmanager
    def saying_warnings(self) -> Iterator[None]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            warnings.simplefilter("ignore", DeprecationWarning)
            yield
        for message in dict.fromkeys(str(warning.message) for warning in caught):
            self.say(f"warning: {message}")


def detect(options: Namespace) -> None:
    given = {name: value for name, value in vars(options).items() if value is not None}
    targets = {_flag(name): given[name] for name in _TARGETS + _OF_JUDGMENTS if name in given}
    outputs.check_targets(targets, inputs.paths(options))
    questions.protect_sheets(targets)
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise InputError(f"{_flag(name)} has no effect without {_flag(needed)}")
    for name in _NOT_FOR_SOLVERS if options.solver else ():
        if given.get(name, False) is not False:
            raise InputError(f"{_flag(name)} is for the recommended method: leave out --solver")

    summary = Summary()
    named = inputs.network(options)
    summary.say(named.matrix.in_words())
    summary.add_notes(named.notes)
    for name in _OF_JUDGMENTS if named.answers is None else ():
        if name in given:
            raise InputError(f"{_flag(name)} needs judgments, not ties: see --layout judgments")
    _check_waves(named, options)
    n, pairs = named.n, inputs.pairs(options, named)
    if options.k != "auto" and not 1 <= options.k <= n:
        raise InputError(
            f"-k must be auto, or from 1 to {n} (the number of nodes), got {options.k}"
        )
    outputs.check_names(named.names, targets)
    truth, notes = inputs.truth(options, named) if options.labels else (None, [])
    summary.add_notes(notes)
    description = inputs.description(options, named, summary.add_notes)
    by = inputs.groups(options, "mixing_by", named, description, summary.add_notes)
    if options.plot:
        from masked_symnmf.cli.figure import Sketch

        sketch = Sketch(options, named, description, summary.add_notes)

    with summary.saying_warnings():
        solution = _solve(named, options)
        if options.level or options.levels:
            solution = _pick_level(solution, options.level, summary)
        if options.attributes:
            summary.say(_worth_of_attributes(solution.attribute_weight))
        _describe_result(solution.labels, options, summary)
        if solution.labels.max() > 0 and named.matrix.adjacency.nnz:
            if test := solution.significance:
                is_doubted = isinstance(solution, Partition) and solution.found.doubt
                verdict = "more" if test.is_real and not is_doubted else "not clearly more"
                summary.say(f"{verdict} than chance: {test}")
            summary.say(_how_stable(solution) if options.stability else _STABILITY_HINT)
        if named.waves and not options.level:
            summary.say(_who_moved(solution))
        if isinstance(solution, Grouping):
            summary.say(questions.in_doubt(solution))
        if truth is not None:
            _score(truth.codes, solution.labels, summary)
        writers = list(tables.of_nodes(solution, options))
        writers += tables.of_pairs(solution, options, pairs, summary.say)
        writers += tables.of_waves(solution, options)
        writers += tables.of_groups(solution, options, description, by)
        if options.plot:
            writers.append((options.plot, sketch.drawn(solution)))
    if options.graphml:
        from masked_symnmf.view.graph import node_data

        data = node_data(solution, description, options.stability)
        writers.append((options.graphml, graphml(named, data)))
    if options.html:
        from masked_symnmf.view.page import page

        print("drawing the page...", file=sys.stderr, flush=True)
        lines = summary.without_folders([*inputs.paths(options), *targets.values()])
        html = page(inputs.title(options), solution, truth, description, lines)
        writers.append((options.html, lambda file: file.write(html)))
    outputs.write_all(writers)
    if targets:
        summary.say(f"wrote {', '.join(map(str, targets.values()))}")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _check_waves(network: Network, options: Namespace) -> None:
    if network.waves and options.solver:
        raise InputError("waves are for the recommended method: leave out --solver")
    asked = {"--by-wave": options.by_wave, "--moves": options.moves}
    asked["--plot-kind flows"] = options.plot_kind == "flows"
    for flag in filter(asked.get, asked):
        if not network.waves:
            raise InputError(f"{flag} needs a network with waves: see --wave")
        if options.level:
            raise InputError(f"{flag} is of the best level only: leave out --level")


def _solve(network: Network, options: Namespace) -> Solution:
    if options.solver:
        from masked_symnmf.cli import solver

        limit = solver.MAX_NODES_FOR_MISSING_EDGES
        if options.missing_edges and network.n > limit:
            raise InputError(f"past {limit:,} nodes, --missing-edges does not work with --solver")
    print("finding communities...", file=sys.stderr, flush=True)
    if options.solver and options.k != "auto":
        return solver.factored(network, options.k, options.solver, options.seed, options.jobs)
    request = Request.checked(
        network.n,
        options.k,
        resolution=options.resolution,
        min_size=options.min_size or 1,
        informative_mask=options.informative_mask,
        random_state=options.seed,
        n_jobs=options.jobs,
        verbose=True,
    )
    solution = solve(network, request)
    if not options.solver:
        return solution
    count = max(int(solution.labels.max()) + 1, 1)
    factored = solver.factored(network, count, options.solver, options.seed, options.jobs)
    factored.evidence = solution.evidence
    return factored


def _pick_level(solution: Solution, level: int | None, summary: Summary) -> Solution:
    counts = [labels.max() + 1 for labels in solution.levels]
    listed = ", ".join(f"{count:,}" for count in counts)
    if level and level > len(counts):
        raise InputError(
            f"--level must be from 1 to {len(counts)} for this network, got {level}. "
            f"Its levels have {listed} communities"
        )
    best = solution.level + 1
    summary.say(f"communities at each level: {listed}; the best single answer is level {best}")
    return solution.at_level(level - 1) if level else solution


def _worth_of_attributes(weight: float | None) -> str:
    if not weight:
        return "the attributes do not follow the observed edges, and got no weight"
    return f"a node's attributes count as much as {weight:.2g} edges"


def _describe_result(labels: np.ndarray, options: Namespace, summary: Summary) -> None:
    sizes = np.unique(labels[labels >= 0], return_counts=True)[1]
    line = f"found {len(sizes):,} {'community' if len(sizes) == 1 else 'communities'}"
    if len(sizes) > 1:
        smallest = f"{sizes.min():,} to " if sizes.min() < sizes.max() else ""
        line += f" of {smallest}{counted(sizes.max(), 'node')}"
    if options.k != "auto" and options.k > len(sizes) and not (options.level or options.min_size):
        line += f" ({options.k - len(sizes):,} of the {options.k:,} asked for stayed empty)"
    if unassigned := np.count_nonzero(labels < 0):
        line += f"; {counted(unassigned, 'node')} unassigned for lack of evidence"
        line += " or of size" if options.min_size else ""
    summary.say(line)


def _how_stable(solution: Solution) -> str:
    print("refitting...", file=sys.stderr, flush=True)
    (of_nodes, of_communities, counts), placed = solution.stability, solution.labels >= 0
    dropped = "edges" if solution.network.answers is None else "answers"
    fewest = f"{counts.min():,} to " if counts.min() < counts.max() else "always "
    listed = ", ".join(f"{overlap:.2f}" for overlap in of_communities[:_LISTED])
    return (
        f"in {len(counts)} refits, each without {TUNING.dropped:.0%} of the {dropped}: "
        f"{fewest}{counts.max():,} communities; mean stability "
        f"{of_nodes[placed].mean():.2f}; {np.sum(of_nodes >= _STABLE):,} of {placed.sum():,} nodes "
        f"at {_STABLE} or more\n  stability of communities 0, 1, ...: {listed}"
        + (", ... (--summary has all)" if len(of_communities) > _LISTED else "")
    )


def _who_moved(solution: Solution) -> str:
    table = moves(solution)
    return (
        f"{counted(len(table), 'move')} by {counted(table['node'].nunique(), 'node')}, "
        f"{np.sum(table['confidence'] >= _SURE):,} with a confidence of {_SURE} or more; a node's "
        "community is the one that it was in most"
    )


def _score(truth: np.ndarray, labels: np.ndarray, summary: Summary) -> None:
    from masked_symnmf.benchmark.scores.agreement import agreement

    labelled = truth >= 0
    scores = agreement(truth[labelled], with_own_labels(labels, len(labels))[labelled])
    line = (
        f"AMI {scores['ami']:.3f}, ARI {scores['ari']:.3f}, NMI {scores['nmi']:.3f} against labels "
        f"that cover {labelled.sum():,} of {len(truth):,} nodes ({labelled.mean():.0%})"
    )
    if unassigned := np.count_nonzero(labels[labelled] < 0):
        line += f", with the {unassigned:,} unassigned each counted alone"
    summary.say(line)
