"""Zip files, which workbooks and KMZ files are too."""

import io
import zipfile
import zlib

from kswap.errors import InputError
from kswap.formats.files.text import too_large
from kswap.model import checks

MAGIC = b"PK\x03\x04"
# What zipfile raises for damage, a password, or a method that it lacks.
FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, KeyError)


class Archive:
    def __init__(self, content: bytes, source: str) -> None:
        self._source = source
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except FAULTS as error:
            raise self._damaged(error) from None
        items = [item for item in self._zip.infolist() if not item.is_dir()]
        self.size = sum(item.file_size for item in items)  # zipfile reads no more than is stated
        if self.size > checks.MOST_BYTES:
            raise too_large(source)
        self.names = [item.filename for item in items if not item.filename.startswith("__MACOSX/")]

    def read(self, name: str) -> bytes:
        try:
            item = self._zip.getinfo(name)
            if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("an unusual method of packing")  # those unpack without a bound
            with self._zip.open(item) as member:
                return member.read(item.file_size + 1)
        except FAULTS as error:
            raise self._damaged(error) from None

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self._source} is a zip file that cannot be read ({error})")
