"""Methods that are any command: it gets the network in files, and writes labels to one."""

import csv
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.judgments import answer_columns
from masked_symnmf.benchmark.method import IN_FILES, Method, Skipped, ending, fields_of
from masked_symnmf.benchmark.usage import MAXRSS_BYTES, MB
from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import Mask, observed_partners
from masked_symnmf.network.waves import Waves

MAX_UNKNOWN_PAIRS = 10_000_000
SKIPPED_STATUS = 77  # as in Automake and Meson


def fit(method: Method, task: Task, watch: Stopwatch) -> Outcome:
    n = task.mask.n
    with tempfile.TemporaryDirectory() as scratch:
        edges, unknown, out = (Path(scratch, f) for f in ("edges.csv", "unknown.csv", "labels.txt"))
        _write_edges(edges, task.X)
        if "unknown" in fields_of(method.target):
            _write_unknown(unknown, task.mask)
        files = {"edges": edges, "unknown": unknown, "out": out}
        for name in set(IN_FILES).intersection(method.parameters) - task.cell.params.keys():
            files[name] = Path(scratch, f"{name}.csv")
            _write_requested(files[name], name, task)
        fields = files | {"nodes": n, "count": task.count, "seed": task.random_state}
        params = {name: _as_word(value) for name, value in task.cell.params.items()}
        # Split before filling in, so that no value can become a second word.
        words = [word.format(**fields, **params) for word in shlex.split(method.target)]
        _run(words, Path(scratch, "errors.txt"), watch)
        if "among" in task.on_request:
            return Outcome(_read_labels(out, int(task.count), "questions"))
        if "waves" in files:
            shape = task.on_request["waves"].present.shape
            return Outcome(_read_labels(out, shape[0] * n, "nodes in each wave").reshape(shape))
        return Outcome(_read_labels(out, n, "nodes"))


def _as_word(value: object) -> object:
    """`true`, `false` and `null` as the config has them."""
    return json.dumps(value) if isinstance(value, bool | None) else value


def _write_edges(path: Path, X: sparse.csr_array) -> None:
    upper = sparse.triu(X, 1, format="coo")
    rows = zip(upper.row.tolist(), upper.col.tolist(), upper.data.tolist(), strict=True)
    with path.open("w") as file:
        file.write("source,target,weight\n")
        file.writelines(f"{i},{j},{weight!r}\n" for i, j, weight in rows)


def _write_requested(path: Path, name: str, task: Task) -> None:
    if (data := task.on_request.get(name)) is None:
        raise task.lacks(name)
    columns = {"answers": answer_columns, "among": _pair_columns, "waves": _wave_columns}[name](
        data
    )
    with path.open("w", newline="") as file:
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        csv.writer(file, lineterminator="\n").writerows([list(columns), *rows])


def _pair_columns(pairs: Any) -> dict[str, np.ndarray]:
    return {"source": pairs[:, 0], "target": pairs[:, 1]}


def _wave_columns(waves: Waves) -> dict[str, np.ndarray]:
    """The edges, and then a loop of weight 0 for each node that was present."""
    edges = sparse.vstack([sparse.triu(wave.adjacency, 1) for wave in waves.matrices], "coo")
    wave, source = np.divmod(edges.row, edges.shape[1])
    when, who = np.nonzero(waves.present)
    return {
        "source": np.r_[source, who],
        "target": np.r_[edges.col, who],
        "weight": np.r_[edges.data, np.zeros(len(who))],
        "wave": np.r_[wave, when],
    }


def _write_unknown(path: Path, mask: Mask) -> None:
    nodes = np.arange(mask.n)
    unknown = mask.n - 1 - observed_partners(mask)
    if (total := int(unknown.sum()) // 2) > MAX_UNKNOWN_PAIRS:
        raise InputError(
            f"{{unknown}} would list {total:,} pairs, and the limit is {MAX_UNKNOWN_PAIRS:,}"
        )
    nodes = nodes[unknown > 0]
    with path.open("w") as file:
        file.write("source,target\n")
        for place, i in enumerate(nodes.tolist()):
            later = nodes[place + 1 :]
            hidden = later[~mask.observes(np.column_stack([np.full(len(later), i), later]))]
            file.writelines(f"{i},{j}\n" for j in hidden.tolist())


def _run(words: list[str], errors: Path, watch: Stopwatch) -> None:
    # To a file: a pipe would keep us waiting for any process that the command leaves running.
    try:
        with errors.open("wb") as stream, watch.running():
            process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stderr=stream)
            _, ended, used = os.wait4(process.pid, 0)
    except OSError as error:
        raise InputError(f"cannot run {words[0]}: {error.strerror}") from None
    status = process.returncode = os.waitstatus_to_exitcode(ended)
    watch.note_memory(used.ru_maxrss * MAXRSS_BYTES / MB)
    said = errors.read_text(errors="replace")
    print(said, end="", file=sys.stderr)
    last = " ".join(said.strip().splitlines()[-2:])[-400:]
    if status == SKIPPED_STATUS:
        raise Skipped(last or f"{words[0]} declined to run")
    if status:
        raise InputError(f"{words[0]} {ending(status)}: {last}".removesuffix(": "))


def _read_labels(path: Path, n: int, things: str) -> np.ndarray:
    if not path.is_file():
        raise InputError("the command wrote no labels to {out}")
    lines = path.read_text("utf-8-sig", errors="replace").rstrip().splitlines()
    if len(lines) != n:
        raise InputError(
            f"{{out}} must have a line for each of the {n} {things}, and has {len(lines)}"
        )
    return np.array([_label(line, number) for number, line in enumerate(lines, start=1)])


def _label(line: str, number: int) -> int:
    try:
        value = float(line)  # R writes 1e+05, and NumPy 1.000e+00
    except ValueError:
        value = np.nan
    if not (value.is_integer() and abs(value) < 2**53):
        raise InputError(f"line {number} of {{out}} must be an integer label, got {line[:40]!r}")
    return int(value)
