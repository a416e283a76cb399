"""Text from bytes, in whatever encoding a logger, a camera's program or an editor chose."""

import codecs
import io
import re

import numpy as np

from thermovision.core.errors import InputError, Question, Source

_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS = "°µ§±²³·×–—„“”‚‘’«»…€‰®©¿¡º\xa0"
# The letters beyond ASCII of one language, or a few alike. The first that fits a text wins.
_ALPHABETS = (
    ("cp1250", "áäčďéěíľňóôřšťúůýž"),
    ("cp1252", "äöüßé"),
    ("cp1252", "àâçéèêëîïôœùûü"),
    ("cp1252", "áàâãçéèêíìñóòôõúùü"),
    ("cp1252", "åäæöøé"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţćčđšž"),
    ("cp1254", "çğıİöşü"),
    ("cp852", "áäčďéěíľňóôřšťúůýž"),
    ("cp850", "äöüßàâçéèêñ"),
    ("mac_roman", "äöüßàâçéèêñ"),
)
_ONE_BYTE_SCRIPTS = ["cp1251", "cp1253"]
_TWO_BYTE_SCRIPTS = ["cp932", "gb18030", "cp949", "big5"]
_DEGREES = re.compile(r"[ (\[]°[CFС]|[℃℉]")  # a unit, which only the right code page spells
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 1 << 16
# A quoted cell whose further lines hold no separator, and so cannot be rows.
_WRAPPED = re.compile(r'"(?<![^\n,;\t]")[^"\n]*(?:\n[^"\n,;\t]*)+"(?![^\n,;\t])')


def decode(data: bytes, source: Source, encoding: str | None = None) -> str:
    """The text without its byte-order mark. Line ends stay as they are.

    Code pages agree on digits and punctuation, so a wrong guess changes no number.
    """
    name = encoding or find_encoding(data)
    try:
        text = data.decode(name, "strict" if encoding else "replace")
    except (LookupError, ValueError) as error:
        remedy = "Give the right encoding (--encoding NAME), or save the file as UTF-8."
        choices = ("utf-8", "utf-16", "cp1250", "cp1252")
        raise Question(source, f"It is not {name} text.", remedy, "encoding", choices) from error
    text = text.lstrip("\ufeff").rstrip("\0\x1a")  # padding, and DOS's end-of-file mark
    start = text[:_SAMPLE]
    if len(_CONTROLS.findall(start)) > len(start) / 50:
        raise InputError(source, "It is not a text file.", "Check that it is the right file.")
    return text


def with_plain_line_ends(text: str) -> str:
    """Each is \\n. A script on Windows easily writes \\r\\r\\n, which is one line end too."""
    if "\r" not in text:
        return text
    if "\r\r\n" in text[:_SAMPLE]:
        text = text.replace("\r\r\n", "\n")
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)


def with_cells_unwrapped(text: str) -> str:
    """A heading that a spreadsheet wrapped within its cell is put on one line."""
    start, count = _WRAPPED.subn(lambda cell: cell[0].replace("\n", " "), text[:_SAMPLE])
    return start + text[_SAMPLE:] if count else text


def find_encoding(data: bytes) -> str:
    """The codec that a byte-order mark names, or else the likeliest."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:_SAMPLE].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    # Most logs are ASCII below their header, which spares decoding them twice.
    telling = start if np.frombuffer(data, np.uint8)[_SAMPLE - 4 :].max(initial=0) < 128 else data
    is_utf8 = _read_as(telling, "utf-8") is not None or _has_stray_bytes(start)
    return "utf-8" if is_utf8 else _code_page(telling)


def _has_stray_bytes(data: bytes) -> bool:
    """Whether it is UTF-8 but for a few bytes, as when two programs have written to it."""
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    return 0 < 3 * strays <= len(re.findall(r"[^\0-\x7f\ufffd]", text))


def _code_page(data: bytes) -> str:
    upper_half = data.translate(None, bytes(range(128)))
    used = bytes(set(upper_half))
    if not re.search(rb"[\x80-\xff]{4}", data[:_SAMPLE]) or re.search(rb"[a-z][\xc0-\xff]", data):
        for name, letters in _ALPHABETS:
            spelt = _read_as(used, name)
            if spelt and set(spelt) <= set(letters + letters.upper() + _SIGNS):
                return name
    return _other_script(data) or next(
        name for name in ("cp1250", "cp1252", "latin-1") if _read_as(used, name)
    )


def _other_script(data: bytes) -> str | None:
    """The encoding of Cyrillic, Greek or East Asian text, whose words are all beyond ASCII."""
    from charset_normalizer import from_bytes

    start, pages = data[:_SAMPLE], _ONE_BYTE_SCRIPTS + _TWO_BYTE_SCRIPTS
    pages = [page for page in pages if _DEGREES.search(_read_as(start, page) or "")] or pages
    if len(pages) == 1 and pages[0] in _TWO_BYTE_SCRIPTS:
        return pages[0]
    words = re.findall(rb"[\x80-\xff][\x40-\x7e\x80-\xff]+", start)
    if not any(re.search(rb"[\x80-\xff]{3}", word) for word in words):
        return None
    best = from_bytes(b" ".join(words), cp_isolation=pages).best()
    name = best.encoding if best else "cp1251"  # a word or two is too little for it to judge
    return name if _read_as(data, name) is not None else None


def _read_as(data: bytes, name: str) -> str | None:
    """None if it is not such text. It may end in the middle of a character, if it was cut off."""
    try:
        return codecs.getincrementaldecoder(name)().decode(data, final=False)
    except UnicodeError:
        return None
