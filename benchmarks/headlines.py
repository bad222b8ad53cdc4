"""The README's figures, copied from the manual's measured tables."""

from statistics import mean

from pages import DOCS, markdown, replace_block

README = DOCS.parent / "README.md"


def cells(page: str, block: str, column: str, *keys: str) -> list[str]:
    """Of a column, in the rows that have each of these keys as a cell."""
    text = (DOCS / page).read_text(encoding="utf-8")
    lines = text.split(f"<!-- {block} -->\n")[1].split(f"\n<!-- /{block} -->")[0].splitlines()
    titles, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return [row[titles.index(column)] for row in rows if set(keys) <= set(row)]


def result(block: str, column: str, *keys: str) -> str:
    (cell,) = cells("results.md", block, column, *keys)
    return cell


def speed(block: str, what: str) -> str:
    (cell,) = cells("speed.md", block, "measured", what)
    return cell


def _on_waves(rival: str) -> str:
    studies = "primary-school", "highschool-2012", "highschool-2013", "workplace-2013"
    ours, theirs = (
        mean(float(result("waves/waves", method, "a fifth moved", study)) for study in studies)
        for method in ("find_communities on waves", rival)
    )
    return f"{ours - theirs:.3f}".replace("-", "−")


def table() -> str:
    judged = "judgments/judgments-leads", "lead in AMI", "auto", "find_communities on judgments"
    chosen = "lead_by_family", "choosing the count: over Leiden"
    temporal = "Temporal Leiden, coupling picked on the labels, log_weights = True"
    rows = [
        (
            "[judged pairs](docs/results.md#judgments), seven sources",
            "correlation clustering",
            result(*judged, "Correlation clustering"),
        ),
        ("", "Dawid–Skene, then the same", result(*judged, "Dawid–Skene, then correlation")),
        (
            "[village surveys](docs/results.md#which-method)",
            "Leiden",
            result(*chosen, "village surveys"),
        ),
        ("school surveys", "Leiden", result(*chosen, "school surveys")),
        ("protein screens", "Leiden", result(*chosen, "protein screens")),
        (
            "",
            "Infomap",
            result("lead_by_family", "choosing the count: over Infomap", "protein screens"),
        ),
        ("complete networks", "Leiden", result(*chosen, "complete networks")),
        (
            "[networks that we hide in part](docs/results.md#masks-that-we-draw)",
            "Leiden",
            result("benchmark/differences-auto", "AMI", "Leiden"),
        ),
        (
            "[waves](docs/results.md#waves) in which a fifth move, four studies",
            "all the waves pooled",
            _on_waves("find_communities, all pooled"),
        ),
        ("", "temporal Leiden, tuned on the labels", _on_waves(temporal)),
    ]
    small = speed("small_networks", "20 villages and schools: mean seconds")
    large = speed("communities", "LFR, 200,000 nodes: seconds")
    return (
        f"{markdown(('data', 'rival', 'our lead in AMI'), rows)}\n\n"
        f"A few hundred nodes [take](docs/speed.md) {small} s, and 200,000 take {large} s."
    )


def publish() -> None:
    replace_block(README, "headlines", table())
