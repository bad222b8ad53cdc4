"""Notes the code that a Python runs, and the programs that it starts.

It runs in whichever Python the user's method starts, so it needs nothing but the standard library.
"""

# pathlib is slow to load.
# ruff: noqa: PTH100, PTH120, PTH123
import os
import sys

VARIABLE = "MASKED_SYMNMF_TRACE"  # the file of notes: a letter for the kind, a text, and a NUL
RAN, SAID, WROTE = "r", "s", "w"


def trace(notes: str) -> None:
    installed = (os.path.dirname(os.__file__) + os.sep, "<")
    seen = {WROTE + notes}

    def note(kind: str, text: object) -> None:
        if not isinstance(text, (str, bytes, os.PathLike)):
            return
        text = os.fsdecode(text)
        if text.startswith(installed) or "-packages" + os.sep in text:
            return
        if kind != SAID:
            text = os.path.abspath(text)
        if (kind + text not in seen or kind == SAID) and os.access(notes, os.F_OK):
            seen.add(kind + text)
            with open(notes, "ab") as stream:
                stream.write(os.fsencode(kind + text) + b"\0")

    def hear(event: str, details: tuple) -> None:
        if event == "exec":
            note(RAN, getattr(details[0], "co_filename", None))
        elif event == "import":  # it names a file only for a compiled extension
            note(RAN, details[1])
        elif event == "ctypes.dlopen":
            note(RAN, details[0])
        elif event == "os.system":
            note(SAID, details[0])
        elif event == "subprocess.Popen":
            for word in details[1]:
                note(SAID, word)
        elif event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR):
            note(WROTE, details[0])

    sys.addaudithook(hear)


if __name__ == "sitecustomize":
    # Make way for the one that this Python would have found, which is no part of the method.
    sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]
    ours = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError:
        sys.modules[__name__] = ours
    finally:
        if hasattr(sys, "addaudithook") and os.access(os.environ.get(VARIABLE, ""), os.W_OK):
            trace(os.environ[VARIABLE])
