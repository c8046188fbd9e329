"""Write a data set's tours so that the same command can go on after any crash.

Each tour is appended as a line of text, and counts once its line end is there. For .npz and .gz
those lines go to a hidden file first. Another hidden file records the options, and then the number
of each instance whose proof failed.
"""

import gzip
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import filelock

from kswap.errors import InputError
from kswap.formats.data_sets import lines
from kswap.formats.data_sets.member import Member
from kswap.formats.data_sets.reader import DataSet, open_data_set
from kswap.model.route import Rows
from kswap.system.files import check_writable, refuse_to_overwrite, replacing, write_atomically

_START_AFRESH = "Choose another name, or delete it to start afresh."
_SECONDS_BETWEEN_FLUSHES = 0.2


class Output:
    def __init__(self, path: Path, data_set: DataSet) -> None:
        if (path.suffix.lower() == ".npz") != bool(data_set.arrays) or path.suffix == ".npy":
            form = "must end in .npz" if data_set.arrays else "is for arrays, but the input is text"
            raise InputError(f"cannot write {path}: the name {form}")
        check_writable(path)
        refuse_to_overwrite(path, data_set.path)
        self.path, self._data_set = path, data_set
        is_plain = path.suffix.lower() not in (".npz", ".gz")
        self._lines = path if is_plain else self._hidden("lines")
        self._record = self._hidden("options")
        self._unproved: set[int] = set()
        self._count = self._kept_bytes = 0
        self._file: IO[bytes] | None = None
        self._flushed, self._options = 0.0, ""

    def _hidden(self, kind: str) -> Path:
        return self.path.with_name(f".{self.path.name}.{kind}")

    @contextmanager
    def writing(self, options: str, total: int, proves: bool) -> Iterator[None]:
        """Keep other commands out, and refuse to go on from what this one did not write."""
        lock = filelock.FileLock(self._hidden("lock"))
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(f"another kswap is writing {self.path}") from None
        try:
            self._options = options
            self._check_record(total, proves)
            yield
        finally:
            if self._file:
                self._file.close()
            lock.release()
            with suppress(OSError):
                Path(lock.lock_file).unlink()

    def _check_record(self, total: int, proves: bool) -> None:
        held = next((p for p in (self._lines, self.path) if p.exists() and p.stat().st_size), None)
        if held and self._record.exists():
            options, *unproved = self._record.read_text("utf-8", "replace").split("\n")
            if options != self._options:
                raise InputError(f"{held} was made with other options ({options}). {_START_AFRESH}")
            self._unproved = {int(word) for word in unproved[:-1] if word.isdecimal()}
        # A part of a text may have been copied here. A whole one may be another solver's.
        elif held and (proves or held != self._lines or not 0 < _whole_lines(held) < total):
            raise InputError(f"{held} is there already. {_START_AFRESH}")

    def earlier(self, members: Iterator[Member]) -> Iterator[tuple[Member, Rows, bool]]:
        """Take the members that have a tour already, and say whether a proof failed for each."""
        for line in self._earlier_lines():
            member = next(members, None)
            words, _, cities = line.rpartition(f" {lines.OUTPUT} ")
            if member is None or words != member.words:
                raise InputError(f"{self._held} holds tours of other instances. {_START_AFRESH}")
            self._count, self._kept_bytes = self._count + 1, self._kept_bytes + len(line.encode())
            where = f"{self._held}, line {self._count}"
            tour = lines.parse_tour(cities, member.instance.n, where)
            yield member, tour, self._count in self._unproved

    @property
    def _held(self) -> Path:
        return self._lines if self._lines.exists() else self.path

    def _earlier_lines(self) -> Iterator[str]:
        if self._lines.exists():
            with self._lines.open("rb") as file:
                yield from (line.decode(errors="replace") for line in file if line.endswith(b"\n"))
        elif self.path.exists() and self.path.stat().st_size:  # it was finished and packed
            for member in open_data_set(self.path).members():
                if member.tour is None:
                    raise InputError(f"{self.path} is there already. {_START_AFRESH}")
                yield lines.as_line(member, member.tour)

    def add(self, member: Member, tour: Rows, is_unproved: bool) -> None:
        file = self._file or self._begin()
        self._count += 1
        if is_unproved:  # first, so that no crash makes a tour count as proved
            with self._record.open("a", encoding="utf-8") as record:
                record.write(f"{self._count}\n")
        file.write(lines.as_line(member, tour).encode())
        if (now := time.monotonic()) > self._flushed + _SECONDS_BETWEEN_FLUSHES:
            file.flush()
            self._flushed = now

    def _begin(self) -> IO[bytes]:
        kept = sorted(number for number in self._unproved if number <= self._count)
        write_atomically(self._record, "".join(f"{line}\n" for line in (self._options, *kept)))
        if not self._lines.exists():  # the input has grown since the output was packed
            write_atomically(self._lines, "".join(self._earlier_lines()))
        self._file = self._lines.open("r+b")
        self._file.truncate(self._kept_bytes)  # which drops a half-written line
        self._file.seek(self._kept_bytes)
        return self._file

    def finish(self) -> None:
        """Pack the lines, if the output's name asks for that."""
        if not self._lines.exists():
            return
        (self._file or self._begin()).close()
        if self._lines == self.path:
            return
        with replacing(self.path) as file, self._lines.open("rb") as text:
            if arrays := self._data_set.arrays:
                arrays.save_with_tours(file, (line.split()[2:-1] for line in text))
            else:
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    shutil.copyfileobj(text, packed)
        self._lines.unlink()


def _whole_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(line.endswith(b"\n") for line in file)
