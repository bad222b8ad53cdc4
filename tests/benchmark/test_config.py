import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pipeline.project import ROOT

from masked_symnmf.benchmark.columns import CURVE_COLUMNS, LAST_COLUMNS, RUN_COLUMNS
from masked_symnmf.benchmark.planning.config import (
    Command,
    Config,
    Experiment,
    OwnNetwork,
    config_name,
    parse_config,
)
from masked_symnmf.benchmark.planning.cost import Needs
from masked_symnmf.benchmark.planning.grid import expand
from masked_symnmf.benchmark.planning.plan import Plan
from masked_symnmf.benchmark.planning.repeated_keys import refuse_repeated_keys
from masked_symnmf.benchmark.planning.slips import slips
from masked_symnmf.errors import InputError


def config(top=None, **changes):
    experiment = {"name": "e", "dataset": "karate", "method": "hals"} | changes
    return parse_config({"name": "c", "experiments": [experiment], **(top or {})})


def cells(**changes):
    return [cell for _, cell in expand(config(**changes))]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"lamda": 1},
            "experiment 1: unknown key 'lamda' (did you mean 'lam'?); choose from name,",
        ),
        ({"top": {"experiment": []}}, "unknown key 'experiment' (did you mean 'experiments'?)"),
        ({"rate": [0.2, 1]}, "experiment 1: rate: must be at least 0 and below 1, got 1"),
        ({"rate": []}, "rate: must have at least one value"),
        ({"lam": "big"}, "lam: must be a number from 0 or auto or bound, got 'big'"),
        ({"lam": True}, "got True"),
        ({"alpha": float("nan")}, "alpha: must be a number from 0, got nan"),
        ({"max_iter": 2.5}, "max_iter: must be a whole number from 0, got 2.5"),
        ({"seeds": 0}, "seeds: must be a whole number from 1, got 0"),
        ({"seeds": [0, -1]}, "seeds: must be a whole number from 0, got -1"),
        ({"init": "nndsvd"}, "init: must be 'svd' or 'random', got 'nndsvd'"),
        ({"masked": "maybe"}, "masked: must be a valid boolean"),
        ({"method": "hal"}, "unknown method 'hal'; choose from anls, hals, mu, pgd, symmetric-mu"),
        ({"method": "nowhere:f"}, "put nowhere.py in the working folder"),
        ({"method": "json:nothing"}, "has no function 'nothing'"),
        ({"method": "my file.py:f"}, "must be module:function"),
        ({"dataset": "karat"}, "unknown dataset 'karat' (did you mean 'karate'?)"),
        ({"design": "random"}, "unknown design 'random'; choose from absent,"),
        ({"design": "sites", "rate": 0.8}, "highest rate of design 'sites' is 0.75"),
        ({"count": "auto"}, "hals cannot choose a count"),
        ({"rank": 3}, "the rank of a fit to a network is its count"),
        ({"rate": 0.2, "density": 0.5}, "give rate or density, not both"),
        ({"dataset": "low-rank", "method": "spectral"}, "takes only solvers"),
        ({"dataset": "low-rank", "size": 4}, "rank 5 is above size 4"),
        ({"top": {"name": "../up"}}, "name: must be up to 80 letters"),
        ({"top": {"version": 2}}, "reads configs of version 1, not 2"),
        ({"top": {"required": "emails"}}, "unknown dataset 'emails'"),
        (
            {"top": {"networks": {"n": {"edges": "gone.csv"}}}},
            "networks: n: edges: there is no file",
        ),
        ({"params": {"seed": 1}}, "params: 'seed' already has a meaning"),
        ({"params": {"a b": 1}}, "'a b' cannot be the name of a parameter"),
        ({"params": {"x": [[1]]}}, "params: x: must be a finite number, text, true, false or null"),
        ({"params": {"lam": "big"}}, "params: lam: must be a number from 0"),
        ({"params": {"lam": 1}, "lam": 2}, "lam is given twice"),
        ({"top": {"results": "~nobody-at-all/x"}}, "results: there is no home folder"),
        ({"top": {"methods": {"m": {"command": "x {out:d}"}}}}, "a field is a name alone"),
        ({"top": {"results": "a{b}"}}, "results: must be the path of a folder"),
        ({"top": {"methods": {"hals": {"command": "x {out}"}}}}, "'hals' is a built-in method"),
        ({"top": {"methods": {"m": {"command": "x {edges}"}}}}, "must have the field {out}"),
        ({"top": {"methods": {"m": {"command": "x '{out}"}}}}, "No closing quotation"),
        ({"top": {"methods": {"m": {"command": "x {out} {1+1}"}}}}, "twice, as {{ or }}"),
        ({"top": {"methods": {"m": {"command": "x {out}", "conda": "no.yaml"}}}}, "no file"),
        ({"top": {"methods": {"m": {"command": "x {out} {k}"}}}, "method": "m"}, "the field {k}"),
        ({"select": "ami"}, "select: must be a score that sees no labels, one of auc_holdout"),
        ({"select": "auc_holdout", "holdout": [0.1, 0.2]}, "auc_holdout takes one holdout"),
        ({"select": "modularity", "holdout": 0.2}, "modularity takes no holdout"),
        ({"select": "modularity", "dataset": "low-rank"}, "use error_holdout"),
        ({"top": {"scores": "nowhere:f"}}, "put nowhere.py in the working folder"),
        ({"top": {"scores": ["purity"]}}, "'purity' must be module:function"),
        ({"top": {"titles": {"hals": "a\nb"}}}, "titles: hals: a title must be one line"),
        ({"top": {"networks": {"n": {}}}}, "networks: n: labels: this key is required"),
    ],
)
def test_a_fault_is_named_with_what_is_allowed(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        config(**changes)


@given(
    st.sampled_from(sorted(Experiment.model_fields)),
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6),
        lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("a"), inner),
    ),
)
def test_any_value_is_either_refused_cleanly_or_survives_the_trip_to_a_job(key, value):
    try:
        checked = config(**{key: value})
    except InputError:
        return
    assert parse_config(checked.model_dump(exclude_unset=True)) == checked
    assert parse_config(checked.model_dump()) == checked


def test_ways_of_writing_one_value_give_one_cell():
    assert cells(tol="1e-4", lam=[1, 1.0, "1"], seeds="1") == cells(tol=0.0001, lam=1, seeds=[0])
    assert cells(density=0.7)[0].id == cells(rate=0.3)[0].id
    assert cells(method="leiden_tuned") == cells(method="leiden-tuned")


def test_keys_that_a_method_ignores_do_not_multiply_its_cells():
    axes = {"lam": [1, 2, 3], "masked": [True, False], "count": ["known", "auto"]}
    expected = {"hals": 6, "symmetric-mu": 2, "find-communities": 4, "spectral": 1, "leiden": 1}
    assert {method: len(cells(method=method, **axes)) for method in expected} == expected


@pytest.mark.parametrize("seeds", [50_001, 10**30])
def test_a_grid_past_the_limit_is_refused_with_its_count(seeds):
    with pytest.raises(InputError, match=r"has (100,002|2,000,000,0\S+) cells.*limit is 100,000"):
        cells(seeds=seeds, rate=[0.1, 0.2])


def test_params_reach_only_the_methods_that_declare_them():
    assert cells(params={"lam": [1, 2], "tol": "1e-4"}) == cells(lam=[1, 2], tol=1e-4)
    grid = cells(
        method=["leiden", "nmf", "spectral"], params={"resolution": [1, "2e0"]}, max_iter=5
    )
    assert [cell.params for cell in grid] == [{"resolution": 1}, {"resolution": 2.0}, {}, {}]
    assert len(cells(method="leiden", params={"resolution": [1, 1.0, True]})) == 2
    assert cells(params={"max_time": 3})[0].params["max_time"] == 3


@pytest.mark.parametrize(
    ("source", "taken"),
    [
        ("def f(X, k, *, mask, random_state, a=1): ...", ["a"]),
        ("def f(X, k, b=1, *, mask, random_state): ...", ["b"]),
        ("def f(X, k, **options): ...", ["a", "b"]),
        ("from other import g as f", ["b"]),
        ("import functools, other; f = functools.partial(other.g)", ["a", "b"]),
        ("class f:\n  def __init__(self, X, k, mask, random_state, a): ...", ["a"]),
    ],
)
def test_a_functions_parameters_are_read_without_running_it(tmp_path, monkeypatch, source, taken):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "theirs.py").write_text(f"raise SystemExit\n{source}")
    (tmp_path / "other.py").write_text("def g(X, k, *, mask, random_state, b): ...")
    assert list(cells(method="theirs:f", params={"a": 1, "b": 2})[0].params) == taken


def test_a_key_that_a_method_takes_and_does_not_get_is_a_warning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "theirs.py").write_text("def f(X, k, *, lam=1, record=None): ...")
    methods = ["hals", "theirs:f", "nmf"]
    [own] = slips(config(method=methods, lam=[1, 2], max_iter=9, curves=True))
    assert own.startswith("theirs:f takes 'lam', but does not get that key of experiment e")
    assert slips(config(method=methods, params={"lam": [1, 2]})) == []
    assert slips(config(method="theirs:f", params={"curves": True})) == []
    assert "is called 'mu'" in slips(config({"titles": {"hals": "A", "karate": "B", "mu": "C"}}))[0]


def test_a_merge_may_be_overridden_but_a_nested_key_not_repeated(tmp_path):
    file = tmp_path / "c.yaml"
    file.write_text("a: &a {x: 1}\nb:\n  <<: *a\n  x: 2\nc: &c [*c]\n")
    refuse_repeated_keys(file)
    file.write_text('a:\n  - params:\n      x: 1\n      y: 1\n      "x": 2\n')
    with pytest.raises(InputError, match="line 5: the key 'x' is given twice, first on line 3"):
        refuse_repeated_keys(file)


def test_batches_hold_each_cell_once_and_ask_for_what_they_need(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.yaml").touch()

    def needs(size):
        grid = {"dataset": "low-rank", "method": "hals", "size": [50, size], "seeds": 100}
        plan = Plan(
            {"job_minutes": 1, "experiments": {"name": "e", "rate": 0.5, **grid}}, ["c.yaml"]
        )
        batches = [planned.batch for planned in plan.batches.values()]
        assert sorted(c.id for b in batches for c in b.cells) == sorted(
            c.id for _, c in expand(plan.config)
        )
        return [Needs.of(batch.method, batch.cells, None) for batch in batches]

    [small], large = needs(60), needs(2000)
    assert 45 < min(n.seconds for n in large) <= max(n.seconds for n in large) < 70
    assert large[0].memory_mb(1) > small.memory_mb(1)
    assert large[0].minutes(1) > small.minutes(1)
    assert large[0].threads > small.threads


def test_a_count_above_the_nodes_is_refused_before_any_job(tmp_path):
    (tmp_path / "c.yaml").touch()
    experiment = {"name": "e", "dataset": "karate", "method": "hals", "count": 35}
    with pytest.raises(InputError, match="count must be 1 to 34 for karate, not 35"):
        Plan({"experiments": experiment}, [tmp_path / "c.yaml"]).check()


def test_a_config_is_named_after_its_file():
    files = ["a/config.yaml", "paper.yaml", "my run (2).yml"]
    assert [config_name(file) for file in files] == ["default", "paper", "my-run-2"]


@pytest.mark.parametrize(
    "file", [ROOT / "config.yaml", *sorted(ROOT.glob("workflow/configs/*"))], ids=config_name
)
def test_the_shipped_configs_are_valid_and_raise_no_warning(file):
    refuse_repeated_keys(file)
    shipped = parse_config({"name": "c", **yaml.safe_load(file.read_text())})
    assert expand(shipped)
    assert slips(shipped) == []


def test_the_manual_has_every_key_and_column():
    pages = ("configuration.md", "benchmark-report.md")
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    keys = [
        *Config.model_fields,
        *Experiment.model_fields,
        *OwnNetwork.model_fields,
        *Command.model_fields,
    ]
    assert [
        name
        for name in (*keys, *RUN_COLUMNS, *LAST_COLUMNS, *CURVE_COLUMNS)
        if f"`{name}`" not in manual
    ] == []
