"""What a reader must know before quoting a run."""

from collections.abc import Iterator

from masked_symnmf.benchmark.report.document import listed
from masked_symnmf.benchmark.report.naming import NEXT_PAIRS, ON_JUDGMENTS, ON_WAVES, RECOMMENDED
from masked_symnmf.benchmark.report.study import Study, groups, where


def caveats(study: Study) -> Iterator[str]:
    yield from (f"Under select, {notice}." for notice in study.manifest.get("notices", []))
    runs = where(study.runs, status="ok")
    ours = where(runs, method=[RECOMMENDED, ON_JUDGMENTS, NEXT_PAIRS, ON_WAVES])
    if len(seen := ours[~ours.dataset.isin(study.own_networks)]):
        yield (
            f"The defaults of {listed(seen.title.unique().tolist())} were chosen with the labels "
            "of the built-in networks in view, so expect a smaller lead on others."
        )
    capped = [
        f"{count:,} of {len(fits):,} fits of {title}"
        for title, fits in groups(runs, "title")
        if (count := (fits.stop_reason == "max_iter").sum())
    ]
    if capped:
        yield (
            f"Stopped at the cap on iterations, and scored as they stood: {listed(capped)}. Their "
            "seconds are not the time to converge."
        )
    told = runs[runs["count"] == "known"].drop_duplicates("dataset")
    fewer = [
        f"{network} ({about['count']} of {about['classes']})"
        for name, network in zip(told.dataset, told.network, strict=True)
        if (about := study.manifest["datasets"].get(name, {})).get("count", 0)
        and about["count"] != about["classes"]
    ]
    if fewer:
        yield (
            "The count given leaves out classes under a tenth of the mean size, which are still "
            f"scored: {listed(fewer)}."
        )
    if networks := runs.network[runs.on_all_nodes].unique().tolist():
        yield (
            f"On {listed(networks)} some method had attributes, and so can place a node with no "
            "observed edge. There every AMI is on all nodes: the column ami_all of runs.csv. Other "
            "scores put such nodes in one extra group."
        )
    if runs.side.str.contains("labels known").any():
        yield "A method with some labels known is scored on the other nodes, and the rest on all."
