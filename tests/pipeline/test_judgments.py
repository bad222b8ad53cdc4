"""A user's own answers and strategy, as the manual prints them, from the files to the report."""

import re

import pandas as pd
import yaml
from pipeline.project import ROOT, command

from masked_symnmf import load_results
from masked_symnmf.benchmark.datasets.simulated import oracle


def printed(page, language, word):
    blocks = re.findall(
        rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S
    )
    return next(block for block in blocks if word in block)


def test_own_answers_are_grouped_calibrated_and_replayed(tmp_path):
    dataset = oracle(30, 3, 0.05)
    names = pd.Series([f"photo {name}" for name in dataset.names])
    first, second = names.to_numpy()[dataset.answers.pairs.T]
    answers = pd.DataFrame({"a": first, "b": second, "worker": "ann"})
    answers["answer"] = ["yes" if same else "no" for same in dataset.answers.same]
    answers.to_csv(tmp_path / "answers.csv", index=False)
    classes = pd.DataFrame({"item": names, "class": dataset.labels})
    classes.to_csv(tmp_path / "classes.csv", index=False)
    (tmp_path / "my_methods.py").write_text(printed("extending.md", "python", "among"))
    config = yaml.safe_load(printed("configuration.md", "yaml", "layout: judgments"))
    (asking,) = yaml.safe_load(printed("extending.md", "yaml", "asking"))["experiments"]
    config["experiments"][0] |= {"method": ["find-judgments", "components"], "holdout": [0, 0.3]}
    asking |= {"dataset": "mine", "questions": 200, "rounds": 2, "method": asking["method"][1:]}
    config["experiments"].append(asking)
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(config))

    done = command(tmp_path, "benchmark", "mine.yaml")
    assert done.returncode == 0, done.stdout
    results = load_results(tmp_path / "results/mine")
    runs, curves = results.runs, results.curves
    assert list(runs.status) == ["ok"] * 6
    assert list(runs.columns[-5:-2]) == ["pair_precision", "pair_recall", "pair_f1"]
    assert list(runs.query("method == 'find-judgments'").pair_f1) == [1, 1]
    assert list(curves.questions.dropna()) == [100, 200] * 2
    assert list(curves.query("questions == 200").ami) == list(runs.query("design == 'asking'").ami)
    assert 100 < curves.pairs.sum() < 160  # three tenths of 435
    for figure in ("judgments", "calibration", "questions"):
        assert f"figures/{figure}.pdf" in (results.path / "report.html").read_text("utf-8")
