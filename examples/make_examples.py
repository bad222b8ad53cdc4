"""Writes the example files beside it: a generated survey of a network with planted communities."""

from pathlib import Path

import numpy as np

SIZES = {"north": 24, "east": 20, "south": 16}
INSIDE, BETWEEN, ANSWERED = 0.35, 0.03, 0.65


def example_files() -> dict[str, str]:
    generator = np.random.default_rng(4)
    teams = generator.permutation(np.repeat(list(SIZES), list(SIZES.values())))
    ids = [f"P{number + 1:02}" for number in range(len(teams))]
    answered = generator.random(len(ids)) < ANSWERED
    chance = np.where(teams[:, None] == teams, INSIDE, BETWEEN)
    seen = (generator.random(chance.shape) < chance) & (answered[:, None] | answered)
    tables = {
        "edges.csv": [
            "source,target",
            *(f"{ids[i]},{ids[j]}" for i, j in np.argwhere(np.triu(seen, 1))),
        ],
        "surveyed.csv": ["node", *(ids[i] for i in np.flatnonzero(answered))],
        "labels.csv": ["node,team", *map(",".join, zip(ids, teams, strict=True))],
    }
    return {name: "\n".join(lines) + "\n" for name, lines in tables.items()}


if __name__ == "__main__":
    for name, text in example_files().items():
        Path(__file__).with_name(name).write_text(text)
