"""The paper's two tables, with its values beside ours."""

from typing import Any

import pandas as pd

from masked_symnmf.benchmark.report import published
from masked_symnmf.benchmark.report.document import ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import mean
from masked_symnmf.benchmark.report.study import Study, groups, labelled, where

_HEADINGS = {"objective": "objective", "gap": "‖U−V‖", "nmi": "NMI", "ari": "ARI"}
_HEADINGS |= {"seconds": "seconds"}
_ALIKE = 0.05  # of the printed value


def section(study: Study) -> Section:
    fits = published.email_fits(study)
    part = Section(
        "The paper's tables beside ours",
        "The paper does not state its protocol. The one inferred from its numbers factorises "
        "A + Aᵀ at rank 42 and λ = 1, and its nominal rates 0.2, 0.4, 0.6 and 0.8 really hide 8%, "
        "32%, 68% and 92% of pairs. Its seconds are from another machine and other code.",
        fits,
    )
    if not (first := published.table_1_fits(study)).empty:
        part.items += [table for table in (_table_1(first), _departures(first)) if table.rows]
        if not (hals := where(first, method="hals", masked=True, status="ok")).empty:
            printed = published.TABLE_1["hals", True]
            part.findings.append(
                f"In the paper's Table 1 case, masked HALS reaches objective "
                f"{hals.objective.mean():,.0f} and NMI {hals.nmi.mean():.3f} in "
                f"{hals.seconds.mean():.1f} s; the paper prints {printed.objective:,.0f}, "
                f"{printed.nmi:.3f} and {printed.seconds:.0f} s."
            )
    for design, hals in groups(where(fits, method="hals"), "design"):
        if hals.rate.nunique() > 1:
            part.items.append(_table_2(design, hals))
    return part


def _table_1(fits: pd.DataFrame) -> ReportTable:
    rows = []
    for (method, masked), printed in published.TABLE_1.items():
        if (ours := labelled(where(fits, method=method, masked=masked))).empty:
            continue
        row: dict[str, Any] = {"method": ours.label.iloc[0]}
        for column, heading in _HEADINGS.items():
            row[heading] = mean(ours[column]) if column in ("nmi", "ari") else ours[column].mean()
            row[f"{heading}, paper"] = getattr(printed, column)
        row["error, observed"] = ours.error_observed.mean()
        row["error, hidden"] = ours.error_hidden.mean()
        rows.append(row | {"fits": scored(ours), "at the cap": _at_cap(ours)})
    return ReportTable(
        "paper-table-1",
        "The paper's Table 1: Email-Eu-core at nominal rate 0.6. Masked and zero-filled objectives "
        "sum over different entries and cannot be compared; the root mean square errors on "
        "observed and on hidden pairs can.",
        rows,
    )


def _departures(fits: pd.DataFrame) -> ReportTable:
    rows = [
        {"method": ours.label.iloc[0], "column": heading, "ours": value, "paper": printed}
        | {"why": _reason(ours, column, printed)}
        for key, ours in groups(labelled(where(fits, status="ok")), ["method", "masked"])
        for column, heading in _HEADINGS.items()
        for value, printed in [(ours[column].mean(), getattr(published.TABLE_1[key], column))]
        if abs(value / printed - 1) > _ALIKE and column != "seconds"
    ]
    caption = (
        f"The cells of Table 1 in which our mean is over {_ALIKE:.0%} from the paper's. The "
        "seconds are left out: they are of other code on another machine."
    )
    return ReportTable("paper-table-1-departures", caption, rows)


def _reason(ours: pd.DataFrame, column: str, printed: float) -> str:
    values, fit = ours[column], ours.iloc[0]
    if fit.masked and fit.method != "hals" and column in ("objective", "gap"):
        return "Not known. The paper's objective is far below its own for HALS on the same model."
    if abs(printed - values.mean()) <= 3 * values.std():
        return "Chance can explain it: it is within three standard deviations of our masks."
    reason = "Not known. The paper does not state its masks, its start or its λ."
    return reason + " Some of our fits stopped at their cap." * bool(_at_cap(ours))


def _at_cap(fits: pd.DataFrame) -> int:
    return int((fits.stop_reason == "max_iter").sum())


def _table_2(design: str, fits: pd.DataFrame) -> ReportTable:
    rows = []
    ordered = labelled(fits).sort_values(["rate", "masked", "graph"], ascending=[True, False, True])
    for (rate, masked, graph), ours in groups(ordered, ["rate", "masked", "graph"]):
        printed = published.TABLE_2.get((rate, graph)) if masked else None
        row = {"rate": f"{rate:g}", "hidden": ours.hidden_fraction.mean()}
        row["method"] = ours.label.iloc[0]
        for column, heading in (("nmi", "NMI"), ("ari", "ARI"), ("seconds", "seconds")):
            row[heading] = ours.seconds.mean() if column == "seconds" else mean(ours[column])
            if design == "paper":
                row[f"{heading}, paper"] = printed and getattr(printed, column)
        rows.append(row | {"fits": scored(ours)})
    hiding = "under its protocol" if design == "paper" else "but with uniform hiding"
    caption = f"The paper's Table 2, {hiding}. α is the weight of the graph term."
    return ReportTable(f"paper-table-2-{design}", caption, rows)
