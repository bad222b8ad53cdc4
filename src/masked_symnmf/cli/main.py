"""The `masked-symnmf` command. Nothing heavy is imported until there is work to do."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from masked_symnmf.cli.arguments import parser
from masked_symnmf.errors import InputError

FAILED, INTERRUPTED, PIPE_CLOSED = 1, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours
        _collect_less_often()
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return _run(arguments)
    except InputError as error:
        return _fail(str(error))
    except BrokenPipeError:
        # Python flushes once more at exit, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _fail("the output was closed before all of it was written", PIPE_CLOSED)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError as error:
        return _fail(f"not enough memory. {error}".strip())
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def _collect_less_often() -> None:
    """The libraries' objects last to the end. Searching them for garbage, during the imports and
    again at exit, takes longer than a small fit."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["benchmark"]:
        from masked_symnmf.cli.benchmark import run

        return run(arguments[1:])
    options = parser().parse_args(arguments)
    if options.command == "prune":
        from masked_symnmf.cli.prune import prune

        prune(options.results, options.dry_run)
    elif options.command == "archive":
        from masked_symnmf.cli.archive import archive

        archive(options.config, options.output, options.add)
    else:
        from masked_symnmf.cli.detect import detect

        detect(options)
    return 0


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _fail(message: str, status: int = FAILED) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status
