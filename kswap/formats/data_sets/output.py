"""Write a data set's tours so that the same command can go on after any crash.

Each tour is appended as a line of text, and counts once its line end is there. For .npz and .gz
those lines go to a hidden file first. Another hidden file records the options, and then a mark for
each line: its checksum, which shows that kswap wrote it, and whether its proof failed.

Windows can neither replace nor delete an open file, so each is closed before that.
"""

import gzip
import math
import os
import shutil
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import IO

import filelock

from kswap.errors import InputError
from kswap.formats.data_sets import lines
from kswap.formats.data_sets.member import Member
from kswap.formats.data_sets.reader import DataSet, open_data_set
from kswap.model.route import Rows
from kswap.system.files import check_writable, refuse_to_overwrite, replacing, write_atomically

_UNPROVED = " unproved"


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
        self._entries: list[str] = []  # of the record, for the lines that are kept
        self._kept_bytes = 0
        self._unmarked: Iterator[str] = iter(())  # the held lines that the record does not know
        self._files: list[IO[bytes]] = []  # the record and the lines, once they are added to
        self._open = ExitStack()

    def _hidden(self, kind: str) -> Path:
        return self.path.with_name(f".{self.path.name}.{kind}")

    @contextmanager
    def locked(self) -> Iterator[None]:
        lock = filelock.FileLock(self._hidden("lock"))
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(f"another kswap is writing {self.path}") from None
        try:
            with self._open:
                yield
        finally:
            lock.release()  # its file stays, or two commands could each lock one of their own

    def resume(
        self, members: Iterator[Member], options: str, total: int
    ) -> Iterator[tuple[Member, Rows, bool]]:
        """Take the members whose tours kswap has written, and say whether each proof failed."""
        self._entries, held = [options], self._held
        self._refuse_another_pack()
        if not (held.exists() and held.stat().st_size):
            return
        recorded, *marks = options, ""
        if self._record.exists():
            recorded, *marks = self._record.read_text("utf-8", "replace").split("\n")
        # A part of a text may have been copied here. A whole one may be another solver's.
        elif held != self._lines or not 0 < sum(1 for _ in self._held_lines()) < total:
            raise self._refusal("is there already")
        if recorded != options:
            raise self._refusal(f"was made with other options ({recorded})")
        self._unmarked = self._open.enter_context(closing(self._held_lines()))
        for mark, line in zip(marks, self._unmarked, strict=False):
            if mark.removesuffix(_UNPROVED) != _mark(line):
                self._unmarked = chain([line], self._unmarked)
                return
            member, tour = self._keep(line, next(members, None), mark)
            yield member, tour, mark.endswith(_UNPROVED)

    @property
    def _held(self) -> Path:
        return self._lines if self._lines.exists() else self.path

    def _refusal(self, problem: str, path: Path | None = None) -> InputError:
        advice = "Choose another name, or delete it to start afresh."
        return InputError(f"{path or self._held} {problem}. {advice}")

    def _held_lines(self) -> Generator[str, None, None]:
        if self._lines.exists():
            with self._lines.open("rb") as file:
                yield from (line.decode(errors="replace") for line in file if line.endswith(b"\n"))
        else:  # it was finished and packed
            yield from self._packed_lines()

    def _packed_lines(self) -> Iterator[str]:
        if self.path.exists() and self.path.stat().st_size:
            for member in open_data_set(self.path).members():
                if member.tour is None:
                    raise self._refusal("is there already", self.path)
                yield lines.as_line(member, member.tour)

    def _refuse_another_pack(self) -> None:
        """The hidden lines will replace the output, so they must begin with all that it holds."""
        if self._lines == self.path or not self._lines.exists():
            return
        with closing(self._held_lines()) as held:
            try:
                is_ours = all(line == next(held, None) for line in self._packed_lines())
            except InputError:
                is_ours = False
        if not is_ours:
            raise InputError(
                f"{self.path} is not the file that an earlier command left unfinished. Move it "
                "away, and the same command resumes."
            )

    def _refuse_another_ending(self, member: Member | None) -> None:
        """What follows the kept lines is dropped, so it must be the next line, half written."""
        with self._lines.open("rb") as file:
            file.seek(self._kept_bytes)
            ending = file.read(lines.LONGEST_LINE).decode(errors="replace").rstrip("\0")
        if not ending:
            return
        if member is None or not (
            lines.is_cut_short(ending, member) or self._is_marked(ending, member)
        ):
            raise self._refusal("holds text that this command did not write")

    def _is_marked(self, ending: str, member: Member) -> bool:
        """Say whether the record knows a line that lacks only its end."""
        marks = self._record.read_text("utf-8", "replace").split() if self._record.exists() else []
        return _mark(ending.rstrip() + member.ending) in marks

    def _keep(self, line: str, member: Member | None, mark: str) -> tuple[Member, Rows]:
        words, _, cities = line.rpartition(f" {lines.OUTPUT} ")
        if member is None or words != member.words:
            raise self._refusal("holds tours of other instances")
        where = f"{self._held}, line {len(self._entries)}"
        self._entries.append(mark)
        self._kept_bytes += len(line.encode())
        return member, lines.parse_tour(cities, member.instance.n, where)

    def add(self, member: Member, tour: Rows, is_unproved: bool) -> bool:
        """Say whether its line was there already. It stays only if it is as long as this tour."""
        if line := next(self._unmarked, None):
            held = self._keep(line, member, _mark(line, is_unproved))[1]
            if not math.isclose(*map(member.instance.tour_length, (held, tour))):
                raise self._refusal("holds tours that this command did not write")
            return True
        record, text = self._files or self._begin(member)
        line = lines.as_line(member, tour)
        # The mark comes first, so that no crash leaves a line without one.
        for file, entry in ((record, f"{_mark(line, is_unproved)}\n"), (text, line)):
            file.write(entry.encode())
            file.flush()
        return False

    def _begin(self, member: Member | None = None) -> list[IO[bytes]]:
        if self._lines.exists():
            self._refuse_another_ending(member)
        write_atomically(self._record, "".join(f"{entry}\n" for entry in self._entries))
        if not self._lines.exists():  # the input may have grown since the output was packed
            write_atomically(self._lines, "".join(self._held_lines()))
        os.truncate(self._lines, self._kept_bytes)  # which drops a half-written line
        self._files = [self._open.enter_context(p.open("ab")) for p in (self._record, self._lines)]
        return self._files

    def finish(self) -> None:
        """Pack the lines, if the output's name asks for that."""
        if next(self._unmarked, None):
            raise self._refusal("holds tours of other instances")
        if not self._lines.exists():
            return
        if not self._files:
            self._begin()
        self._open.close()
        if self._lines == self.path:
            return
        self._refuse_another_pack()  # which may have come while the command ran
        with replacing(self.path) as file, self._lines.open("rb") as text:
            if arrays := self._data_set.arrays:
                arrays.save_with_tours(file, (line.split()[2:-1] for line in text))
            else:
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    shutil.copyfileobj(text, packed)
        self._lines.unlink()


def _mark(line: str, is_unproved: bool = False) -> str:
    return f"{zlib.crc32(line.encode()):08x}{_UNPROVED if is_unproved else ''}"
