"""From bytes to text."""

import codecs
import re
from collections.abc import Sequence
from itertools import islice

from charset_normalizer import from_bytes

from swabplan.reading._words import normalize

# UTF-32 comes first, because its mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS_PAGES = [
    f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)
]
_OTHER_PAGES = ["cp874", "cp1258", "cp850", "cp852", "cp866", "mac_roman"]
_INVALID_BYTE = re.compile("[\udc80-\udcff]")
# What the two bytes of a Chinese character mostly spell when they happen to be valid UTF-8.
_RARE = re.compile("[\u0180-\u0217\u021c-\u02ff\u0340-\u037f\u0460-\u052f\u0700-\u07ff]")
_ADVICE = "if names look wrong, give encoding=..."

# The evidence is taken from the start of the file. These bound the time that takes.
_SAMPLE_LINES = 50_000
_SAMPLE_WORDS = 10_000
_SAMPLE_BYTES = 4000  # for UTF-16, which shows at once
_COMMON_CHINESE_SHARE = 0.85  # of the characters; it leaves room for a few rare ones in names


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
    if text.isascii() or not (_INVALID_BYTE.search(text) or _RARE.search(text)):
        return text
    sample = _non_ascii_words(data)
    if _is_other_than_utf8(sample):
        page = _code_page(sample, names)
        repairs.append(f"Read the text as {page}, a guess; {_ADVICE}")
        return data.decode(page, "replace")
    if _INVALID_BYTE.search(text):
        repairs.append(f"Read a few bytes that are not UTF-8 as cp1252 letters; {_ADVICE}")
    return _INVALID_BYTE.sub(_as_cp1252, text)


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _non_ascii_words(data: bytes) -> bytes:
    """The distinct words that carry evidence of the encoding. Figures would drown them."""
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    words: dict[bytes, None] = {}
    for line in islice(lines, _SAMPLE_LINES):
        for word in re.split(rb'[\t,;"0-9]+', line):
            if not word.isascii():
                words[word] = None
    return b" ".join(islice(words, _SAMPLE_WORDS))


def _is_other_than_utf8(sample: bytes) -> bool:
    """Whether over half the letters are invalid UTF-8, or over a third look like Chinese in it."""
    letters = re.sub("[\0-\x7f]", "", sample.decode("utf-8", "surrogateescape"))
    stray = len(_INVALID_BYTE.findall(letters))
    rare = len(_RARE.findall(letters))
    return 2 * stray > len(letters) or (3 * (stray + rare) > len(letters) and _is_chinese(sample))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_chinese(sample: bytes) -> bool:
    """Whether the bytes pair up into the commonest characters of GBK, as Korean's would not."""
    pairs = re.findall(rb"(?s)[\x80-\xff].?", sample)
    common = [pair for pair in pairs if re.fullmatch(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", pair)]
    in_words = bool(re.search(rb"[\xa1-\xfe]{4}", sample))
    # Korean's syllables end at the byte C8, and five Chinese characters seldom all lie below that.
    korean = len(common) > 4 and max(common) < b"\xc9"
    return len(common) >= _COMMON_CHINESE_SHARE * len(pairs) and in_words and not korean


def _code_page(sample: bytes, names: Sequence[str]) -> str:
    """The likeliest code page for some words that are not plain ASCII."""
    wanted = [normalize(name) for name in names if not name.isascii()]
    expected = [word for name in wanted for word in re.findall(r"\w*[^\0-\x7f]\w*", name)]
    if wanted:
        for page in _WINDOWS_PAGES + _OTHER_PAGES:
            text = normalize(sample.decode(page, "replace"))
            if all(word in text for word in expected):
                return page
    if _is_chinese(sample):
        return "gbk"
    # Detection is unreliable on a few accents among Latin letters, where cp1252 is usually right.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xb3\xb9\xbf][a-z]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_WINDOWS_PAGES).best()
    return best.encoding if best else "cp1252"
