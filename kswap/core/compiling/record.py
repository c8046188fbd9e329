"""Numbers that Python and kernels both read, and that can be varied with no compiling."""

from typing import TYPE_CHECKING, Any, Self

from kswap.core.compiling.structs import Struct


class Record(Struct):
    """A frozen Struct of numbers and other records."""

    def numbers(self) -> dict[str, float]:
        """Return them by name, with those of the records within."""
        numbers: dict[str, float] = {}
        for name in self._numba_type_.fields:
            value = getattr(self, name)
            numbers |= value.numbers() if isinstance(value, Record) else {name: value}
        return numbers

    def replace(self, **changes: float) -> Self:
        """Return a copy with other numbers, here or in the records within."""
        values = {name: getattr(self, name) for name in self._numba_type_.fields}
        for name, inner in values.items():
            if isinstance(inner, Record):
                own = {key: changes.pop(key) for key in inner.numbers().keys() & changes.keys()}
                values[name] = inner.replace(**own)
        return type(self)(**values | changes)

    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: Any) -> None:
            raise AttributeError(f"{type(self).__name__} is frozen; see its `replace`")
