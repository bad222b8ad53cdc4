"""`python -m masked_symnmf.benchmark.jobs JOB ...`, for the workflow's rules alone.

Standard error is the job's log, and standard output the user's terminal.
"""

import sys
from importlib import import_module

from masked_symnmf.errors import InputError


def main(job: str, *arguments: str) -> int:
    try:
        import_module(f"{__package__}.{job}").run(*arguments)
    except (InputError, OSError) as error:
        for stream in (sys.stdout, sys.stderr):
            print(f"error: {error}", file=stream)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
