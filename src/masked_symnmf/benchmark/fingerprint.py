"""A hash of exactly the code that some modules can run, found without importing any of it."""

import ast
import sys
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

from masked_symnmf.benchmark.hashing import digest, short_checksum
from masked_symnmf.benchmark.own_files import is_installed
from masked_symnmf.errors import InputError

PACKAGE = "masked_symnmf"


@dataclass(frozen=True)
class Fingerprint:
    digest: str
    sources: dict[str, str]  # a short checksum for each module, and for each file as `file:PATH`

    def __add__(self, other: "Fingerprint") -> "Fingerprint":
        return Fingerprint(digest([self.digest, other.digest]), self.sources | other.sources)


def fingerprint(
    *modules: str, but: Container[str] = (), parts: Mapping[str, str] = {}
) -> Fingerprint:
    """Of these modules' source, all that it imports, and the versions of installed libraries.

    `but` has modules that are known not to run, and are not followed. `parts` has a digest
    for each module of which only a part counts.
    """
    sources, libraries = import_closure(modules, but)
    checksums = {module: short_checksum(path) for module, path in sorted(sources.items())}
    versions = {library: _version(library) for library in libraries}
    return Fingerprint(digest([{**checksums, **parts}, versions]), checksums)


def file_fingerprint(*files: str | Path) -> Fingerprint:
    """Of these files' content, wherever they lie."""
    checksums = {f"file:{file}": short_checksum(file) for file in files}
    return Fingerprint(digest(list(checksums.values())), checksums)


def check_unchanged(sources: dict[str, str]) -> None:
    """So that nothing is stored under the hash of code that did not make it."""
    for name, planned in sources.items():
        if (path := file_of(name)) is None or short_checksum(path) != planned:
            raise InputError(f"{path or name} was edited during the run; start the run again")


def file_of(source: str) -> Path | None:
    """For a key of `Fingerprint.sources`."""
    return Path(source.removeprefix("file:")) if source.startswith("file:") else locate(source)


def import_closure(
    modules: Iterable[str], but: Container[str] = ()
) -> tuple[dict[str, Path], set[str]]:
    """The source files that `modules` reach, by module, and the libraries that they import."""
    waiting = list(modules)
    own = {PACKAGE, *(module.partition(".")[0] for module in waiting)}
    sources: dict[str, Path] = {}
    libraries: set[str] = set()
    while waiting:
        module = waiting.pop()
        top, parent = module.partition(".")[0], module.rpartition(".")[0]
        if module in sources or module in but or top in sys.stdlib_module_names:
            continue
        if top not in own and _is_library(top):
            libraries.add(top)
            continue
        path = locate(module)
        if path:
            sources[module] = path
            waiting += imports(module, path.read_bytes(), path)
        # Importing a module runs its package. Ours runs nothing until a public name is asked for.
        if parent and not (parent == PACKAGE and path):
            waiting.append(parent)
    return sources, libraries


def locate(module: str) -> Path | None:
    """The module's file, among installed packages or else in the working folder."""
    top, *parts = module.split(".")
    origin, folders = _find_top(top)
    if not parts:
        return origin
    for folder in folders:
        stem = folder.joinpath(*parts)
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                return path
    return None


def _find_top(name: str) -> tuple[Path | None, list[Path]]:
    """The file of a top-level module, and the folders that hold its submodules."""
    if spec := find_spec(name):
        folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
        return (Path(spec.origin) if spec.origin and spec.has_location else None), folders
    folder = Path.cwd() / name
    files = [path for path in (folder / "__init__.py", folder.with_suffix(".py")) if path.is_file()]
    return (files[0] if files else None), [folder] if folder.is_dir() else []


def _is_library(name: str) -> bool:
    """Installed, or absent; anything else is source that somebody may edit."""
    if name == "__main__":
        return True
    origin, folders = _find_top(name)
    place = origin or next(iter(folders), None)
    return place is None or is_installed(place)


@cache
def _version(library: str) -> str | None:
    from importlib import metadata  # slow to import, and jobs only check sources

    if library == "__main__" or find_spec(library) is None:
        return None
    try:
        return metadata.version({"sklearn": "scikit-learn", "yaml": "pyyaml"}.get(library, library))
    except metadata.PackageNotFoundError:
        distributions = metadata.packages_distributions().get(library, [])  # slow, so only now
        return " ".join(sorted(map(metadata.version, distributions)))


def imported_from(node: ast.ImportFrom, package: str) -> str | None:
    """The module's full name, or None if the import reaches above its top package."""
    try:
        return resolve_name("." * node.level + (node.module or ""), package)
    except ImportError:
        return None


def parse(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes())
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from error


@cache
def imports(module: str, source: bytes, path: Path) -> tuple[str, ...]:
    """Every name that the source imports, inside functions too. Some are not modules."""
    if path.suffix != ".py":
        return ()
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names = []
    # Our top level names its lazily loaded modules under TYPE_CHECKING.
    for node in _statements(parse(path), with_typing=module == PACKAGE):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (base := imported_from(node, package)):
            names += [f"{base}.{alias.name}" for alias in node.names]
    return tuple(names)


def _statements(node: ast.AST, with_typing: bool) -> Iterator[ast.AST]:
    yield node
    typing_only = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
    if isinstance(node, ast.If) and typing_only and not with_typing:
        children: Iterable[ast.AST] = node.orelse
    else:
        children = ast.iter_child_nodes(node)
    for child in children:
        if not isinstance(child, ast.expr):
            yield from _statements(child, with_typing)
