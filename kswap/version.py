"""The release number, and a finer mark of the compiled core."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.6.0"


# Folders of the core. Each calls only itself and what is shared.
_FAMILIES = ("iterated_k_opt", "lk_eax", "bounds")


@cache
def core_digest(family: str | None = None) -> str:
    """Hash the core's source, whatever its line endings: all of it, or what one folder can call."""
    digest = hashlib.sha256()
    core = Path(__file__).parent / "core"
    for source in sorted(core.rglob("*.py"), key=Path.as_posix):
        folder = source.relative_to(core).parts[0]
        if family is None or folder == family or folder not in _FAMILIES:
            digest.update(source.read_text("utf-8").encode())
    if family in (None, "iterated_k_opt"):  # whose kernels hold the options' numbers
        digest.update((core.parent / "settings.py").read_text("utf-8").encode())
    return digest.hexdigest()[:12]


def build(family: str | None = None) -> str:
    return f"{__version__}+{core_digest(family)}"
