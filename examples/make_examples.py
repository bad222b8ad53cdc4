"""Writes the example files beside it: a survey, judgments and a panel, all generated."""

from pathlib import Path

import numpy as np
import pandas as pd

SIZES = {"north": 24, "east": 20, "south": 16}
INSIDE, BETWEEN, ANSWERED = 0.35, 0.03, 0.65
TREES = {"oak": 16, "ash": 12, "elm": 10, "lime": 6, "birch": 3, "yew": 1}
WRONG, ASKED = {"J1": 0.03, "J2": 0.05, "J3": 0.08, "J4": 0.1, "J5": 0.5}, 600


def example_tables() -> dict[str, pd.DataFrame]:
    generator = np.random.default_rng(4)
    teams = generator.permutation(np.repeat(list(SIZES), list(SIZES.values())))
    ids = np.array([f"P{number + 1:02}" for number in range(len(teams))])
    answered = generator.random(len(ids)) < ANSWERED
    chance = np.where(teams[:, None] == teams, INSIDE, BETWEEN)
    seen = (generator.random(chance.shape) < chance) & (answered[:, None] | answered)
    ties = np.triu(seen, 1)
    friends = ["; ".join(ids[row]) for row in (ties | ties.T)[answered]]
    return {
        "survey.xlsx": pd.DataFrame({"name": ids[answered], "friends": friends}),
        "edges.csv": pd.DataFrame(ids[np.argwhere(ties)], columns=["source", "target"]),
        "surveyed.csv": pd.DataFrame({"node": ids[answered]}),
        "labels.csv": pd.DataFrame({"node": ids, "team": teams}),
    }


def judgment_tables() -> dict[str, pd.DataFrame]:
    generator = np.random.default_rng(1)
    kinds = generator.permutation(np.repeat(list(TREES), list(TREES.values())))
    ids = np.array([f"leaf{number + 1:02}" for number in range(len(kinds))])
    pairs = generator.permutation(np.column_stack(np.triu_indices(len(ids), 1)))[:ASKED]
    judges = generator.choice(list(WRONG), len(pairs))
    is_wrong = generator.random(len(pairs)) < [WRONG[judge] for judge in judges]
    says = np.where((kinds[pairs[:, 0]] == kinds[pairs[:, 1]]) ^ is_wrong, "same", "different")
    answers = pd.DataFrame(ids[pairs], columns=["left", "right"]).assign(judge=judges, answer=says)
    return {"judgments.csv": answers, "leaves.csv": pd.DataFrame({"item": ids, "tree": kinds})}


def wave_tables() -> dict[str, pd.DataFrame]:
    """In the third term six pupils change clubs, and in the fourth the largest club splits."""
    generator, rows = np.random.default_rng(0), []
    clubs, ids = np.repeat([0, 1, 2], [28, 18, 14]), np.array([f"S{at + 1:02}" for at in range(60)])
    for term in range(1, 6):
        if term == 3:
            clubs[[0, 1, 28, 29, 30, 46]] = [1, 2, 2, 2, 2, 1]
        if term == 4:
            clubs[2:14] = 3
        present = generator.random(len(ids)) < 0.85
        chance = np.where(clubs[:, None] == clubs, 7 / np.bincount(clubs)[clubs], 0.015)
        ties = np.triu(generator.random(chance.shape) < chance * np.outer(present, present), 1)
        rows += [(*pair, term) for pair in ids[np.argwhere(ties)]]
    return {"terms.csv": pd.DataFrame(rows, columns=["source", "target", "term"])}


if __name__ == "__main__":
    for name, table in (example_tables() | judgment_tables() | wave_tables()).items():
        write = table.to_excel if name.endswith(".xlsx") else table.to_csv
        write(Path(__file__).with_name(name), index=False)
