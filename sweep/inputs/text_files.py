"""Reading text files in whatever encoding an editor or a spreadsheet saved them."""

import codecs
import re
from pathlib import Path

from ..errors import InputError

# UTF-32's mark begins with UTF-16's, so it goes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
STRAY = re.compile("[\udc80-\udcff]")
BINARY_STARTS = (
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"\x89HDF",
    b"CDF\x01",
    b"CDF\x02",
    b"\x1f\x8b",
)


def read_text(path: Path, encoding: str | None = None) -> str:
    """Return a file's text, with plain newlines and no byte-order mark."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    if data.startswith(BINARY_STARTS):
        raise InputError(f"{path} is not a text file; save a table as CSV, and a study as TOML")
    try:
        text = data.decode(encoding) if encoding else decode(data)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot decode {path} ({error}); save it as UTF-8") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes) -> str:
    """Decode bytes whose encoding is not known."""
    encoding = detect_encoding(data)
    if encoding != "utf-8":
        return data.decode(encoding)
    # A few bytes that are not UTF-8 are strays. If most are, the whole file is in a code page.
    text = data.decode("utf-8", "surrogateescape")
    strays = len(STRAY.findall(text))
    if strays and strays >= len(re.findall(r"[^\0-\x7f]", text)) / 2:
        return data.decode(guess_code_page(data))
    return STRAY.sub(lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text)


def detect_encoding(data: bytes) -> str:
    """Return the Unicode encoding that a byte-order mark or zero bytes show, or else UTF-8."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    if data[:200].count(0) > 2:  # UTF-16 without its mark
        return "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    return "utf-8"


def guess_code_page(data: bytes) -> str:
    """Return the likeliest legacy code page: a Western one, unless whole words are outside ASCII.

    A wrong guess affects only labels, because numbers are the same in every code page.
    """
    high = bytes(byte > 127 for byte in range(256))
    if b"\1\1\1\1" not in data.translate(high):
        return "latin-1" if set(data) & {0x81, 0x8D, 0x8F, 0x90, 0x9D} else "cp1252"
    from charset_normalizer import from_bytes

    pages = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
    best = from_bytes(data, cp_isolation=pages).best()
    return best.encoding if best else "latin-1"
