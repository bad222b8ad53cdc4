"""The reader as the command calls it, so that messages name flags."""

from masked_symnmf.io import read


def read_network(given, **options):
    if "unknown" in options:
        options["unknown_pairs"] = options.pop("unknown")
    return read.read_network(given, caller="command", **options)


def read_labels(path, names, column=None, **options):
    return read.read_labels(path, list(names), {}, column, caller="command", **options)[0]


def said(named):
    return "\n".join(named.notes)


def doubts(named):
    return [note for note in named.notes if note.startswith("warning")]
