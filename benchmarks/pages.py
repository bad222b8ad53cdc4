"""The measured parts of the manual, which stand between `<!-- name -->` and `<!-- /name -->`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from masked_symnmf.atomic import atomic_path

DOCS = Path(__file__).parents[1] / "docs"


def markdown(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (titles, ["---"] * len(titles), *rows))


def replace_block(page: Path, name: str, text: str) -> None:
    opening, closing = f"<!-- {name} -->\n", f"\n<!-- /{name} -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(opening)
    after = rest.partition(closing)[2]
    with atomic_path(page) as path:
        path.write_text(before + opening + text.strip() + closing + after, encoding="utf-8")
