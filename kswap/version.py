"""The release number, and a finer mark of the compiled core."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"


@cache
def core_digest() -> str:
    """Hash the core's source, whatever its line endings."""
    digest = hashlib.sha256()
    core = Path(__file__).parent / "core"
    for source in sorted(core.rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_text("utf-8").encode())
    return digest.hexdigest()[:12]


def build() -> str:
    return f"{__version__}+{core_digest()}"
