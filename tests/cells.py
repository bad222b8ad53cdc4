"""Cells, and their fits and scores in this process."""

from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.fitting.answer import arrays_of
from masked_symnmf.benchmark.fitting.run import run_cell
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.packing import unpack
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.config import parse_config
from masked_symnmf.benchmark.planning.grid import expand
from masked_symnmf.benchmark.scores import Judged, evaluate


def load(name, mirror=None):
    source = datasets.built_in()[name]
    return source.read(*(mirror / file.path for file in source.files))


def cell(**changes):
    experiment = {"name": "e", "dataset": "karate", "method": "hals", "rate": 0.4} | changes
    [(_, only)] = expand(parse_config({"name": "c", "experiments": [experiment]}))
    return only


def row_of(cell, dataset):
    """The cell's columns of results, and its `curve`."""
    task = Task(cell, dataset)
    fit = run_cell(catalog.find(cell.method), task, Stopwatch(), Stopwatch())
    arrays = {name: unpack(text) for name, text in fit["arrays"].items()}
    scores = evaluate(Judged(cell, dataset, arrays))
    return task.describe() | fit["columns"] | scores | {"curve": fit["curve"]}


def scores_of(answer, task):
    return evaluate(Judged(task.cell, task.dataset, arrays_of(answer, task)))
