"""Numbers that Python and kernels both read, and that can be varied with no compiling."""

from typing import TYPE_CHECKING, Any, Self

from kswap.core.compiling.structs import Struct


class Record(Struct):
    """A frozen Struct of numbers."""

    def numbers(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self._numba_type_.fields}

    def replace(self, **changes: float) -> Self:
        return type(self)(**self.numbers() | changes)

    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: Any) -> None:
            raise AttributeError(f"{type(self).__name__} is frozen; see its `replace`")
