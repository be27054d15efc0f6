"""The commands as processes of their own: under signals, and in the C locale."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from swabkit.support import on_stop
from swablab._results.folders import staging_folder

pytestmark = pytest.mark.skipif(os.name != "posix", reason="POSIX signals and locales")

SWABKIT = [sys.executable, "-m", "swabkit"]
COSTS = ["--lead-time=7", "--order-cost=500", "--holding-cost=0.001", "--fill-rate=99%"]
# Without the last two, Python itself would turn to UTF-8.
ASCII = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}


@contextmanager
def held_in_a_cell(notebook, words):
    """Start a command, and give it and a line to its kernel once that is inside `notebook`."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        with notebook.open("a") as stream:
            stream.write(f"import socket; socket.create_connection({server.getsockname()}).recv(1)")
        # The tests themselves may be running under nohup, which a child would inherit.
        inherited = signal.signal(signal.SIGHUP, signal.SIG_DFL)
        process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        signal.signal(signal.SIGHUP, inherited)
        with process, server.accept()[0] as kernel:
            kernel.settimeout(120)
            yield process, kernel


def assert_stops(process, kernel, name):
    process.send_signal(getattr(signal, name))
    _, complaint = process.communicate(timeout=120)
    assert (process.returncode, complaint) == (130, f"swabkit {process.args[3]}: interrupted.\n")
    assert kernel.recv(1) == b"", "the kernel has ended"


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_stopped_run_ends_its_kernel_and_changes_nothing(project, command, contents, name):
    assert command("reproduce", "2")[0] == 0
    good = contents("build")
    with held_in_a_cell(project.notebooks / "02_count.py", [*SWABKIT, "reproduce", "2"]) as held:
        assert_stops(*held, name)
    assert contents("build") == good
    assert not list(Path("build").glob(".*"))


def test_a_run_under_nohup_outlives_its_terminal(project):
    words = ["nohup", *SWABKIT, "reproduce", "2"]
    with held_in_a_cell(project.notebooks / "02_count.py", words) as (process, kernel):
        process.send_signal(signal.SIGHUP)
        kernel.send(b"!")
        assert "agrees" in process.communicate(timeout=120)[0]
    assert process.returncode == 0


def test_a_second_signal_does_not_stop_the_tidying_up(tmp_path, monkeypatch):
    remove = shutil.rmtree

    def disturbed(*arguments, **options):
        signal.raise_signal(signal.SIGHUP)
        remove(*arguments, **options)

    monkeypatch.setattr(shutil, "rmtree", disturbed)
    with on_stop(lambda *_: pytest.fail("interrupted")), staging_folder(tmp_path):
        assert list(tmp_path.iterdir())
    assert not list(tmp_path.iterdir())


def in_the_c_locale(*words):
    done = subprocess.run([*SWABKIT, *words], env=os.environ | ASCII, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.decode()


def test_a_plan_and_its_report_take_any_names_in_the_c_locale(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"2024-01-{day:02},{100 + day % 7},Zürich\n" for day in range(1, 31)]
    Path("Verbräuche.csv").write_text("".join(["date,Stück,Ort\n", *rows]), encoding="utf-8")
    options = ["--demand=Stück", "--by=Ort", "--stock=Zürich=5", "--report=Übersicht.html"]
    assert "Order now" in in_the_c_locale("plan", "Verbräuche.csv", *COSTS, *options)
    report = Path("Übersicht.html").read_text(encoding="utf-8")
    assert all(word in report for word in ("Verbräuche.csv", "Stück", "Zürich"))


def test_notebooks_take_any_names_in_the_c_locale(project):
    assert "Übungen" in in_the_c_locale("notebooks", "Übungen")
    Path("Übungen/02_count.ipynb").rename("zählen.ipynb")
    in_the_c_locale("reproduce", "zählen.ipynb", "-p", "label", "Stück", "--out", "Lösung")
    manifest = json.loads(Path("Lösung/manifest.json").read_bytes())
    assert manifest["notebooks"]["zählen"]["parameters"] == {"label": "Stück"}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_name_that_is_not_utf_8_reaches_the_manifest_and_back(project, command):
    name = os.fsdecode("zählen".encode("latin-1"))
    shutil.copy(project.notebooks / "02_count.ipynb", f"{name}.ipynb")
    for _ in range(2):  # the second run must know the first one's files for its own
        status, said = command("reproduce", f"{name}.ipynb", "--out", name)
        assert status == 0, said
    assert list(json.loads(Path(name, "manifest.json").read_bytes())["notebooks"]) == [name]
