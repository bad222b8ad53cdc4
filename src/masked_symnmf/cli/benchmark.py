"""`masked-symnmf benchmark`: run the packaged Snakemake workflow in the current folder."""

import io
import json
import os
import re
import sys
from argparse import ArgumentError, ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark.provenance import note_command
from masked_symnmf.benchmark.running.quiet import quiet
from masked_symnmf.errors import InputError

_PACKAGE = Path(__file__).parents[1]
_USAGE = """\
usage: masked-symnmf benchmark [CONFIG] [FLAGS]

Run a benchmark in the current folder, and write results/<config>/report.html.

CONFIG is a YAML file of your own, or one of: {names}.
Without it the default config runs. It comes first.

  --tables-only        write runs.csv and curves.csv, and no report
  --refit METHOD       fit this method's cells again; `--refit time_limit`, those that were stopped
  --snakemake-output   show Snakemake's own output in place of the progress bar

Other flags go to Snakemake:

  -n, --dry-run        say what would be computed
  -c, --cores N        use N cores (default: all)
  --profile slurm      submit the fits to Slurm
  --config KEY=VALUE   set a key of the config, such as results=FOLDER
  --sdm conda          run the jobs, and methods that have one, in conda environments

`snakemake --help` lists the other flags."""
# Snakemake's options that ask for its own output, by name and by the start of the name.
_TALKING = (
    *("dryrun", "summary", "detailed_summary", "dag", "rulegraph", "filegraph", "d3dag", "lint"),
    *("report", "reporter", "verbose", "debug_dag", "touch", "unlock", "archive"),
)
_TALKING_KINDS = ("list", "print", "delete_", "cleanup_", "conda_cleanup_envs", "conda_create")


def run(argv: list[str]) -> int:
    project = project_folder()
    if {"-h", "--help"}.intersection(argv):
        print(_USAGE.format(names=", ".join(_packaged_configs(project))))
        return 0
    try:
        ours, theirs = _our_flags().parse_known_args(argv)
        arguments = snakemake_arguments(theirs, project)
    except (InputError, ArgumentError) as error:
        print(f"masked-symnmf benchmark: error: {error}", file=sys.stderr)
        return 2

    note_command("masked-symnmf", "benchmark", *argv)
    # Slow to import, and --help must not wait.
    from snakemake.cli import args_to_api, parse_args
    from snakemake.exceptions import print_exception

    try:
        with _only_if_it_exits():  # it names the profiles in use, or what is wrong with the flags
            parser, options = parse_args(arguments)
        request = [f"refit={json.dumps(ours.refit)}"] * bool(ours.refit)
        request += ["tables_only=True"] * ours.tables_only
        options.config = [*(options.config or ()), *request] or options.config
        is_talking = ours.snakemake_output or _asks_for_output(options)
        # In this process, so that a signal to the command reaches Snakemake.
        with nullcontext() if is_talking else quiet():
            return 0 if args_to_api(options, parser) else 1
    except SystemExit as stop:
        return int(stop.code or 0)
    except Exception as error:
        print_exception(error)
        return 1


def _our_flags() -> ArgumentParser:
    flags = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    flags.add_argument("--tables-only", action="store_true")
    flags.add_argument("--refit", action="append")
    flags.add_argument("--snakemake-output", action="store_true")
    return flags


@contextmanager
def _only_if_it_exits() -> Iterator[None]:
    """Hold back the block's standard error, and Snakemake's 150 lines of usage in any case."""
    try:
        with redirect_stderr(said := io.StringIO()):
            yield
    except SystemExit:
        print(re.sub(r"usage: .*\n( .*\n)*", "", said.getvalue()), end="", file=sys.stderr)
        raise


def _asks_for_output(options: Namespace) -> bool:
    given = (name for name, value in vars(options).items() if value)
    return options.executor in ("dryrun", "touch") or any(
        name in _TALKING or name.startswith(_TALKING_KINDS) for name in given
    )


def snakemake_arguments(argv: list[str], project: Path) -> list[str]:
    flags = list(argv)
    arguments = []
    if flags and not flags[0].startswith("-"):
        arguments += ["--configfile", str(config_file(flags.pop(0), project))]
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
    # Snakemake would prefer the profiles/default of another workflow in this folder.
    if not any(flag.startswith("--workflow-profile") for flag in flags):
        arguments += ["--workflow-profile", str(project / "profiles" / "default")]
    return arguments + flags


def project_folder() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or the top of a checkout."""
    packaged = _PACKAGE / "_project"
    return packaged if packaged.is_dir() else _PACKAGE.parents[1]


def _packaged_configs(project: Path) -> dict[str, Path]:
    others = sorted((project / "workflow" / "configs").glob("*.yaml"))
    return {"default": project / "config.yaml"} | {file.stem: file for file in others}


def config_file(name: str, project: Path) -> Path:
    packaged = _packaged_configs(project)
    if name in packaged:
        return packaged[name]
    if not Path(name).is_file():
        raise InputError(
            f"there is no config {name!r}: give a YAML file, or one of {', '.join(packaged)}"
        )
    read_yaml(Path(name))
    return Path(name).resolve()


def read_yaml(file: Path) -> dict[str, Any]:
    """Snakemake would not say where the fault is."""
    import yaml

    try:
        with file.open("rb") as stream:
            content = yaml.safe_load(stream)
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{file} cannot be read as YAML: {error}") from error
    if not isinstance(content, dict):
        raise InputError(f"{file} must hold keys and values, such as `experiments:`")
    return content
