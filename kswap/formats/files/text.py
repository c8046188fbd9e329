"""From a file to its text: the one place that unpacks, decodes and mends line endings."""

import codecs
import gzip
import io
import re
import sys
import zlib
from pathlib import Path
from typing import IO

from kswap.errors import InputError
from kswap.model import checks

GZIP_MAGIC = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | Path) -> bytes:
    """Read a file, or standard input for "-", and unpack it if it is gzipped."""
    try:
        if str(path) == "-":
            return unpack(read_bounded(sys.stdin.buffer, "standard input"), "standard input")
        if Path(path).stat().st_size > checks.MOST_BYTES:
            raise too_large(str(path))
        with Path(path).open("rb") as file:
            return unpack(read_bounded(file, str(path)), str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def unpack(content: bytes, source: str) -> bytes:
    if not content.startswith(GZIP_MAGIC):
        return content
    try:
        # Measure first, so that a bomb is refused without being held in memory.
        with gzip.open(io.BytesIO(content)) as file:
            if file.seek(checks.MOST_BYTES + 1) > checks.MOST_BYTES:
                raise too_large(source)
        return gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source}: the gzip file is damaged or cut short ({error})") from None


def read_bounded(file: IO[bytes], source: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**24):
        content.write(chunk)
        if content.tell() > checks.MOST_BYTES:
            raise too_large(source)
    return content.getvalue()


def too_large(source: str) -> InputError:
    return InputError(f"{source} holds more than the limit of {checks.MOST_BYTES:,} bytes")


def decode(content: bytes, source: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return the text with plain line ends, and a note if its encoding had to be assumed."""
    notes = []
    chosen = encoding or evident_encoding(content)
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"--encoding: there is no text encoding '{encoding}'") from None
    except UnicodeError:
        if chosen:
            raise InputError(f"{source} is not valid {chosen}; see --encoding") from None
        text, assumed = content.decode("utf-8", errors="replace"), "UTF-8 with damaged letters"
        if len(re.findall("[^\0-\x7f]", text[:100_000])) <= 2 * text.count("\ufffd", 0, 100_000):
            text, assumed = content.decode("cp1252", errors="replace"), "Windows-1252"
        notes.append(f"{source} is not valid UTF-8, so it was read as {assumed}; see --encoding")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```") and text.rstrip().endswith("```"):  # pasted from Markdown
        text = text[text.find("\n") :].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError(f"{source} is empty")
    if "\0" in text:
        raise InputError(f"{source} is not a text file. Save it as CSV or .xlsx.")

    return text, notes


def evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 3:
            return encoding
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", head)
    # If these letters could be read, a claim of UTF-16 is false.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
