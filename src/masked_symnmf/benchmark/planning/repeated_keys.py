"""Keys that a YAML file gives twice, of which its readers would keep the last in silence."""

from pathlib import Path

import yaml

from masked_symnmf.errors import InputError


def refuse_repeated_keys(file: str | Path) -> None:
    """Merges are not expanded here, so a key may still override one that `<<` brings."""
    try:
        with Path(file).open("rb") as stream:
            waiting = [yaml.compose(stream, yaml.SafeLoader)]
    except yaml.YAMLError:  # Snakemake could read it, so it is JSON that YAML does not allow
        return
    seen = set()
    while waiting:
        node = waiting.pop()
        if id(node) in seen:  # an alias
            continue
        seen.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            waiting += node.value
        elif isinstance(node, yaml.MappingNode):
            _check_mapping(file, node)
            waiting += [value for _, value in node.value]


def _check_mapping(file: str | Path, mapping: yaml.MappingNode) -> None:
    lines: dict[str, int] = {}
    for key, _ in mapping.value:
        if isinstance(key, yaml.ScalarNode) and key.tag != "tag:yaml.org,2002:merge":
            line = key.start_mark.line + 1
            if key.value in lines:
                raise InputError(
                    f"{file}, line {line}: the key {key.value!r} is given twice, first on line "
                    f"{lines[key.value]}; for several values, give one list"
                )
            lines[key.value] = line
