"""`swabkit debrief`, on a synthetic class made from one file that a browser downloaded.

decisions_v1.json stands for the files that users hold. Never write it again.
"""

import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from swabkit.cli import main
from swablab._course.game.collect import collect

STORED = Path(__file__).with_name("decisions_v1.json")
FILE = json.loads(STORED.read_bytes())
SEASON = FILE["season"]


def file(player, orders=None, **changes):
    """A player's file. Its cost and fingerprint are worked out here, apart from the package."""
    orders, season = orders or [int(player)] * 20, changes.get("season", SEASON)
    stock, cost = 60, 0
    for order, capacity, demand in zip(orders, season["capacity"], season["demand"], strict=False):
        stock += min(order, capacity) - demand
        cost += 200 * (order > 0) + max(stock, -season["rules"]["waiting_cost"] * stock)
    text = json.dumps(season, sort_keys=True, separators=(",", ":"))
    own = {"player": player, "play": player, "orders": orders, "cost": cost}
    own["fingerprint"] = hashlib.sha256(text.encode()).hexdigest()[:16]
    return json.dumps(FILE | own | changes).encode()


def edited(**changes):
    return json.dumps(FILE | changes).encode()


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


# Each file's content, and words from its note
COUNTED = {
    "a.json": (file("00060"), ""),
    "deep/er/b.JSON": (file("00061"), ""),
    "notepad.txt": (file("00062").decode().encode("utf-16"), ""),
    "marked.json": (b"\xef\xbb\xbf" + file("00063"), ""),
    "boast.json": (file("00064", cost=1), "states a cost of 1,"),
    "a twin.json": (file("00060", [65] * 20, play="twin"), "same name as a.json"),
    "lookalike.json": (file("00066", [60] * 20), "same orders as a.json"),
    "second.json": (file("00067", attempt=2), "Attempt 2"),
    "rewritten.json": (file("00068", play="00060"), "same play as a.json"),
}
LEFT_OUT = {
    "a (1).json": (file("00060"), "copy of a.json."),
    "friend.json": (file("00099", [60] * 20, play="00060"), 'a.json, under the name "00099"'),
    "0.json": (file("00060", [70] * 20, play="again", attempt=2), "replay"),
    "early.json": (file("00071", [50] * 7), "Unfinished: it has orders for 7 weeks"),
    "long.json": (file("00072", [50] * 21), "21 weeks"),
    "negative.json": (file("00073", [5, -5] * 10), "week 2 is -5"),
    "fraction.json": (file("00074", [0.5] * 20), "week 1 is 0.5"),
    "true.json": (file("00075", [True] * 20), "week 1 is true"),
    "seed.json": (file("00076", season=SEASON | {"seed": 3}), "another game (seed 3"),
    "lucky.json": (edited(season=SEASON | {"capacity": [300] * 20}), "fingerprint"),
    "short.json": (edited(season=SEASON | {"demand": [1]}), "season is missing or damaged"),
    "newer.json": (edited(format_version=2), "upgrade"),
    "cut.json": (file("00077")[:300], "cut short"),
    "empty.json": (b"", "empty"),
    "list.json": (b"[" * 100_000, "not a decisions file"),
    "photo.png": (b"\x89PNG\r\n\x81", "not a decisions file"),
    "photo.heic": (b"\0\0\0\x18ftyp\xff", "not a decisions file"),
    "video.mp4": (bytes(1_000_001), "too large"),
    "bad.zip": (b"PK", "cannot be read"),
    "__MACOSX/._a.json": (b"\0\5\26\7", "operating system"),
}


@pytest.mark.parametrize("zipped", [False, True])
def test_every_file_is_counted_or_left_out_with_its_reason(tmp_path, zipped):
    source = write(tmp_path / "in", {name: c for name, (c, _) in (COUNTED | LEFT_OUT).items()})
    found = collect(Path(shutil.make_archive(source, "zip", source)) if zipped else source)
    assert sorted(play.file for play in found.plays) == sorted(COUNTED)
    for play in found.plays:
        note = COUNTED[play.file][1]
        assert note in " ".join(play.notes) if note else not play.notes
        assert play.accounts.cost == json.loads(file("0", play.accounts.orders))["cost"]
    assert [name for name, _ in found.left_out] == sorted(LEFT_OUT)
    for name, reason in found.left_out:
        assert LEFT_OUT[name][1] in reason


@pytest.mark.parametrize(("seed", "attempt"), [(28, 1), (3, 2)])
def test_the_page_tells_of_a_picked_season_and_of_replays(tmp_path, seed, attempt):
    content = file("00060", season=SEASON | {"seed": seed}, attempt=attempt)
    source, out = write(tmp_path / "in", {"a.json": content}), tmp_path / "out.html"
    assert main(["debrief", str(source), "--out", str(out)]) == 0
    page = out.read_text(encoding="utf-8")
    assert ("We picked this season" in page) == (seed == 28)
    assert ("The charts include 1 replay" in page) == (attempt == 2)


def test_a_stored_file_gives_the_cost_that_its_player_saw():
    (play,) = collect(STORED).plays
    assert (play.accounts.cost, play.notes) == (FILE["cost"], [])


def test_the_rules_come_from_the_file_and_not_from_this_release(tmp_path):
    content = file("00010", season=SEASON | {"rules": SEASON["rules"] | {"waiting_cost": 3}})
    (play,) = collect(write(tmp_path, {"a.json": content})).plays
    assert play.accounts.cost == json.loads(content)["cost"] < json.loads(file("00010"))["cost"]


def test_any_value_in_any_place_gets_a_reason_or_a_right_cost(tmp_path):
    def spoilt(whole):
        yield from [None, "x", -1, 1.5, [], {}, [[]], float("nan"), 10**400]
        if isinstance(whole, dict):
            for key, part in whole.items():
                yield {other: value for other, value in whole.items() if other != key}
                yield from (whole | {key: value} for value in spoilt(part))

    for value in spoilt(FILE):
        found = collect(write(tmp_path, {"a.json": json.dumps(value).encode()}))
        assert found.left_out or found.plays[0].accounts.cost == FILE["cost"]


def test_copies_do_not_outvote_the_class(tmp_path):
    stray = file("00001", season=SEASON | {"seed": 3})
    files = {f"stray ({n}).json": stray for n in range(3)} | {"a": file("00060"), "b": file("061")}
    assert {play.file for play in collect(write(tmp_path, files)).plays} == {"a", "b"}


def test_zips_within_zips_are_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "own.zip", "w") as archive:
        archive.write(STORED, "a.json")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(tmp_path / "own.zip", "00417/own.zip")
    assert [play.file for play in collect(tmp_path / "all.zip").plays] == ["00417/own.zip/a.json"]


def test_the_page_and_the_terminal_name_every_doubt_and_keep_text_as_text(tmp_path, capsys):
    name = "<script>$least</script>\x1b[2J\ud800"
    files = {"a.json": file(name, [0] * 20), "b&.json": b"", "c.json": file("00060", cost=name)}
    source, out = write(tmp_path / "in", files), tmp_path / "out.html"
    out.write_text("Mine")
    assert main(["debrief", str(source), "--out", str(out)]) == 2
    assert out.read_text() == "Mine"
    out.unlink()
    for _ in range(2):
        assert main(["debrief", str(source), "--out", str(out)]) == 0
    said, page = capsys.readouterr().out, out.read_text("utf-8")
    assert "Left out b&.json: Broken: it is empty." in said
    assert "Counted c.json, with a note" in said
    assert "Counted 2 plays of seed 28, 1 with a note. Left out 1 file." in page
    assert "&lt;script&gt;$least&lt;/script&gt;" in page
    assert "b&amp;.json" in page
    assert "<script" not in page
    assert "\x1b" not in said + page


@pytest.mark.parametrize(("source", "said"), [(".", "no finished game"), ("x", "does not exist")])
def test_without_a_finished_game_there_is_no_page(tmp_path, capsys, source, said):
    write(tmp_path, {"early.json": file("00071", [50] * 7)})
    assert main(["debrief", str(tmp_path / source), "--out", str(tmp_path / "out.html")]) == 2
    assert said in capsys.readouterr().err
    assert not (tmp_path / "out.html").exists()
