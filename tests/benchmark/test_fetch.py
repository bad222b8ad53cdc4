"""Downloads, against a server of the test's own on loopback."""

import gzip
import hashlib
import io
import socket
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from masked_symnmf.benchmark.datasets import _fetch as fetching
from masked_symnmf.benchmark.datasets._fetch import Unavailable, fetch
from masked_symnmf.benchmark.datasets._source import File

TOY = []  # the files that `serve` offers
CONTENT = b"0 1\n1 2\n" * 100
PACKED = gzip.compress(CONTENT)


class Handler(BaseHTTPRequestHandler):
    """Gives the server's replies in turn, and the last one from then on."""

    def do_GET(self):
        self.server.agents.append(self.headers["User-Agent"])
        reply = self.server.replies[min(len(self.server.agents), len(self.server.replies)) - 1]
        if reply == "silence":
            self.server.finished.wait()
        elif isinstance(reply, tuple):
            self.send_response(reply[0])
            self.send_header("Retry-After", reply[1])
            self.end_headers()
        elif isinstance(reply, int):
            self.send_error(reply)
        elif reply != "hang up":
            body = PACKED if reply == "truncated" else reply
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:10] if reply == "truncated" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def serve(monkeypatch):
    """Fill TOY with files whose address gives these replies; returns the requests' agents."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.agents, server.finished = [], threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    monkeypatch.delenv("MASKED_SYMNMF_OFFLINE")
    monkeypatch.delenv("MASKED_SYMNMF_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetching, "PAUSE_SECONDS", 0)

    def start(*replies, archive="toy.txt.gz", members=(None,), port=server.server_port):
        server.replies = replies
        url, digest = f"http://127.0.0.1:{port}/{archive}", hashlib.sha256(CONTENT).hexdigest()
        TOY[:] = (File(f"toy/{i}.txt", url, digest, member) for i, member in enumerate(members))
        return server.agents

    yield start
    server.finished.set()
    server.shutdown()
    server.server_close()


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("body", [PACKED, CONTENT], ids=["packed", "unpacked on the way"])
def test_a_good_file_is_downloaded_once(serve, tmp_path, body):
    agents = serve(body)
    assert fetch(TOY, tmp_path) == fetch(TOY, tmp_path) == [tmp_path / "toy/0.txt"]
    assert files_in(tmp_path) == {"0.txt": CONTENT}
    assert agents == [fetching.USER_AGENT]


@pytest.mark.parametrize("archive", ["toy.zip", "toy.tgz"])
def test_members_come_from_one_download_of_an_archive(serve, tmp_path, archive):
    packed, names = io.BytesIO(), ["toy/a", "toy/b", "unwanted"]
    if archive == "toy.zip":
        with zipfile.ZipFile(packed, "w") as zipped:
            for name in names:
                zipped.writestr(name, CONTENT)
    else:
        with tarfile.open(fileobj=packed, mode="w:gz") as tarred:
            for entry in map(tarfile.TarInfo, names):
                entry.size = len(CONTENT)
                tarred.addfile(entry, io.BytesIO(CONTENT))
    agents = serve(packed.getvalue(), archive=archive, members=names[:2])
    assert files_in(fetch(TOY, tmp_path)[0].parent) == {"0.txt": CONTENT, "1.txt": CONTENT}
    assert len(agents) == 1


@pytest.mark.parametrize(
    ("reply", "cause", "attempts"),
    [
        ("truncated", "cut short", 3),
        ("hang up", "cut short", 3),
        pytest.param(PACKED[:-12], "damaged archive", 3, id="damaged"),
        pytest.param(gzip.compress(b"other"), "wrong checksum", 3, id="wrong bytes"),
        (502, "HTTP 502", 3),
        (404, "HTTP 404", 1),
        ("silence", "did not answer", 1),
    ],
)
def test_a_failure_is_explained_and_leaves_no_file(
    serve, tmp_path, monkeypatch, reply, cause, attempts
):
    if reply == "silence":
        monkeypatch.setattr(fetching, "SILENCE_SECONDS", 0.5)
    agents = serve(reply)
    with pytest.raises(Unavailable, match=f"{cause}.*toy/0.txt.*set MASKED_SYMNMF_DATA"):
        fetch(TOY, tmp_path)
    assert len(agents) == attempts
    assert files_in(tmp_path) == {}


def test_a_passing_fault_is_retried(serve, tmp_path):
    serve("truncated", gzip.compress(b"other"), PACKED)
    assert files_in(fetch(TOY, tmp_path)[0].parent) == {"0.txt": CONTENT}


@pytest.mark.parametrize(
    ("reply", "wait"),
    [
        ((429, "7"), 7),
        ((429, "9999"), 60),
        (429, 5),
        ((503, "7"), 7),
        ((503, "soon"), 5),
        ((503, "Sun, 09 Sep 2001 01:47:00 GMT"), 20),
        ((429, "Sun Sep  9 01:47:00 2001"), 20),
        ((429, "Fri, 01 Jan 2100 00:00:00 GMT"), 60),
        ((503, "Mon, 01 Jan 1990 00:00:00 GMT"), 1),
    ],
)
def test_a_busy_host_is_tried_again_when_it_says(serve, tmp_path, monkeypatch, reply, wait):
    waits = []
    monkeypatch.setattr(fetching.time, "time", lambda: 1e9)  # 01:46:40 on 9 September 2001
    monkeypatch.setattr(fetching, "PAUSE_SECONDS", 1)
    monkeypatch.setattr(fetching.time, "sleep", waits.append)
    serve(reply, PACKED)
    assert fetch(TOY, tmp_path)[0].read_bytes() == CONTENT
    assert waits == [wait]


def test_a_host_out_of_reach_is_not_waited_for(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(fetching.time, "sleep", lambda seconds: pytest.fail("it waited to retry"))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        serve(port=deaf.getsockname()[1])
        with pytest.raises(Unavailable, match="could not be reached"):
            fetch(TOY, tmp_path)


def test_offline_opens_no_connection(serve, tmp_path, monkeypatch):
    agents = serve(PACKED)
    monkeypatch.setenv("MASKED_SYMNMF_OFFLINE", "1")
    with pytest.raises(Unavailable, match="MASKED_SYMNMF_OFFLINE forbids"):
        fetch(TOY, tmp_path)
    assert agents == []


def test_the_mirror_comes_first_but_only_with_the_right_bytes(serve, tmp_path, monkeypatch):
    agents = serve(404, PACKED)
    mirrored = tmp_path / "mirror/toy/0.txt"
    mirrored.parent.mkdir(parents=True)
    mirrored.write_bytes(CONTENT)
    monkeypatch.setenv("MASKED_SYMNMF_DATA", str(tmp_path / "mirror"))
    assert fetch(TOY, tmp_path / "copy")[0].read_bytes() == CONTENT
    assert agents == []

    mirrored.write_bytes(b"edited")
    with pytest.raises(Unavailable, match=r"mirror/toy/0\.txt has the wrong checksum"):
        fetch(TOY, tmp_path / "data")
    assert files_in(fetch(TOY, tmp_path / "data")[0].parent) == {"0.txt": CONTENT}
    assert mirrored.read_bytes() == b"edited"
