"""Scenario files, as people and their editors save them."""

import pytest

from swablab._notebooks.scenarios import read_scenario

TEXT = "# Zürich\nside: 1e-6  # metres\nlabel: no\nsizes:\n  - 1\n  - 2.5\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_values_arrive_as_typed(tmp_path, encoding, newline):
    (tmp_path / "s.yaml").write_text(TEXT, encoding=encoding, newline=newline)
    values = read_scenario(str(tmp_path / "s.yaml"))
    assert values == {"side": "1e-6", "label": "no", "sizes": ["1", "2.5"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "sets no parameters"),
        (b"side = 3", "sets no parameters"),
        (b"side: 1\nside: 2", "line 2 sets side a second time"),
        (b"seed: 1\nside:", "line 2 has a blank"),
        (b"square:\n  side: 1", "line 1 has a blank or nested"),
        (b"[a]: 1", "line 1 has a blank or nested"),
        (b"seed: 1\nside: [1, 2", "line 2 is not valid YAML"),
        (TEXT.encode("cp1252"), "not UTF-8"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, content, message):
    (tmp_path / "s.yaml").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read_scenario(str(tmp_path / "s.yaml"))
