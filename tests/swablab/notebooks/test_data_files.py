"""Public data: the hash check, and downloads from a server on this machine."""

import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import platformdirs
import pytest

from swablab._notebooks import data_files


@pytest.fixture
def requests(project, monkeypatch):
    """Serve the project's public folder in place of SWABKIT_DATA; list the paths asked for."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            busy = project.public / "busy"  # holds the number of requests to turn away
            if busy.exists() and len(asked) <= int(busy.read_text()):
                self.send_error(503)
            else:
                super().do_GET()

        def log_message(self, *details):
            pass

    monkeypatch.setattr(data_files, "_RETRY_DELAYS", (0, 0, 0))
    monkeypatch.delenv("SWABKIT_DATA")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=project.public)) as server:
        project.list_counts_at(f"http://127.0.0.1:{server.server_port}/counts.csv")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield asked
        server.shutdown()


def test_a_file_is_fetched_only_when_asked_and_only_once(requests, command):
    with pytest.raises(FileNotFoundError, match="--download"):
        data_files.locate("counts.csv")
    assert requests == []
    status, said = command("reproduce", "count", "--download")
    assert status == 0, said
    assert "Downloading counts.csv (Synthetic; CC0)" in said
    assert "agrees" in said
    data_files.locate_whole("counts.csv", download=True)
    assert requests == ["/counts.csv"]


def test_a_damaged_cache_is_mended(requests, project):
    data_files.locate_whole("counts.csv", download=True)
    data_files.locate("counts.csv").write_text("damaged")
    with pytest.raises(data_files.MissingDataError):
        data_files.locate("counts.csv")
    data_files.locate_whole("counts.csv", download=True)
    assert (
        data_files.locate("counts.csv").read_text() == (project.public / "counts.csv").read_text()
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("altered"), "does not have the listed SHA-256"),
        (
            lambda path: path.unlink(),
            "counts.csv: the server or a proxy answered 404",
        ),
        (lambda path: path.write_text("\n<!DOCTYPE html><p>Sign in"), "a web page came instead"),
        (lambda path: path.with_name("busy").write_text("9"), "answered 503 Service Unavailable"),
    ],
)
def test_a_bad_download_is_one_line_and_is_not_kept(requests, project, command, spoil, message):
    spoil(project.public / "counts.csv")
    status, said = command("reproduce", "--download")
    assert status == 2
    assert message in said.splitlines()[-1]
    assert not list(platformdirs.user_cache_path("swabkit").glob("*"))


def test_a_users_file_with_the_wrong_hash_is_refused_and_left_alone(project, command):
    (project.public / "counts.csv").write_text("mine")
    status, said = command("reproduce", "--download")
    assert status == 2
    assert "counts.csv is not the listed file" in said
    assert (project.public / "counts.csv").read_text() == "mine"


def test_an_unlisted_file_is_refused(project):
    with pytest.raises(ValueError, match=r"Choose from: counts\.csv"):
        data_files.locate("other.csv")


def test_a_busy_server_is_tried_again(requests, project):
    (project.public / "busy").write_text("2")
    assert data_files.locate_whole("counts.csv", download=True).read_text().split()[1] == "3"
    assert len(requests) == 3


def test_an_extract_stands_in_until_the_whole_file_is_there(requests, project, command):
    project.edit("data/sources.toml", "licence", 'extract = "part.csv"\nlicence')
    (project.root / "data/part.csv").write_text("extract\n3\n")
    for flags, file in ([], "part.csv"), (["--download"], "counts.csv"):
        status, said = command("reproduce", "count", *flags)
        assert (status, "agrees" in said) == (0, True), said
        entry = json.loads(Path("build/manifest.json").read_bytes())["notebooks"]["02_count"]
        assert entry["sources"]["counts.csv"]["read"]["file"] == file
        assert len(requests) == len(flags)
