from pathlib import Path

import pytest
from made_up_notebook import MINE

from swablab._execution import fork_server


@pytest.fixture(params=["fork", "spawn"] if fork_server.can_fork() else ["spawn"])
def start_method(request, monkeypatch):
    """Run the test once for each way in which this system can start a worker."""
    monkeypatch.setattr(fork_server, "can_fork", lambda: request.param == "fork")
    return request.param


@pytest.fixture
def sweep(project, command):
    Path("mine.py").write_text(MINE)
    return lambda *words, out="out": command("sweep", "mine.py", *words, "--out", out)
