"""Reads text in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import re

_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)", each with what its users type most.
_CODE_PAGES = {
    "cp1252": re.compile("[À-ÿœŒ’…–“”€°²³µ·«»\xa0]"),
    "mac_roman": re.compile("[éèêëàâîïôùûçÉÈÀÇ]"),
    "cp850": re.compile("[éèêëàâîïôùûçÉÈÀÇ]"),
}
_ASCII = bytes(range(128))
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


def decode_text(data: bytes) -> str:
    return decode(data)[0].lstrip("\ufeff")


def with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes) -> tuple[str, str]:
    """Return the text, with its byte-order mark if it has one, and the encoding.

    >>> decode("Hélène".encode("mac_roman"))
    ('Hélène', 'mac_roman')
    """
    encoding = _wide_encoding(data)
    if encoding:
        return data.decode(encoding, "replace"), encoding
    try:
        return data.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
    strays = len(text) - len(text.encode("utf-8", "ignore").decode("utf-8"))
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    if sound >= strays or data.startswith(codecs.BOM_UTF8):  # edited on two systems
        return text.translate(_STRAY_BYTES), "utf-8"
    accents = data.translate(None, _ASCII)[:10_000]
    encoding = max(
        _CODE_PAGES, key=lambda page: len(_CODE_PAGES[page].findall(accents.decode(page, "ignore")))
    )
    return data.decode(encoding, "replace"), encoding


def _wide_encoding(data: bytes) -> str:
    for mark, encoding in _MARKED.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:200:2], data[1:200:2]
    if abs(odd.count(0) - even.count(0)) > len(even) // 2:
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    return ""
