"""Splitting a file of OMMs into records, in each of its four layouts.

Each record is found on its own, with its line. A parser of the whole file would lose every record
to one that is damaged, and could not say where that is.
"""

import bisect
import html
import json
import re
from collections.abc import Callable, Iterator

from ...inputs.tables.layout.split_rows import rows_of

Record = tuple[int, dict[str, str]]  # its first line, and its fields under keys in capitals

NAMES = re.compile(r'"(NORAD_CAT_ID|OBJECT_NAME)"\s*:\s*"?([^",}\n]*)')
XML_SEGMENT = re.compile(r"<(?:\w+:)?segment\b.*?(?=<(?:\w+:)?segment\b|\Z)", re.DOTALL)
XML_FIELD = re.compile(
    r"<(?:\w+:)?([A-Z_]+)\b[^<>]*(?<!/)>(?:\s*<!\[CDATA\[(.*?)\]\]>\s*|([^<]*))</"
)
KVN_FIELD = re.compile(r"\s*([A-Z_\d]+)\s*=(.*)")


def omm_records(text: str) -> Iterator[Record]:
    """Yield the records of OMMs that are written as XML, JSON, KVN or CSV."""
    start = text.lstrip()[:1]
    if start == "<":
        return xml_records(text)
    if start in "[{":
        return json_records(text)
    is_kvn = re.search(r"^\s*MEAN_ANOMALY\s*=", text, re.MULTILINE)
    return kvn_records(text) if is_kvn else csv_records(text)


def line_finder(text: str) -> Callable[[int], int]:
    """Return a function that gives the number of the line at a position in the text."""
    ends = [match.start() for match in re.finditer("\n", text)]
    return lambda position: bisect.bisect_left(ends, position) + 1


def xml_records(text: str) -> Iterator[Record]:
    text = re.sub(r"<!--.*?-->", lambda match: "\n" * match[0].count("\n"), text, flags=re.DOTALL)
    line_at = line_finder(text)
    for segment in XML_SEGMENT.finditer(text):
        found = XML_FIELD.findall(segment[0])
        fields = {key: (raw or html.unescape(escaped)).strip() for key, raw, escaped in found}
        yield line_at(segment.start()), fields


def json_records(text: str) -> Iterator[Record]:
    """Yield each object that holds no other. One that is damaged keeps only its name and number."""
    line_at, decoder, start = line_finder(text), json.JSONDecoder(), text.find("{")
    while start >= 0:
        try:
            found, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError):
            following = text.find("{", end := start + 1)
            found = dict(NAMES.findall(text, start, len(text) if following < 0 else following))
        fields = {key.upper(): str(v).strip() for key, v in found.items() if v is not None}
        if fields.keys() & {"MEAN_ANOMALY", "NORAD_CAT_ID", "OBJECT_NAME"}:
            yield line_at(start), fields
        else:  # it may be wrapped around the records
            end = start + 1
        start = text.find("{", end)


def kvn_records(text: str) -> Iterator[Record]:
    """Yield each run of KEY = value lines. A key that comes again begins the next record."""
    first, fields = 0, dict[str, str]()
    for number, match in enumerate(map(KVN_FIELD.match, text.split("\n")), 1):
        if match and match[1] in fields and match[1] != "COMMENT":
            yield first, fields
            fields = {}
        if match:
            first, fields[match[1]] = first if fields else number, match[2].strip()
    yield first, fields


def csv_records(text: str) -> Iterator[Record]:
    """Yield each row below a header. One of the wrong length keeps only its name and number."""
    header = re.search(r"^.*MEAN_ANOMALY.*$", text, re.IGNORECASE | re.MULTILINE)
    delimiter, keys = max(",;\t|", key=(header[0] if header else "").count), list[str]()
    for number, line in enumerate(text.split("\n"), 1):  # so that an open quote cannot spread
        cells = next(rows_of(line, delimiter), (0, []))[1]
        if "MEAN_ANOMALY" in (capitals := [cell.upper() for cell in cells]):
            keys = capitals
        elif keys and cells and not line.startswith("#"):
            fields = dict(zip(keys, cells, strict=False))
            is_shifted = any(cells[len(keys) :]) or len(cells) < len(keys)
            if is_shifted:
                fields = {"OBJECT_NAME": fields.get("OBJECT_NAME", "")} | shifted_number(
                    keys, cells
                )
            yield number, fields


def shifted_number(keys: list[str], cells: list[str]) -> dict[str, str]:
    """Return the catalogue number of a row of the wrong length, if its place is certain."""
    place = keys.index("NORAD_CAT_ID") if "NORAD_CAT_ID" in keys else len(cells)
    # In a row that is cut short, the cell before the number still holds the classification.
    is_in_place = place == 0 or (place + 1 < len(cells) and cells[place - 1] in ("U", "C", "S"))
    return {"NORAD_CAT_ID": cells[place]} if is_in_place else {}
