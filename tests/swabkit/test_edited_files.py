"""The one check of whether a file is as we wrote it."""

import pytest

from swabkit.support import edits

TEXT = b"one\ntwo\n"


@pytest.mark.parametrize("written", [TEXT, TEXT.replace(b"\n", b"\r\n")])
def test_only_a_change_of_content_is_an_edit(tmp_path, written):
    path, checksums = tmp_path / "file", [edits.checksum(written)]
    assert not edits.is_edited(path, checksums)
    for content, is_edited in (TEXT, False), (b"one\r\ntwo\r\n", False), (b"one\n", True):
        path.write_bytes(content)
        assert edits.is_edited(path, checksums) == is_edited
    assert edits.is_edited(tmp_path, checksums)


def test_a_footer_vouches_for_its_author_and_for_what_stands_before_it(tmp_path):
    path, page = tmp_path / "page.html", edits.add_footer(TEXT, "slides")
    for content, author, is_edited in [
        (page, "slides", False),
        (page.replace(b"\n", b"\r\n"), "slides", False),
        (page, "game", True),
        (page.replace(b"two", b"2"), "slides", True),
        (page + b"A remark\n", "slides", True),
    ]:
        path.write_bytes(content)
        assert edits.is_edited(path, author=author) == is_edited
        assert edits.footer_author(path) == "slides"
