"""The tables of docs/results.md on attributes and known members, from `make run CONFIG=side`."""

import pandas as pd
from cases import load
from pages import DOCS, markdown, replace_block

from masked_symnmf import load_results
from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.scores._judged import Judged
from masked_symnmf.benchmark.scores.agreement import score

SHARE = 0.1
WITH_ATTRIBUTES = {
    ("find-communities", ""): "edges alone",
    ("find-communities", "given"): "with attributes",
    ("find-communities", "shuffled"): "shuffled",
    ("smoothing", "given"): "smoothing and k-means",
    ("gsymnmf", ""): "GSymNMF on edges",
    ("gsymnmf", "given"): "on attributes",
}


def publish(name: str, table: pd.DataFrame) -> None:
    table.loc["mean"] = table.mean()
    lines = [[str(title), *(f"{value:.3f}" for value in row)] for title, row in table.iterrows()]
    print(text := markdown(["", *table.columns], lines))
    replace_block(DOCS / "results.md", name, text)


def main() -> None:
    results = load_results(DOCS.parent / "results" / "side")
    runs = results.runs[results.runs.experiment == "attributes"].fillna({"attributes": ""})
    runs["case"] = runs.dataset + runs.rate.map(lambda rate: ", hidden" if rate else "")
    table = runs.pivot_table("ami_all", "case", ["method", "attributes"], sort=False)
    titles = list(WITH_ATTRIBUTES.values())
    publish("attributes", table[list(WITH_ATTRIBUTES)].set_axis(titles, axis=1))

    runs = results.runs[results.runs.experiment == "known-members"].copy()
    is_unaided, told = runs.known_labels.isna(), {"known_labels": SHARE}
    for name, of_dataset in runs[is_unaided].groupby("dataset"):
        dataset = load(name)
        for at, run in of_dataset.iterrows():  # scored again, without the nodes that others knew
            cell = Cell(name, "given", run.rate, 0, run.seed, "", "", "auto", 0, params=dict(told))
            judged = Judged(cell, dataset, {"labels": results.labels(run.cell)})
            runs.loc[at, "ami"] = score(judged)["ami"]
    runs["family"] = runs.dataset.map(lambda name: datasets.built_in()[name].family)
    runs["count"] = runs["count"].map({"auto": "count chosen", "known": "count given"})
    runs["title"] = runs["count"] + is_unaided.map({True: ": unaided", False: ": with known"})
    ours, theirs = (runs[runs.method == name] for name in ("find-communities", "label-spreading"))
    table = ours.pivot_table("ami", "family", "title")
    table["label spreading"] = theirs.pivot_table("ami", "family", "reach").max(axis=1)
    publish("known_members", table)


if __name__ == "__main__":
    main()
