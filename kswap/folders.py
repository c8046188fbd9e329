"""Where kswap keeps what it can fetch or compile again."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """Return the user's cache for kswap, which need not exist yet."""
    return Path(os.environ.get("KSWAP_CACHE") or platformdirs.user_cache_dir("kswap", False))


def bundled(installed: str, in_checkout: str) -> Path:
    """Return a folder that the wheel carries inside the package, and a checkout beside it."""
    package = Path(__file__).parent
    return package / installed if (package / installed).is_dir() else package.parent / in_checkout
