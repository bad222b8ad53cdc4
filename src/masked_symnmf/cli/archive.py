"""`masked-symnmf archive`: pack a finished run of the benchmark."""

from pathlib import Path

from masked_symnmf.benchmark.archive import pack_run
from masked_symnmf.benchmark.folder import RESULTS, RunFolder
from masked_symnmf.benchmark.planning.config import config_name
from masked_symnmf.cli.benchmark import config_file, project_folder, read_yaml
from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import examples


def archive(config: str, output: Path | None, extra: list[Path]) -> None:
    folder = RunFolder(config)
    if not folder.manifest.is_file():
        values = read_yaml(file := config_file(config, project_folder()))
        results = Path(str(values.get("results", RESULTS))).expanduser()
        folder = RunFolder(results / str(values.get("name", config_name(file))))
    output = output or Path(f"{folder.path.name}.tar.gz")
    if not output.name.endswith((".tar.gz", ".tgz")) or output.is_dir():
        raise InputError(f"the archive must be a file whose name ends in .tar.gz, not {output}")
    try:
        own = pack_run(folder, output, extra)
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}") from error
    print(f"Wrote {output}: {folder.path}, the versions, and {examples(map(str, own), 20)}.")
