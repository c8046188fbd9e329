"""highspy 1.15 and OR-Tools each bring a HiGHS under one name, so the second to load fails."""

from importlib import import_module

from kswap.errors import InputError


def clash_advice(error: BaseException) -> str:
    """Explain an error if it is that failure, whichever of the two came second."""
    text = str(error).lower()
    if not (isinstance(error, ImportError) and "symbol" in text and "highs" in text):
        return ""
    return (
        "highspy, which kswap's bounds use, clashes with another package that has its own HiGHS, "
        'such as OR-Tools. Use the two in separate processes, or pip install "highspy<1.15".'
    )


def check_highs() -> None:
    try:
        import_module("highspy")
    except ImportError as error:
        if advice := clash_advice(error):
            raise InputError(advice) from error
        raise
