"""Reading an SPK file's table of contents, and checking it against the file.

SPICE trusts a file's counts and addresses, and ends the whole process if they are absurd. The
layout is that of NAIF's "DAF Required Reading" and "SPK Required Reading".
"""

import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

RECORD = 1024
MOST_SUMMARIES = 25  # in a record
BYTE_ORDERS = {b"LTL-IEEE": "<", b"BIG-IEEE": ">"}
# NAIF's test string. Copying a file in text mode changes it, along with the data.
FTP_TEST_STRING = b"FTPSTR:\r:\n:\r\n:\r\x00:\x81:\x10\xce:ENDFTP"


class SegmentSummary(NamedTuple):
    """The entry for one segment in an SPK file's table of contents."""

    start: float  # seconds of TDB from J2000
    end: float
    body: int
    center: int
    frame: int
    kind: int
    first_word: int  # counted from 1
    last_word: int


def require(holds: object, fault: str) -> None:
    """Raise a ValueError that describes `fault`, unless the condition holds."""
    if not holds:
        raise ValueError(fault)


def read_summaries(path: Path) -> tuple[SegmentSummary, ...]:
    """Return the summary of each segment,
    or raise a ValueError that says how the file is damaged.
    """
    require(path.stat().st_size >= 3 * RECORD, "it is too short")
    data = np.memmap(path, np.uint8, "r")
    head = data[:RECORD].tobytes()
    require(head[:8] in (b"DAF/SPK ", b"NAIF/DAF"), "it does not begin with an SPK header")
    require(b"FTPSTR" not in head or FTP_TEST_STRING in head, "it was copied as text")
    order = BYTE_ORDERS.get(head[88:96], "<" if head[8] else ">")
    require(
        struct.unpack_from(order + "2i", head, 8) == (2, 6), "its summaries are of another kind"
    )
    (record,), seen = struct.unpack_from(order + "i", head, 76), set()
    summaries: list[SegmentSummary] = []
    while record:
        require(1 < record < data.size / RECORD and record not in seen, "it is cut short")
        seen.add(record)
        at = RECORD * (int(record) - 1)
        record, _, count = struct.unpack_from(order + "3d", data.data, at)
        require(count in range(MOST_SUMMARIES + 1), "its table of contents is garbled")
        places = range(at + 24, at + 24 + 40 * int(count), 40)
        summaries += (
            SegmentSummary(*struct.unpack_from(order + "2d6i", data.data, p)) for p in places
        )
    require(summaries, "it holds no segment")
    for summary in summaries:
        first, last = 8 * summary.first_word - 8, 8 * summary.last_word
        require(RECORD <= first < last <= data.size, "it is cut short")
        is_sound = summary.start <= summary.end and is_intact(data[first:last], order, summary)
        require(is_sound, f"the segment of body {summary.body} is garbled")
    return tuple(summaries)


def is_intact(data: np.ndarray, order: str, summary: SegmentSummary) -> bool:
    """Return whether a segment's data is consistent with its summary.

    A segment has no checksum. Only the two families of segments that JPL writes are checked in
    detail.
    """
    words = data.view(order + "f8")
    if not (words.size > 4 and np.isfinite([words.min(), words.max()]).all()):
        return False
    if summary.kind in (2, 3):
        return has_chebyshev_records(words, summary)
    if summary.kind in (1, 21):
        return has_difference_lines(words, 15 if summary.kind == 1 else words[-2], summary)
    return bool(words.any())


def has_chebyshev_records(words: np.ndarray, summary: SegmentSummary) -> bool:
    """Return whether each record of a type 2 or 3 segment starts
    with the right midpoint and radius.
    """
    start, length, size, count = words[-4:].tolist()
    if size < 5 or size % 1 or count % 1 or size * count != words.size - 4:
        return False
    found = words[:-4].reshape(int(count), -1)[:, :2]
    slack, middles = 1e-6 * length, start + length * (np.arange(count) + 0.5)
    spans = start - slack <= summary.start and summary.end <= start + count * length + slack
    return spans and np.abs([found[:, 0] - middles, found[:, 1] - length / 2]).max() < slack


def has_difference_lines(words: np.ndarray, terms: float, summary: SegmentSummary) -> bool:
    """Return whether a type 1 or 21 segment has valid counts of terms, and increasing dates."""
    count, size = words[-1], 4 * terms + 11
    if terms not in range(1, 26) or count % 1 or not 0 < count * (size + 1) < words.size:
        return False
    lines = words[: int(count * size)].reshape(int(count), -1)
    dates, counts = words[lines.size :][: int(count)], lines[:, -4:]
    is_counted = np.isin(counts, range(int(terms) + 2)).all() and counts[:, 0].all()
    return bool(is_counted and (np.diff(dates) > 0).all() and dates[-1] >= summary.end)
