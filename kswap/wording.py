"""Small helpers for the sentences that kswap prints."""


def counted(count: int, thing: str) -> str:
    """Return a count with its noun, as in "1 run" and "1,200 runs"."""
    return f"{count:,} {thing}" if count == 1 else f"{count:,} {thing}s"


def and_more(left_out: int) -> str:
    """Return the end of a list from which so many were left out, or nothing if none were."""
    return f" and {left_out:,} more" if left_out > 0 else ""
