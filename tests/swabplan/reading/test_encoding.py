"""From bytes to text. All data here is synthetic."""

import pytest
from samples import CLEAN, assert_clean, body

from swabplan.reading import read_demand, read_demands


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[(e, "Stück") for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850")],
        ("cp1250", "Zużycie"),
        ("cp1251", "Количество тестов"),
        ("cp932", "検査実施人数"),
    ],
)
def test_encodings(save, encoding, name):
    path = save(CLEAN.replace("used", name), encoding)
    assert_clean(read_demand(path, demand=f" {name.upper()} "))
    assert name in read_demand(path, encoding=encoding).attrs["source"]
    if encoding not in ("cp850", "cp932"):  # one word of these is too little to guess from
        assert name in read_demand(path).attrs["source"]


def test_a_stray_byte_does_not_spoil_utf8(save):
    text = "date,Stück,note\n" + body("{d:%Y-%m-%d},{n},")
    assert_clean(read_demand(save(text.encode()[:-1] + b"caf\xe9"), demand="Stück"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["绷带", "针头"]),
        ("gbk", ["医药", "纱"]),  # by chance, these bytes are valid UTF-8 too
        ("gbk", ["维生素C片", "生理盐水（袋）"]),
        ("cp1251", ["Перчатки смотровые", "Бинт стерильный"]),
        ("cp1252", ["SOLUÇÃO", "Größe"]),
        ("cp949", ["일회용 수술 장갑", "멸균 거즈 붕대"]),
    ],
)
def test_a_guessed_encoding_is_right_and_reported(file, notes, encoding, names):
    rows = " / ".join(["day,item,used", *(f"2023-05-01,{name},7" for name in names)])
    found = read_demands(file(rows, encoding), "item")
    assert list(found) == names
    assert "encoding=" in notes(found[names[0]])
    assert notes(read_demands(file(rows), "item")[names[0]]) == ""
