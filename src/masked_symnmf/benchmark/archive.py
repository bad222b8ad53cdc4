"""Packing a finished run with all that someone else needs to open it and to run it again."""

import io
import os
import re
import shlex
import tarfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from masked_symnmf.atomic import atomic_path
from masked_symnmf.benchmark.checked import read_if_intact
from masked_symnmf.benchmark.folder import RESULTS, RunFolder
from masked_symnmf.benchmark.hashing import checksum, short_checksum
from masked_symnmf.benchmark.own_files import is_file, portable
from masked_symnmf.benchmark.planning.config import config_name, parse_config
from masked_symnmf.benchmark.planning.plan import read_manifest
from masked_symnmf.errors import InputError

_OUTSIDE = Path("outside")  # for files from outside the working folder
_AGAIN = "run the config again, and then archive it"
_README = """\
# {name}

A run of the masked-symnmf benchmark. Its tables were made on {created} by

```sh
{command}
```

with Python {python} and {release}.
`{folder}/manifest.json` has the details.

To open it, in this folder:

```python
from masked_symnmf import load_results

runs = load_results("{folder}").runs
```

To fit everything again, install that masked-symnmf and then:

```sh
pip install -r requirements.txt
{rerun}
```

That writes `rerun/{name}/`, whose tables should equal these but for time and memory.
Public datasets are not packed: the run fetches them, and checks their checksums.
"""


def pack_run(folder: RunFolder, target: Path, extra: Sequence[Path] = ()) -> list[Path]:
    """Write `target`, and return the user's files that it holds. Run it in the working folder."""
    manifest = _current_manifest(folder)
    name = manifest["name"]
    places = _places(manifest, extra)
    config_file, config_text = _config(manifest, folder, places)
    home = Path(RESULTS, name)
    files = {place: Path(file) for file, place in places.items()}
    files |= {home / file.relative_to(folder.path): file for file in _results(folder, manifest)}
    versions = manifest["packages"].items()
    texts = {
        Path("README.md"): _readme(manifest, home, config_file),
        Path("requirements.txt"): "".join(
            f"{p}=={v}\n" for p, v in versions if p != "masked-symnmf"
        ),
    }
    with atomic_path(target) as scratch, tarfile.open(scratch, "w:gz") as archive:
        for place, text in (texts | {config_file: config_text}).items():
            _add(archive, name / place, text.encode(), 0o644, folder.manifest)
        for place, file in files.items():
            if place in texts:
                raise InputError(f"the archive has a {place} of its own: rename {file}")
            if place != config_file:
                _add(archive, name / place, file.read_bytes(), file.stat().st_mode, file)
    return list(dict.fromkeys([config_file, *places.values()]))


def _current_manifest(folder: RunFolder) -> dict[str, Any]:
    """Only if the files at hand are those that made the tables."""
    if not (manifest := read_manifest(folder)):
        raise InputError(f"{folder.path} does not hold a finished run: run its config first")
    if "own_files" not in manifest:
        raise InputError(f"{folder.path} is of a release that did not list its code: {_AGAIN}")
    for file in folder.gathered:
        if checksum(file) != manifest["files"][file.name]:
            raise InputError(f"{file} has changed since the run wrote it: {_AGAIN}")
    for own in manifest["own_files"]:
        if not is_file(own["path"]):
            raise InputError(f"the run used {own['path']}, which is not found from {Path.cwd()}")
        if short_checksum(own["path"]) != own["checksum"]:
            raise InputError(f"{own['path']} has changed since the run: {_AGAIN}")
    source = _config_source(manifest, folder)
    if is_file(source) and source.read_text("utf-8", errors="replace") != manifest["config_text"]:
        raise InputError(f"{source} has changed since the run: {_AGAIN}")
    return manifest


def _config_source(manifest: dict[str, Any], folder: RunFolder) -> Path:
    return Path(portable(folder.path.resolve() / manifest["config_file"]))


def _places(manifest: dict[str, Any], extra: Sequence[Path]) -> dict[str, Path]:
    """Where each of the user's files goes, by its path as the run knew it."""
    for file in extra:
        if not is_file(file):
            raise InputError(f"there is no file {file} to add")
    params = (e["params"].values() for e in manifest["config"]["experiments"])
    values = (value for axes in params for axis in axes for value in axis)
    paths = [value for value in values if isinstance(value, str) and is_file(value)]
    own_files = [own for own in manifest["own_files"] if not _is_installed_program(own["path"])]
    paths += [own["name"] for own in own_files if own["as"] != "module"]
    places = {path: Path(portable(path)) for path in (*paths, *map(str, extra))}
    if outside := [place.parent for place in places.values() if place.is_absolute()]:
        root = os.path.commonpath(outside)
        places |= {f: _OUTSIDE / p.relative_to(root) for f, p in places.items() if p.is_absolute()}
    for own in own_files:
        path = Path(own["path"])
        if own["as"] == "module":  # wherever it was, it is found in the working folder
            depth = len(own["name"].split(".")) + (path.stem == "__init__")
            places[own["path"]] = Path(*path.parts[-depth:])
        elif own["as"] == "reached" and path.is_absolute():
            warnings.warn(
                f"{path} lies outside the working folder. It is packed as {places[own['name']]}, "
                "but the code that loads it must be pointed there",
                stacklevel=1,
            )
    return places


def _is_installed_program(file: str) -> bool:
    """Such as another environment's Python, which would not run from a copy."""
    path = Path(file)
    if found := path.is_absolute() and path.parent.name == "bin" and os.access(path, os.X_OK):
        warnings.warn(f"the program {path} is not packed, and a rerun needs it", stacklevel=1)
    return found


def _config(
    manifest: dict[str, Any], folder: RunFolder, places: dict[str, Path]
) -> tuple[Path, str]:
    """As written, unless flags changed it or it has paths that would not hold elsewhere."""
    source, text = _config_source(manifest, folder), manifest["config_text"]
    file = Path(source.name) if source.is_absolute() else source
    moved = {old: str(new) for old, new in places.items() if Path(old) != new}
    config = parse_config(manifest["config"])
    wanted = _with_paths(config.model_dump(exclude_defaults=True), moved)
    wanted.pop("results", None)
    with suppress(InputError, yaml.YAMLError):
        written = parse_config({"name": config_name(file), **yaml.safe_load(text)})
        if written.model_dump(exclude_defaults=True) == wanted:
            return file, text
    return file, yaml.safe_dump(wanted, sort_keys=False, allow_unicode=True)


def _with_paths(value: Any, moved: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _with_paths(item, moved) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_paths(item, moved) for item in value]
    for old, new in moved.items() if isinstance(value, str) else ():
        value = re.sub(rf"(?<![\w./]){re.escape(old)}(?![\w./])", new.replace("\\", r"\\"), value)
    return value


def _results(folder: RunFolder, manifest: dict[str, Any]) -> Iterator[Path]:
    """With the report only if it is of these tables."""
    yield from (folder.manifest, *folder.gathered)
    drawn = read_if_intact(folder.findings)
    if drawn.get("tables") == manifest["order"]:
        yield from filter(is_file, (folder.path / file for file in drawn["files"]))


def _readme(manifest: dict[str, Any], home: Path, config_file: Path) -> str:
    code, command = manifest["code"], manifest["command"] or ""
    release = f"masked-symnmf {code['version']}"
    if code["commit"]:
        release += f" at commit {code['commit']}" + ", with local edits" * bool(code["modified"])
    conda = ["--sdm", "conda"] * bool(re.search(r"(sdm|method|-use)[ =-]conda", command))
    rerun = ["masked-symnmf", "benchmark", str(config_file), *conda, "--config", "results=rerun"]
    return _README.format(
        name=manifest["name"],
        created=manifest["created"][:10],
        command=command,
        release=release,
        python=manifest["hardware"]["python"],
        folder=home,
        rerun=shlex.join(rerun),
    )


def _add(archive: tarfile.TarFile, place: Path, content: bytes, mode: int, dated: Path) -> None:
    """As a plain file with no owner, whatever links led to it."""
    entry = tarfile.TarInfo(str(place))
    entry.size, entry.mode, entry.mtime = len(content), mode & 0o755, int(dated.stat().st_mtime)
    archive.addfile(entry, io.BytesIO(content))
