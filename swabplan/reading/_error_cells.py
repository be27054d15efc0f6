"""A workbook's error cells, such as #REF!, which the library would pass off as blanks."""

import io
import re
import zipfile

_AS_TEXT = [
    # xlsx: an error, and a formula that was never calculated
    (rb"""(<(?:\w+:)?c [^<>]*\bt=["'])e(?=["'])""", rb"\1str"),
    (
        rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f(?:[^<>]*/>|[^<]*</f>)(?:<v ?/>|<v></v>)?</c>',
        rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>',
    ),
    # ods: the error is in the text of a cell whose value is 0 or nothing
    (rb' calcext:value-type="error"', b""),
    (
        rb'(?: office:[-\w]+="[^"]*")++([^<>]*+>\s*<text:p>(?:#[^<a-z]+|Err:\d+)</text:p>)',
        rb' office:value-type="string"\1',
    ),
]
_AS_TRUE = [  # xls: the records BOOLERR and FORMULA
    (rb"(?s)(\x05\x02\x08\0.{6}).\x01", b"\\1\x01\0"),
    (rb"(?s)(\x06\0.{8})\x02(.).(.{3}\xff\xff)", b"\\1\x01\\2\x01\\3"),
]


def errors_as_text(data: bytes) -> bytes:
    """An xlsx or ods file in which each error is stored as its text."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            content = old.read(name)
            if name.endswith("xml"):
                content = _replaced(content, _AS_TEXT)
            new.writestr(name, content)
    return buffer.getvalue()


def errors_as_true(data: bytes) -> bytes:
    """An xls file in which each error is stored as TRUE, since its record has no room for text."""
    return _replaced(data, _AS_TRUE)


def _replaced(data: bytes, changes: list[tuple[bytes, bytes]]) -> bytes:
    for pattern, replacement in changes:
        data = re.sub(pattern, replacement, data)
    return data
