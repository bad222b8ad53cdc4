"""Writes the example files beside it: a generated survey of a network with planted communities."""

from pathlib import Path

import numpy as np
import pandas as pd

SIZES = {"north": 24, "east": 20, "south": 16}
INSIDE, BETWEEN, ANSWERED = 0.35, 0.03, 0.65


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


if __name__ == "__main__":
    for name, table in example_tables().items():
        write = table.to_excel if name.endswith(".xlsx") else table.to_csv
        write(Path(__file__).with_name(name), index=False)
