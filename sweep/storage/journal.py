"""The journal of finished chunks, which lets a run resume.

It has a header and then one line of JSON for each chunk. A chunk is listed only after its data is
on disk, so whatever is listed can be trusted.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..formats.result_format import is_zarr
from .atomic_files import flush

HEADER = {"study", "code", "grid", "chunks"}

Entry = dict[str, Any]


@dataclass(frozen=True)
class OutputPaths:
    """The path of a result, and of the files beside it while it is unfinished."""

    result: Path

    def beside(self, suffix: str) -> Path:
        """Return the result's path with a suffix added."""
        return self.result.with_name(self.result.name + suffix)

    @property
    def partial(self) -> Path:
        return self.beside(".partial")

    @property
    def journal(self) -> Path:
        return self.beside(".journal")

    def scratch(self, purpose: str, digest: str) -> Path:
        """Return a name for a temporary file that only a run of this study would use."""
        return self.beside(f".{purpose}-{digest[:12]}")

    @property
    def is_zarr(self) -> bool:
        return is_zarr(self.result)


def read_journal(path: Path) -> tuple[Entry | None, dict[int, Entry]]:
    """Return a journal's header, and its entries by chunk.

    A line that a crash cut short is skipped.
    """
    try:
        lines = path.read_bytes().split(b"\n")
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        return None, {}
    header, entries = None, {}
    for line in lines:
        try:
            entry = json.loads(line)
        except (ValueError, RecursionError):
            continue
        if isinstance(entry, dict) and "chunk" in entry:
            entries[entry["chunk"]] = entry
        elif isinstance(entry, dict) and entry.keys() == HEADER:
            header = entry
    return header, entries


def append(path: Path, entries: list[Entry]) -> None:
    """Add entries to a journal, and force them onto the disk."""
    # Each line begins with its newline, so that it cannot join a torn one.
    with path.open("ab") as file:
        file.write("".join("\n" + json.dumps(entry) for entry in entries).encode())
        file.flush()
        flush(file.fileno())
