import pytest
from made_up_runs import grid, table, write

from masked_symnmf.benchmark.report.build import answers_of
from masked_symnmf.benchmark.report.sections import trust


def test_calibration_weighs_each_source_the_same_whatever_its_size(tmp_path):
    small, large = rows = grid(
        dataset=["a", "b"], design="perturbed", rate=0, method="find-communities", seed=0
    )
    small |= {"stayed": 0.7, "stability_auc": 0.6}
    large |= {"stayed": 1.0}
    points = [
        {"cell": small["cell"], "band": 0.4, "nodes": 10, "stability": 0.4, "stayed": 0.5},
        {"cell": small["cell"], "band": 0.95, "nodes": 10, "stability": 1, "stayed": 0.9},
        {"cell": large["cell"], "band": 0.95, "nodes": 900, "stability": 0.96, "stayed": 1},
    ]
    study = write(tmp_path, rows, points)
    (row,) = table(trust.calibration(study), "stability")
    assert (row["share that stay"].value, row["AUC"].value) == pytest.approx((0.85, 0.6))
    found = [row[name] for name in ("its mean", "at 0.95 or more", "of which move")]
    assert found == pytest.approx([0.83, 0.75, 0.025 / 0.75])
    assert answers_of(study) == []


def test_the_finest_levels_of_all_seeds_are_one_row_however_many_levels_each_has(tmp_path):
    fits = {"design": "given", "rate": 0, "count": "auto", "seed": [0, 1], "complexes": 50}
    rows = grid(method="find-communities", complexes_matched=1, **fits)
    points = [
        {"cell": row["cell"], "level": level, "n_found": 4 * count, "complexes_matched": count}
        for row, counts in zip(rows, ([1, 20], [1, 5, 30]), strict=True)
        for level, count in enumerate(counts)
    ]
    rows += grid(method="leiden-cpm", complexes_matched=9, **fits)
    section = trust.complexes(write(tmp_path, rows, points))
    assert {(x["level"], x["matched"], x["fits"]) for x in table(section, "complexes")} == {
        *[("its answer", 1, 2), ("level 0", 1, 2), ("level 1", 5, 1), ("finest level", 25, 2)],
        ("its answer", 9, 2),
    }
    assert "25.0 by find_communities (finest level)" in section.findings[0]
