"""`masked-symnmf benchmark`: run the packaged Snakemake workflow in the current folder."""

import os
import sys
from pathlib import Path

from masked_symnmf.errors import InputError

_PACKAGE = Path(__file__).parents[1]
_USAGE = """\
usage: masked-symnmf benchmark [CONFIG] [SNAKEMAKE FLAGS]

Run a benchmark in the current folder, and write results/<config>/report.html.

CONFIG is a YAML file of your own, or one of: {names}.
Without it the default config runs. It comes first; all after it goes to Snakemake:

  -n, --dry-run        say what would be computed
  -c, --cores N        use N cores (default: all)
  --profile slurm      submit the fits to Slurm
  --config KEY=VALUE   set a key of the config

`snakemake --help` lists the other flags."""


def run(argv: list[str]) -> int:
    project = _project()
    if {"-h", "--help"}.intersection(argv):
        print(_USAGE.format(names=", ".join(_packaged_configs(project))))
        return 0
    try:
        arguments = snakemake_arguments(argv, project)
    except InputError as error:
        print(f"masked-symnmf benchmark: error: {error}", file=sys.stderr)
        return 2

    from snakemake.cli import main  # slow, and --help must not wait

    try:
        main(arguments)  # in this process, so that a signal to the command reaches Snakemake
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def snakemake_arguments(argv: list[str], project: Path) -> list[str]:
    flags = list(argv)
    arguments = []
    if flags and not flags[0].startswith("-"):
        arguments += ["--configfile", str(_config_file(flags.pop(0), project))]
    arguments += ["--snakefile", str(project / "Snakefile")]

    profiles = project / "workflow" / "profiles"
    flags = [
        part for f in flags for part in (f.split("=", 1) if f.startswith("--profile=") else [f])
    ]
    for i, name in enumerate(flags[1:], start=1):
        if flags[i - 1] == "--profile" and not Path(name).exists() and (profiles / name).is_dir():
            flags[i] = str(profiles / name)
    if "--profile" not in flags and "SNAKEMAKE_PROFILE" not in os.environ:
        flags = ["--profile", str(profiles / "laptop"), *flags]
    return arguments + flags


def _project() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or the top of a checkout."""
    packaged = _PACKAGE / "_project"
    return packaged if packaged.is_dir() else _PACKAGE.parents[1]


def _packaged_configs(project: Path) -> dict[str, Path]:
    others = sorted((project / "workflow" / "configs").glob("*.yaml"))
    return {"default": project / "config.yaml"} | {file.stem: file for file in others}


def _config_file(name: str, project: Path) -> Path:
    packaged = _packaged_configs(project)
    if name in packaged:
        return packaged[name]
    if not Path(name).is_file():
        raise InputError(
            f"there is no config {name!r}: give a YAML file, or one of {', '.join(packaged)}"
        )
    _check_yaml(Path(name))
    return Path(name).resolve()


def _check_yaml(file: Path) -> None:
    """Snakemake would not say where the fault is."""
    import yaml

    try:
        with file.open("rb") as stream:
            content = yaml.safe_load(stream)
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{file} cannot be read as YAML: {error}") from error
    if not isinstance(content, dict):
        raise InputError(f"{file} must hold keys and values, such as `experiments:`")
