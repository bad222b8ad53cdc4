"""Other people's methods under real Snakemake, the ones that misbehave among them."""

import json
import re
import shlex
import sys

import numpy as np
import pandas as pd
from pipeline.project import command, has_ended

from masked_symnmf import load_results

AWKWARD = """
import ctypes, os, pathlib, signal, subprocess

def method(X, n_communities, *, mask, random_state, fault="none"):
    with open("calls", "a") as calls:
        print(fault, os.getpid(), file=calls)
    if pathlib.Path("mended").exists():
        pass
    elif fault == "raises":
        raise RuntimeError("the graph is not connected")
    elif fault == "rambles":
        raise ValueError("x" * 10**6)
    elif fault == "crashes":
        os.kill(os.getpid(), signal.SIGSEGV)
    elif fault == "killed":
        os.kill(os.getpid(), signal.SIGKILL)
    elif fault == "odd":
        os.kill(os.getpid(), signal.SIGRTMIN + 1)
    elif fault == "exits":
        os._exit(3)
    elif fault == "memory":
        bytearray(2**60)
    elif fault == "short":
        return [0, 1]
    elif fault == "blocks":
        subprocess.run(["sh", "-c", "setsid sleep 300 & echo $! >orphan"])
        escaped = subprocess.Popen(["sleep", "300"], start_new_session=True)
        pathlib.Path("escaped").write_text(str(escaped.pid))
        ctypes.PyDLL(None).sleep(300)  # holds the GIL, and never returns to Python
    return [0] * X.shape[0]
"""
CAUSES = {
    "raises": "RuntimeError: the graph is not connected",
    "rambles": "xxx... (999,512 more characters)",
    "crashes": "crashed (SIGSEGV",
    "killed": "memory runs out",
    "odd": "crashed (signal",
    "exits": "with status 3",
    "memory": "out of memory",
    "short": "one integer label for each of the 34 nodes",
}

# It checks its files against what a function is shown.
SCRIPT = """
import json, sys
edges, unknown, nodes, count, seed, out, mode = sys.argv[1:]
if mode == "fails":
    sys.exit("no package called 'sbm'")
seen = {"edges": open(edges).read(), "unknown": open(unknown).read(), "rest": [nodes, count, seed]}
json.dump(seen, open("seen.json", "w"))
open(out, "w").write({"words": "a\\n"}.get(mode, "1e+00\\n") * int(nodes))
"""
HIDDEN = {
    "wrapper.py": """
import sys
sys.path.insert(0, "lib")
import theirs
def f(X, n_communities, *, mask, random_state):
    return theirs.labels(X.shape[0])
def mark(truth, labels):
    import marks
    return marks.MARK
""",
    "as_module.py": """
import runpy, sys
with open(sys.argv[1], "w") as out:
    print(*runpy.run_path("lib/by_name.py")["labels"](34), sep="\\n", file=out)
""",
    "outer.sh": "sh lib/inner.sh >$1",
}
SPY = """
import numpy as np
def spy(X, n_communities, *, mask, random_state):
    np.savez("shown.npz", X=X.toarray(), mask=mask.to_dense(), seed=random_state)
    return [0] * X.shape[0]
"""


def test_a_method_that_misbehaves_costs_only_its_own_cell_and_is_tried_again(project):
    project.write("awkward.py", AWKWARD)
    faults = {"fault": [*CAUSES, "blocks", "none"]}
    project.configure_plain(method="awkward:method", params=faults, time_limit=2)
    output = project.run(succeeds=False)
    runs = project.table().set_index("fault")
    assert list(runs.status) == ["failed"] * 8 + ["time_limit", "ok"]
    assert set(runs.nodes) == {"34"}
    for fault, cause in CAUSES.items():
        assert runs.message[fault].startswith(f"awkward:method on karate, cell {runs.cell[fault]}")
        assert cause in runs.message[fault]
        assert f"Failed: {runs.message[fault]}" in output
    assert "8 of the fits failed" in output
    assert "1 fit reached the time limit. To try again" in output
    assert len(output) < 10**5
    assert project.jobs["report"] == 1
    logs = project.path.glob("results/default/logs/karate/awkward.method/*.fit.log")
    assert 'raise RuntimeError("the graph' in next(logs).read_text()
    assert all(has_ended(int((project.path / f).read_text())) for f in ("orphan", "escaped"))

    project.write("mended", "")
    project.write("calls", "")
    project.run("--config", "refit=time_limit")
    calls = pd.read_csv(project.path / "calls", sep=" ", names=["fault", "process"])
    assert sorted(calls.fault) == sorted([*CAUSES, "blocks"])
    assert calls.process.nunique() == 1  # isolation costs no process for each cell
    assert list(project.table().status) == ["ok"] * 10


def test_parameters_are_a_grid_and_columns_and_an_idle_key_gets_a_warning(project):
    project.configure_plain(params={"share": [0.25, 0.5, 0.75], "shear": 1}, alpha=[0.5, 2])
    output = project.run()
    assert re.findall(r"warning: no method of experiment e takes the \w+ '(\w+)'", output) == [
        "alpha",
        "shear",
    ]
    results = load_results(project.path / "results/default")
    assert list(results.runs.share) == [0.25, 0.5, 0.75]
    assert [results.labels(cell).sum() for cell in results.runs.cell] == [25, 17, 8]


def test_a_command_is_shown_what_a_function_is_and_is_refitted_when_its_script_changes(project):
    project.write("my script.py", SCRIPT)
    project.write("spy.py", SPY)
    fields = "{edges} {unknown} {nodes} {count} {seed} {out} {mode}"
    methods = {
        "script": {"command": f"{shlex.quote(sys.executable)} 'my script.py' {fields}"},
        "absent": {"command": "no-such-program {out}"},
    }
    modes = ["=a b; touch hacked", "fails", "words"]
    grid = {"rate": 0.3, "params": {"mode": modes}, "method": [*methods, "spy:spy", "graph-tool"]}
    project.configure_plain(top={"methods": methods}, **grid)
    output = project.run(succeeds=False)
    runs = project.table()
    assert list(runs.status) == ["ok", "failed", "failed", "failed", "ok", "skipped"]
    assert runs["mode"][0] == "'=a b; touch hacked"
    assert not (project.path / "hacked").exists()
    assert "exited with status 1: no package called 'sbm'" in runs.message[1]
    assert "line 1 of {out} must be an integer label, got 'a'" in runs.message[2]
    assert "cannot run no-such-program" in runs.message[3]
    assert "Skipped: graph-tool runs in a conda environment" in output
    assert (load_results(project.path / "results/default").labels(runs.cell[0]) == 1).all()

    seen, shown = (
        json.loads((project.path / "seen.json").read_text()),
        np.load(project.path / "shown.npz"),
    )
    edges = [f"{i},{j},1.0" for i, j in np.argwhere(np.triu(shown["X"]))]
    unknown = [f"{i},{j}" for i, j in np.argwhere(np.triu(~shown["mask"]))]
    assert seen["edges"].split() == ["source,target,weight", *edges]
    assert seen["unknown"].split() == ["source,target", *unknown]
    assert seen["rest"] == ["34", "2", str(shown["seed"])]

    assert "3 of 6 cells to compute: script 2, absent 1" in project.run("-n")
    project.append("my script.py")
    assert "4 of 6 cells to compute: script 3, absent 1" in project.run("-n")


def test_code_that_no_source_names_refits_its_users_when_it_changes(project):
    answer = "def labels(n):\n    return [i % {} for i in range(n)]\n"
    for file, text in HIDDEN.items():
        project.write(file, text)
    lines = {"as-module": f"{sys.executable} -m as_module", "shell": "sh outer.sh"}
    methods = {name: {"command": f"{line} {{out}}"} for name, line in lines.items()}
    project.configure_plain(
        top={"methods": methods, "scores": "wrapper:mark"}, method=[*methods, "wrapper:f"], seeds=2
    )
    project.write("lib/marks.py", "MARK = 1")
    for groups in (2, 3):
        for file in ("lib/theirs.py", "lib/by_name.py"):
            project.write(file, answer.format(groups))
        project.write("lib/inner.sh", f"for i in $(seq 34); do echo $((i % {groups})); done")
        output = project.run()
        assert list(project.table().n_found) == [str(groups)] * 6
    assert "wrapper:f ran lib/theirs.py, which has changed" in output
    project.write("lib/marks.py", "MARK = 20")
    project.append("as_module.py")
    project.run()
    assert project.fitted == {"as-module": 2}
    assert set(project.table().mark) == {"20.0"}


def test_a_commands_scripts_count_as_its_code_and_its_log_does_not(project):
    for script in ("a.sh", "b.sh"):
        project.write(script, "echo called >>$2; yes 0 | head -n 34 >$1\n")
    methods = {"own": {"command": "sh {script} {out} calls.log"}}
    project.configure_plain(
        top={"methods": methods}, method="own", params={"script": ["a.sh", "b.sh"]}
    )
    project.run()
    first = set(project.stored())
    project.append("b.sh")
    project.run("--until", "fit")  # as a run that was killed
    assert project.fitted == {"own": 1}
    assert "Deleted 0 stale" in command(project.path, "prune", PYTHONPATH="src").stdout
    project.run()
    assert not project.fitted
    assert (
        "Deleted 1 stale"
        in command(project.path / "data", "prune", "../results", PYTHONPATH="../src").stdout
    )
    assert len(first - set(project.stored())) == 1
    assert "0 of 2 cells" in project.run("-n")
