"""Comparing a user's words, and quoting them in messages."""

import re
import unicodedata

_MAX_QUOTED = 60  # characters: enough to know a cell by, and a message stays readable


def normalize(text: object) -> str:
    """Text without the differences that a reader overlooks: case, padding, Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())


def as_option_name(text: str) -> str:
    """A heading as the name of an option: "lead_time" for "Lead time"."""
    return re.sub(r"[\s-]+", "_", normalize(text))


def quote(text: str) -> str:
    """A user's text, short and on one line."""
    if len(text) > _MAX_QUOTED:
        text = text[: _MAX_QUOTED - len("...")] + "..."
    return repr(text)


def format_amount(number: float) -> str:
    return f"{number:,.12g}"


_TOTAL = re.compile(
    r"\b((sub-?|grand )?tota(l|ls|le|li|les|ux|al|lt)|sum|summe|summa|suma|somme|gesamt(summe)?"
    r"|gesamtergebnis|ergebnis|eindtotaal|total g[ée]n[ée]ral|total geral|totale complessivo"
    r"|insgesamt|zwischensumme|i alt|yhteensä|razem|ogółem|celkem|összesen|toplam|итого|всего"
    r"|average|mean|mittelwert|moyenne)\b"
    r"|^(all|alle|tous|toutes|todos|tutti|overall)\b"
    r"|合計|合计|总计|總計|総計|小計|小计|汇总|합계"
)


def is_total_label(text: str) -> bool:
    """Whether a label marks a row that sums up other rows."""
    return bool(_TOTAL.search(normalize(text)))


def without_total(text: str) -> str:
    """What a label says besides that: "north" for "North Total", and nothing for "Total:"."""
    return _TOTAL.sub("", normalize(text)).strip(":* ")
