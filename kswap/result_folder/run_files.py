"""Where each run's own files lie. Their names hold on Linux, macOS and Windows alike."""

import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

from kswap.result_folder.cells import Cell

BACKUPS = "backups"  # with a numbered folder for each time that runs were made again
_LONGEST = 64  # letters; Windows allows 260 for a whole path
_PLAIN = re.compile(r"[\w=+%~ -]*[\w=+%~-]", re.ASCII)
_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


class RunFiles:
    def __init__(self, folder: Path, instances: Iterable[str]) -> None:
        """`instances` are in the manifest's order: of `Tour` and `tour`, the first is plain."""
        self._runs = folder / "runs"
        self._first_spelling: dict[str, str] = {}
        for name in instances:
            self._first_spelling.setdefault(_escaped(name).lower(), name)

    def path(self, cell: Cell, repeat: int, suffix: str) -> Path:
        instance, variant = _escaped(cell.instance), cell.variant.replace(" ", "_")
        if not _is_portable(instance) or self._first_spelling[instance.lower()] != cell.instance:
            instance = _hashed(cell.instance)
        if not _is_portable(variant):
            variant = _hashed(cell.variant)
        return self._runs / instance / f"{variant}_r{repeat}{suffix}"

    def find(self, cell: Cell, repeat: int, suffix: str) -> Path | None:
        """Return the file if it is there, perhaps under the name that kswap 0.1 gave it."""
        name = f"{cell.variant.replace(' ', '_')}_r{repeat}{suffix}"
        paths = self.path(cell, repeat, suffix), self._runs / _escaped(cell.instance) / name
        return next(filter(os.path.isfile, paths), None)  # pathlib raises for a long name


def code_copy(name: str) -> Path:
    """Return where in a result folder the copy of a user's Python file lies."""
    stem = name.removesuffix(".py")
    return Path("code", f"{stem if _is_portable(stem) and stem.islower() else _hashed(stem)}.py")


def helper_copy(name: str, helper: str) -> Path:
    """Return where the copy of a module lies that a user's file imports."""
    return code_copy(name).with_suffix(".modules") / helper


def _escaped(name: str) -> str:
    return quote(name, safe=" ", errors="backslashreplace").replace(".", "%2E")


def _is_portable(name: str) -> bool:
    return len(name) <= _LONGEST and bool(_PLAIN.fullmatch(name)) and not _DEVICE.fullmatch(name)


def _hashed(name: str) -> str:
    readable = re.sub(r"[^\w=+-]+", "_", name, flags=re.ASCII)[: _LONGEST - 13]
    return f"{readable}~{hashlib.sha256(name.encode(errors='backslashreplace')).hexdigest()[:12]}"
