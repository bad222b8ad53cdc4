"""On each row a node and those that it names: nominations, lists of neighbours, and SIF."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.io.cells import is_missing, split_list
from masked_symnmf.io.layouts.pairs import read_waves
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.reading import Condition, Reading
from masked_symnmf.io.table import Body, Row
from masked_symnmf.io.weights import weights_of_cells
from masked_symnmf.network.wording import counted, examples

_DESCRIPTIONS = {"nominations": "nominations", "neighbours": "lists of neighbours", "sif": "SIF"}


def answers_of(reading: Reading) -> list[tuple[str, list[str]]]:
    """Each row's node, and the names or codes that follow it."""
    body, passes = reading.body, reading.body.table.passes
    if "answers" not in passes:
        rows = list(body.rows())
        people = {row.cell(reading.columns[0]) for row in rows}
        passes["answers"] = [_answer(row, reading, people) for row in rows]
    return passes["answers"]


def _answer(row: Row, reading: Reading, people: set[str]) -> tuple[str, list[str]]:
    body, (who, *named) = reading.body, reading.columns
    if reading.layout == "sif" and (row.width == 2 or not row.cells[0]):
        problem = f"SIF needs a node, a kind of tie and a node; found {examples(row.cells)}"
        raise body.table.error(row.line, problem)
    if reading.layout != "nominations":
        neighbours = row.cells[2:] if reading.layout == "sif" else row.cells[1:]
        first, *rest = filter(None, [row.cells[0], *neighbours])
        if reading.weight and len(rest) % 2:
            raise body.table.error(row.line, "a neighbour has no weight after it")
        return first, rest[::2] if reading.weight else rest
    body.check_width(row, 0, max(body.width, max(named) + 1))
    if not row.cell(who):
        raise body.table.error(row.line, f"no respondent in column {body.names_of(who)}")
    names = []
    for cell in filter(None, map(row.cell, named)):
        is_one = cell in people or is_missing(cell)
        names += [cell] if is_one or reading.marks is None else split_list(cell, reading.marks)
    return row.cell(who), names


def parse(reading: Reading) -> Listing:
    body, origin, answers = reading.body, reading.body.origin, answers_of(reading)
    codes, position, ends = reading.nobody | reading.no_answer, dict[str, int](), []
    for name, named in answers:
        start = position.setdefault(name, len(position))
        for to in named:
            ends.append((start, -1 if to in codes else position.setdefault(to, len(position))))
    pairs = np.array(ends, dtype=np.int32).reshape(-1, 2)
    listing = Listing(_DESCRIPTIONS[reading.layout], list(position), pairs)
    if reading.weight:
        cells = [cell for row in body.rows() for cell in list(filter(None, row.cells))[2::2]]
        listing.weights = weights_of_cells(cells, body.place_of, origin)
    waves = np.zeros(len(answers), int)
    if body.wave is not None:
        codes_of_rows, texts = pd.factorize(pd.Series([row.cell(body.wave) for row in body.rows()]))
        waves = read_waves(listing, body, texts.tolist(), codes_of_rows)
        listing.wave = waves.repeat([len(named) for _, named in answers])
    listing.keep_pairs(pairs[:, 1] >= 0)
    body.table.check_comments(listing.names)
    if reading.nobody:
        origin.say(f"took {examples(sorted(reading.nobody))} to mean nobody")

    with_rows = list(dict.fromkeys(name for name, _ in answers))
    rowless = len(position) - len(with_rows)
    if reading.layout == "nominations":
        rows = list(body.rows()) if reading.condition else answers
        spoke = [not named or not reading.no_answer >= {*named} for _, named in answers]
        has_answer = np.logical_and(spoke, took_part(body, rows, reading.condition))
        respondents = [name for name, _ in compress(answers, has_answer)]
        listing.set_respondents(respondents, waves[has_answer].tolist())
        if quiet := sorted(set(respondents).difference(listing.sources())):
            origin.say(f"{counted(len(quiet), 'respondent')} named nobody: {examples(quiet)}")
    elif origin.options.sources_surveyed:
        listing.respondents = with_rows
    elif reading.layout == "sif":
        kinds = dict.fromkeys(filter(None, (row.cell(1) for row in body.rows())))
        origin.say(f"every kind of tie counts: {examples(kinds, 5)}")
    elif rowless > 1 and origin.options.sources_surveyed is origin.options.surveyed is None:
        origin.doubt(
            f"{counted(rowless, 'node')} have no line of their own, and count as observed. If "
            f"they were not surveyed, pass {origin.option('sources_surveyed', True)}"
        )
    return listing


def took_part(body: Body, rows: Sequence[Any], condition: Condition | None) -> list[bool]:
    """For each row of a table of people."""
    if condition is None:
        return [True] * len(rows)
    origin, (at, accepted) = body.origin, condition
    said_yes = [row.cell(at).casefold() in accepted for row in rows]
    yes = dict.fromkeys(row.cell(at) for row in compress(rows, said_yes))
    no = examples(dict.fromkeys(row.cell(at) for row in rows if row.cell(at) not in yes), 6)
    if not yes:
        raise origin.error(f"nobody answered, by column {body.names_of(at)}: it has {no}")
    origin.say(
        f"by column {body.names_of(at)} of {origin.name}, {counted(sum(said_yes), 'node')} "
        f"answered ({examples(yes)}) and {said_yes.count(False):,} did not ({no or 'none'})"
    )
    return said_yes
