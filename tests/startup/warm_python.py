"""Spares Snakemake and its jobs the loading of libraries, which is most of their time in a test.

Run as a script, this is a server, which prints its address and lasts until its input ends. A new
Python that finds the address in WARM_PYTHON hands over its arguments, folder, environment and open
files. A fork of the server does the work, and the first Python exits with its status. The server
never loads masked_symnmf, so each fork has the sources of its own project.

A fork is no child of its caller, and has the server's hash seed. So tests of killing, and of what
must agree between interpreters, set WARM_PYTHON to nothing.
"""

import atexit
import fcntl
import gc
import marshal
import os
import select
import socket
import sys

PROGRAMS = ("snakemake", "masked_symnmf", "from multiprocessing.forkserver")
LIBRARIES = (
    *("snakemake.cli", "snakemake.workflow", "snakemake.report.html_reporter", "smart_open"),
    *("filelock", "joblib", "networkx", "numba", "pandas", "scipy.stats", "sklearn.cluster"),
    *("matplotlib.backends.backend_pdf", "matplotlib.backends.backend_agg", "seaborn"),
)
MOST_FILES = 64


def hand_over(address):
    """Returns only if this Python is to run something other than PROGRAMS."""
    words = [word for word in sys.orig_argv[1:] if word != "-P"]
    if words[:1] not in (["-m"], ["-c"]) or not words[1].startswith(PROGRAMS):
        return
    files = [number for number in range(MOST_FILES) if os.access(f"/dev/fd/{number}", os.F_OK)]
    path = sys.path if sys.flags.safe_path else [os.path.realpath("."), *sys.path]
    with socket.socket(socket.AF_UNIX) as fork:
        fork.connect(address)
        socket.send_fds(fork, [b"."], files)
        fork.sendall(marshal.dumps([files, words, path, os.path.realpath("."), dict(os.environ)]))
        os._exit((fork.recv(1) or b"\xff")[0])


def serve():
    """Returns only in a fork, with the connection to its caller."""
    import shutil  # here, since every caller loads this file
    import tempfile

    folder, forks = tempfile.mkdtemp(), []
    with socket.create_server(address := f"{folder}/socket", family=socket.AF_UNIX) as listener:
        print(address, flush=True)
        for library in LIBRARIES:
            __import__(library)
        sys.modules["numba"].njit(lambda: 0)()  # it loads the rest of itself on first use
        assert "masked_symnmf" not in sys.modules
        gc.freeze()
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            with listener.accept()[0] as caller:
                if not (fork := os.fork()):
                    return socket.socket(fileno=_out_of_the_way(caller.detach()))
            forks.append(fork)
    shutil.rmtree(folder)
    for fork in forks:  # so that `time` counts them
        os.waitpid(fork, 0)
    os._exit(0)


def take_the_place_of(caller):
    """Returns the words that it was to run."""
    received = [_out_of_the_way(file) for file in socket.recv_fds(caller, 1, MOST_FILES)[1]]
    with caller.makefile("rb") as stream:
        files, words, sys.path[:], folder, environment = marshal.load(stream)
    for file, number in zip(received, files, strict=True):
        os.dup2(file, number)
        os.close(file)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    return words


def _out_of_the_way(file):
    moved = fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, MOST_FILES)
    os.close(file)
    return moved


def main():
    import runpy

    caller, status = None, 1

    @atexit.register  # before any library's, so it runs last
    def leave_without_unloading():
        sys.stdout.flush()
        sys.stderr.flush()
        caller.send(bytes([status]))
        os._exit(status)

    caller = serve()
    kind, program, *sys.argv[1:] = take_the_place_of(caller)
    try:
        if kind == "-m":
            runpy.run_module(program, run_name="__main__", alter_sys=True)
        else:
            exec(program, {})
        status = 0
    except SystemExit as stop:
        status = 1 if isinstance(stop.code, str) else (stop.code or 0) % 256
        raise


if __name__ == "__main__":
    main()
