"""From bytes to text."""

import codecs
import re
from collections.abc import Sequence
from itertools import islice

from charset_normalizer import from_bytes

from swabplan.reading._words import fold

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)]
_OTHERS = ["cp874", "cp1258", "cp850", "cp852", "cp866", "mac_roman"]
_STRAY = re.compile("[\udc80-\udcff]")
# What the two bytes of a Chinese character mostly spell when they happen to be valid UTF-8.
_RARE = re.compile("[\u0180-\u0217\u021c-\u02ff\u0340-\u037f\u0460-\u052f\u0700-\u07ff]")
_ADVICE = "if names look wrong, give encoding=..."


def decode(data: bytes, encoding: str | None, names: Sequence[str], repairs: list[str]) -> str:
    """The text of a file. `names` are words that the user expects to find in it."""
    encoding = encoding or _wide_encoding(data)
    if encoding:
        try:
            return data.decode(encoding)
        except LookupError:
            raise ValueError(
                f"encoding={encoding!r} is unknown. Give a name such as 'utf-8' or 'cp1252'."
            ) from None
        except UnicodeError:
            raise ValueError(
                f"The file is not valid {encoding} text. Give its encoding with encoding=..."
            ) from None
    text = data.decode("utf-8", "surrogateescape")
    if text.isascii() or not (_STRAY.search(text) or _RARE.search(text)):
        return text
    # Figures would drown the few words that carry the evidence.
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    words = (word for line in islice(lines, 50_000) for word in re.split(rb'[\t,;"0-9]+', line))
    sample = b" ".join(islice(dict.fromkeys(word for word in words if not word.isascii()), 10_000))
    letters = re.sub("[\0-\x7f]", "", sample.decode("utf-8", "surrogateescape"))
    stray, rare = len(_STRAY.findall(letters)), len(_RARE.findall(letters))
    if 2 * stray > len(letters) or (3 * (stray + rare) > len(letters) and _is_chinese(sample)):
        page = _code_page(sample, names)
        repairs.append(f"Read the text as {page}, a guess; {_ADVICE}")
        return data.decode(page, "replace")
    if _STRAY.search(text):
        repairs.append(f"Read a few bytes that are not UTF-8 as cp1252 letters; {_ADVICE}")
    return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if abs(even - odd) > min(len(data), 4000) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_chinese(sample: bytes) -> bool:
    """Whether the bytes pair up into the commonest characters of GBK, as Korean's would not."""
    pairs = re.findall(rb"(?s)[\x80-\xff].?", sample)
    common = [pair for pair in pairs if re.fullmatch(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", pair)]
    in_words = bool(re.search(rb"[\xa1-\xfe]{4}", sample))
    korean = len(common) > 4 and max(common) < b"\xc9"
    return len(common) >= 0.85 * len(pairs) and in_words and not korean


def _code_page(sample: bytes, names: Sequence[str]) -> str:
    """The likeliest code page for some words that are not plain ASCII."""
    wanted = [fold(name) for name in names if not name.isascii()]
    for page in _WINDOWS + _OTHERS if wanted else []:
        text = fold(sample.decode(page, "replace"))
        if all(part in text for name in wanted for part in re.findall(r"\w*[^\0-\x7f]\w*", name)):
            return page
    if _is_chinese(sample):
        return "gbk"
    # Detection is unreliable on a few accents among Latin letters, where cp1252 is usually right.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xb3\xb9\xbf][a-z]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_WINDOWS).best()
    return best.encoding if best else "cp1252"
