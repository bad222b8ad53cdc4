"""Draw the report, and note its findings for the terminal."""

from pathlib import Path

from masked_symnmf.benchmark.checked import read_required, write_checked
from masked_symnmf.benchmark.folder import RunFolder
from masked_symnmf.benchmark.hashing import checksum
from masked_symnmf.benchmark.report.build import build_report


def run(recipe_file: str, threads: str) -> None:
    recipe = read_required(recipe_file)
    folder = RunFolder(recipe["folder"])
    findings, files = build_report(folder.path, int(threads))
    checksums = {str(file.relative_to(folder.path)): checksum(file) for file in files}
    content = {"order": Path(recipe_file).stem, "findings": findings, "files": checksums}
    write_checked(folder.findings, content | {"tables": recipe["tables"]})
