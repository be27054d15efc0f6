"""A stored record opens older files, and refuses damaged or later ones with the reason."""

import json
from dataclasses import dataclass, field

import pytest

from swablab._files.records import StoredRecord, UnreadableRecordError


@dataclass
class Item:
    size: float


@dataclass
class Shelf(StoredRecord):
    FORMAT_VERSION = 2

    items: dict[str, list[Item]]
    label: int | str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def upgrade(cls, content, version):
        return {"items": content["things"]} if version == 1 else content


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        (tmp_path / "shelf.json").write_text(json.dumps(content))
        return Shelf.read(tmp_path / "shelf.json")

    return read_content


def test_older_files_and_further_fields_open(read):
    items = {"top": [{"size": 2}]}
    shelf = Shelf({"top": [Item(2)]})
    assert shelf.to_json() == {"format_version": 2, "items": items, "notes": []}
    assert read({"format_version": 1, "things": items}) == shelf
    assert read({"format_version": 2, "items": items, "added_later": 1}) == shelf


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ([], "is damaged"),
        ({"items": {}}, "is damaged"),
        ({"format_version": 2}, "is damaged"),
        ({"format_version": 1, "items": {}}, "is damaged"),
        ({"format_version": 2, "items": {"top": [{"size": "2"}]}}, "is damaged"),
        ({"format_version": 2, "items": {}, "notes": "text"}, "is damaged"),
        ({"format_version": 2, "items": {}, "label": 1.5}, "is damaged"),
        ({"format_version": 3, "items": {}}, "needs a later swabkit"),
    ],
)
def test_anything_else_is_refused(read, content, problem):
    with pytest.raises(UnreadableRecordError, match=problem):
        read(content)
