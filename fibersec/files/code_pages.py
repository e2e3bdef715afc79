"""Which code page a file that is not Unicode was saved in.

A table holds only a few words outside ASCII, too few for statistics: charset-normalizer alone reads a short
Shift-JIS or Western file as Korean or Baltic. So the pages that can be told by their spelling are tried first.
"""

from __future__ import annotations

import locale
import re

from fibersec.errors import InputError

_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*")
_SIGNS = "°²³·×±µØø§–—‘’“”„…•€£½¼¾º«»\xa0"
_LETTERS = {
    "cp1252": "àáâãäåæçèéêëìíîïñòóôõöùúûüœß",
    "cp1250": "áäăâąćčçďéëęěíîĺľłńňóôöőŕřśşšţťúüůűýźżž",
}
# The last lead byte of the common characters. Hangul's range lies inside that of Chinese, so it is tried first.
_LAST_LEAD = {"cp949": 0xC8, "gb18030": 0xD7}
_BY_SPELLING = ("cp932", "cp1252", "cp1250", "cp949", "gb18030", "cp1251")
_PAGES = ["cp932", "gb18030", "cp949", "cp950", "euc_jp", "cp1251", "cp1250", "cp1252", "cp1253", "cp1254"]


def likeliest(data: bytes, source: str) -> tuple[str, str]:
    """Return the likeliest code page, and a word as it reads there."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])
    readings = {}
    for page in _PAGES:
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        readings[page] = _WORD.findall(sample.decode(page))
    spelt = [page for page in _BY_SPELLING if page in readings and _is_spelt(page, readings[page])]
    if spelt[:2] == ["cp932", "cp1252"] and all(len(re.findall("[^\x00-\x7f]", w)) == 1 for w in readings["cp932"]):
        # A curly quote or dash and the letter after it also make one kanji.
        spelt = spelt[1:] if any(re.search("[A-Za-z]", word) for word in readings["cp932"]) else spelt
    if spelt[:2] == ["cp949", "gb18030"] and locale.getencoding() in ("cp936", "gbk"):
        spelt = spelt[1:]  # a short Chinese word can be good Korean too, so the machine's own page decides
    best = spelt[0] if spelt else _by_statistics(sample, list(readings))
    if not best:
        raise InputError(f"{source} is in an encoding that cannot be detected from its content; save it as UTF-8.")
    return best, max(readings[best], key=len)[:30]


def _is_spelt(page: str, words: list[str]) -> bool:
    """Tell whether the words look like the languages that are written in `page`."""
    foreign = [c for word in words for c in word if not c.isascii()]
    if page == "cp932":
        # Kana, signs and the common kanji have lead bytes up to 0x98; half-width kana take one byte.
        common = sum(len(code := c.encode(page, "replace")) == 2 and code[0] <= 0x98 for c in foreign)
        narrow = sum("\uff61" <= c <= "\uff9f" for c in foreign)
        return common > 0 and common + narrow >= 0.8 * len(foreign) and common >= 0.15 * len(foreign)
    if page in _LAST_LEAD:
        codes = [c.encode(page, "replace") for c in foreign]
        return all(
            len(c) == 2 and c[1] > 0xA0 and (0xA1 <= c[0] <= 0xA3 or 0xB0 <= c[0] <= _LAST_LEAD[page]) for c in codes
        )
    if page == "cp1251":
        return all(re.fullmatch(f"(?:[А-ЯЁ]*[а-яё]*(?:[№{_SIGNS}]|$))+", word) for word in words)
    known = all(c in _SIGNS or c.lower() in _LETTERS[page] for c in foreign)
    # Accents are sparse in a word, and a power or a fraction is not followed by a letter.
    return known and not any(re.search("[^\x00-\x7f]{4}|[³¼¾½][a-zó]", word) for word in words)


def _by_statistics(sample: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages, threshold=0.5).best() if pages else None
    if best is not None and best.encoding in pages:
        return best.encoding
    return "cp1252" if "cp1252" in pages else None
