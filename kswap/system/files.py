"""Writing files so that a crash leaves the old content or the new, never a part."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

from kswap.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    with replacing(path) as file:
        # A file's name need not be valid text, and may stand in what is written.
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


def write_or_divert(path: Path, content: str | bytes) -> None:
    """If the file cannot be written, save the content under another name, and raise with that."""
    try:
        write_atomically(path, content)
    except OSError as error:
        # Another program may hold the file open. If the disk is full, another disk may not be.
        for folder in (path.parent, Path(tempfile.gettempdir())):
            with suppress(OSError):
                names = (folder / f"{path.stem}-{number}{path.suffix}" for number in count(2))
                other = next(name for name in names if not os.path.lexists(name))
                write_atomically(other, content)
                problem = f"cannot write {path}: {error.strerror}. It was saved as {other} instead."
                raise InputError(problem) from None
        raise


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a new file, which takes the place of the old once it is whole."""
    given, path = path, path.resolve()
    partial = unused_name(path.parent)
    try:
        with partial.open("xb") as file:
            _copy_permissions(path, partial)  # first, so that private content is never exposed
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:  # which names the partial file, or none at all
        raise OSError(error.errno, error.strerror or str(error), str(given)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def check_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    # Not tempfile: on Windows it tries name after name in a folder that denies writing.
    probe = unused_name(path.resolve().parent)
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")


def refuse_to_overwrite(output: Path, *inputs: Path | None) -> None:
    if output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"cannot write {output}: it is an input. Choose another name.")


def relative_path(path: Path, folder: Path) -> str:
    """Return the way from a folder to a resolved path, with forward slashes."""
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def unused_name(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.partial"


def _copy_permissions(old: Path, new: Path) -> None:
    """Copy what the system allows: anyone may keep a group, but only root an owner."""
    if not old.exists():
        return
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.stat().st_gid), (old.stat().st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):  # some disks have no modes
        shutil.copymode(old, new)
