"""The table of searches. To add one, write its module and list it here.

`solve`, the runner, the config's checks and `kswap compile` all ask this table what a search can
do. Its modules import the core only when they run, since Numba takes long to load.
"""

from kswap.errors import InputError, suggestion
from kswap.solver.searches.auto import AUTO
from kswap.solver.searches.chained import CHAINED_LK
from kswap.solver.searches.paper import FOUR_OPT, THREE_OPT, TWO_OPT
from kswap.solver.searches.search import Search

SEARCHES = (
    AUTO,
    TWO_OPT,
    THREE_OPT,
    FOUR_OPT,
    CHAINED_LK,
)
BY_NAME = {search.name: search for search in SEARCHES} | {"lk": AUTO}  # its first name


def search_named(name: str) -> Search:
    if not isinstance(name, str) or name not in BY_NAME:
        names = [search.name for search in SEARCHES]
        hint = suggestion(str(name), names)
        raise InputError(f"the search must be one of {', '.join(names)}.{hint}")
    return BY_NAME[name]
