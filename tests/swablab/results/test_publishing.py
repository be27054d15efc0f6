"""The output folder gets all of a run or none of it, and never loses a user's file."""

import json
import signal
from pathlib import Path

import pytest

from swabkit.support import edits, on_stop
from swablab._results.manifest import Manifest, NotebookEntry
from swablab._results.publishing import publish


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.fixture
def run(tmp_path_factory, out):
    def publish_tables(text, names="ab"):
        new = tmp_path_factory.mktemp("staging") / "new"
        (new / "tables").mkdir(parents=True)
        for name in names:
            (new / "tables" / name).write_text(text)
        files = {f"tables/{name}": edits.file_checksum(new / "tables" / name) for name in names}
        return publish(new, out, Manifest(notebooks={"one": NotebookEntry(files=files)}))

    return publish_tables


def test_an_edited_result_is_neither_replaced_nor_moved(run, out, contents):
    run("old")
    (out / "tables/b").write_text("edited")
    before = contents(out)
    with pytest.raises(ValueError, match="b was changed"):
        run("new")
    assert contents(out) == before
    run("new", names="a")
    assert (out / "tables/b").read_text() == "edited"
    assert (out / "tables/a").read_text() == "new"


@pytest.mark.parametrize(
    "manifest",
    [
        "not JSON",
        "[]",
        '{"name": "a web app"}',
        '{"format_version": 2, "notebooks": {}}',
        '{"format_version": 1, "notebooks": {"one": {"files": {"../outside": ""}}}}',
    ],
)
def test_a_foreign_manifest_is_left_alone(run, out, contents, manifest):
    (out / "manifest.json").write_text(manifest)
    with pytest.raises(ValueError, match="not a manifest that this version of swabkit wrote"):
        run("new")
    assert contents(out) == {"manifest.json": manifest.encode()}


def during_move(monkeypatch, number, action):
    rename, moves = Path.rename, iter(range(100))

    def watched(source, target):
        if next(moves) == number:
            action()
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", watched)


@pytest.mark.parametrize("number", range(6))
def test_a_move_that_fails_undoes_the_others(run, out, contents, monkeypatch, number):
    def refuse():
        raise PermissionError("open in a spreadsheet")

    run("old")
    before = contents(out)
    during_move(monkeypatch, number, refuse)
    with pytest.raises(PermissionError):
        run("new")
    assert contents(out) == before


@pytest.mark.parametrize("name", [n for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)])
def test_no_request_to_stop_can_cut_the_moves_short(run, out, monkeypatch, name):
    run("old")
    during_move(monkeypatch, 3, lambda: signal.raise_signal(getattr(signal, name)))
    with on_stop(lambda *_: pytest.fail("interrupted")):
        run("new")
    files = json.loads((out / "manifest.json").read_text())["notebooks"]["one"]["files"]
    assert {(out / file).read_text() for file in files} == {"new"}
    assert files == {file: edits.file_checksum(out / file) for file in files}
