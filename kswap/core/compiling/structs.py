"""State that kernels share with Python and pass around as one pointer.

A `Struct` costs what a C struct does, can be cached, and has numbers that kernels may change.
Inside a kernel its arrays offer only `array[index]` and `len(array)`: indices never wrap round,
integers are read as int64, and bounds are checked only under NUMBA_BOUNDSCHECK=1.
"""

import ctypes
import inspect
import operator
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, dataclass_transform, get_args

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
    unbox,
)
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]

_WORD = ir.IntType(64)


def ints(size: int, fill: int = 0) -> Ints:
    return np.full(size, fill, np.int32) if fill else np.zeros(size, np.int32)


def longs(size: int) -> Longs:
    return np.zeros(size, np.int64)


@dataclass_transform(kw_only_default=True)
class Struct:
    """Subclass with fields of type int, float, a flat array, or another Struct.

    A kernel may change only its numbers. Python may give it other arrays and structs too, between
    calls to kernels.
    """

    _numba_type_: ClassVar["_StructType"]
    _defaults: ClassVar[dict[str, float]]

    def __init_subclass__(cls) -> None:
        fields: dict[str, tuple[int, Any]] = {}
        cls._defaults = {}
        for index, (name, annotation) in enumerate(inspect.get_annotations(cls).items()):
            word = 2 * index  # an array takes two words: its address and its length
            if annotation in (int, float):
                fields[name] = word, types.int64 if annotation is int else types.float64
                if name in vars(cls):
                    cls._defaults[name] = vars(cls)[name]
                setattr(cls, name, _number_property(word, annotation))
            elif hasattr(annotation, "_numba_type_"):
                fields[name] = word, annotation._numba_type_
            else:
                (scalar,) = get_args(get_args(annotation)[-1]) or get_args(annotation)
                fields[name] = word, _BufferType(numba.from_dtype(np.dtype(scalar)))
        cls._numba_type_ = _StructType(f"{cls.__module__}.{cls.__name__}", fields)

    def __init__(self, **values: Any) -> None:
        fields = self._numba_type_.fields
        values = self._defaults | values
        if values.keys() != fields.keys():
            raise TypeError(f"{type(self).__name__}: check {values.keys() ^ fields.keys()}")
        words = longs(2 * len(fields))
        vars(self).update(_words=words, _reals=words.view(np.float64), _address=_address_of(words))
        for name, value in values.items():
            self._bind(name, value)

    def _bind(self, name: str, value: Any) -> None:
        """Show a field's value to the kernels, and keep its memory alive."""
        (word, kind), words = self._numba_type_.fields[name], vars(self)["_words"]
        if type(kind) is _BufferType:  # isinstance is slow on Numba's types
            if value.dtype != kind.numpy_dtype or not value.flags.c_contiguous:
                raise TypeError(f"{name} must be a contiguous array of {kind.dtype}")
            words[word], words[word + 1] = _address_of(value), value.size
        elif type(kind) is _StructType:
            if value._numba_type_ is not kind:
                raise TypeError(f"{name} must be a {kind}")
            words[word] = value._address
        object.__setattr__(self, name, value)

    if not TYPE_CHECKING:  # or mypy would take any name for a field

        def __setattr__(self, name: str, value: Any) -> None:
            if name not in self._numba_type_.fields:
                raise AttributeError(f"{type(self).__name__} has no field {name!r}")
            self._bind(name, value)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Struct holds addresses, so it cannot be copied or pickled")


def _address_of(array: np.ndarray) -> int:
    if array.size and array.flags.writeable:  # far quicker, where it can be used
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    return array.ctypes.data


def _number_property(word: int, kind: type) -> property:
    view = "_words" if kind is int else "_reals"

    def read(struct: Struct) -> Any:
        return getattr(struct, view).item(word)

    def write(struct: Struct, value: float) -> None:
        getattr(struct, view)[word] = value

    return property(read, write)


class _StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, tuple[int, Any]]) -> None:
        self.fields = fields
        super().__init__(name)


class _BufferType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.numpy_dtype = dtype, np.dtype(str(dtype))
        super().__init__(f"Buffer[{dtype}]")


@register_model(_StructType)
@register_model(_BufferType)
class _PointerToWords(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_StructType)
def _unbox(kind: Any, struct: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(struct, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@templates.infer_getattr
class _FieldTypes(templates.AttributeTemplate):
    key = _StructType

    def generic_resolve(self, kind: Any, name: str) -> Any:
        return kind.fields[name][1] if name in kind.fields else None


def _word_at(builder: Any, words: Any, word: int, holding: Any) -> Any:
    return builder.bitcast(builder.gep(words, [_WORD(word)]), holding.as_pointer())


def _load_constant(builder: Any, pointer: Any) -> Any:
    value = builder.load(pointer)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _tag(builder: Any, access: Any, family: str) -> Any:
    """Tell LLVM that memory of different families never overlaps."""
    node = builder.module.add_metadata
    kind = node([family, node(["kswap"]), _WORD(0)])
    access.set_metadata("tbaa", node([kind, kind, _WORD(0)]))
    return access


@lower_getattr_generic(_StructType)
def _read_field(context: Any, builder: Any, kind: Any, words: Any, name: str) -> Any:
    word, field = kind.fields[name]
    if isinstance(field, _BufferType):
        return _word_at(builder, words, word, _WORD)
    pointer = _word_at(builder, words, word, context.get_value_type(field))
    if isinstance(field, _StructType):
        nested = _load_constant(builder, pointer)
        # Known to be readable, its fields can be loaded once before a loop, and not in each turn.
        for fact, size in (("dereferenceable", 16 * len(field.fields)), ("align", 8)):
            nested.set_metadata(fact, builder.module.add_metadata([_WORD(size)]))
        return nested
    return _tag(builder, builder.load(pointer), f"{kind}.{name}")


@lower_setattr_generic(_StructType)
def _write_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    kind, given = signature.args
    word, field = kind.fields[name]
    if not isinstance(field, types.Number):
        raise TypeError(f"only Python can set {kind}.{name}")
    value = context.cast(builder, arguments[1], given, field)
    pointer = _word_at(builder, arguments[0], word, value.type)
    _tag(builder, builder.store(value, pointer), f"{kind}.{name}")


def _size(builder: Any, buffer: Any) -> Any:
    return _load_constant(builder, _word_at(builder, buffer, 1, _WORD))


def element_pointer(context: Any, builder: Any, kind: Any, buffer: Any, index: Any) -> Any:
    """Emit the address of `buffer[index]`."""
    if numba.config.BOUNDSCHECK:
        with cgutils.if_unlikely(
            builder, builder.icmp_unsigned(">=", index, _size(builder, buffer))
        ):
            context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))
    holding = context.get_value_type(kind.dtype).as_pointer()
    data = _load_constant(builder, _word_at(builder, buffer, 0, holding))
    return builder.gep(data, [index], inbounds=True)


@templates.infer_global(operator.getitem)
@templates.infer_global(operator.setitem)
class _ElementTypes(templates.AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        buffer, index, *stored = arguments
        if not isinstance(buffer, _BufferType) or not isinstance(index, types.Integer):
            return None
        if stored:
            return types.none(buffer, types.int64, buffer.dtype)
        wide = types.int64 if isinstance(buffer.dtype, types.Integer) else buffer.dtype
        return wide(buffer, types.int64)


@numba.extending.lower_builtin(operator.getitem, _BufferType, types.Integer)
def _read_element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    value = builder.load(element_pointer(context, builder, kind, *arguments))
    return context.cast(builder, _tag(builder, value, kind.name), kind.dtype, signature.return_type)


@numba.extending.lower_builtin(operator.setitem, _BufferType, types.Integer, types.Any)
def _write_element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    pointer = element_pointer(context, builder, kind, *arguments[:2])
    _tag(builder, builder.store(arguments[2], pointer), kind.name)
    return context.get_dummy_value()


@intrinsic
def _length(typing: Any, buffer: Any) -> Any:
    return types.int64(buffer), lambda context, builder, _, values: _size(builder, values[0])


@overload(len, inline="always")
def _len(buffer):  # type: ignore[no-untyped-def]  # Numba wants the lambda's very signature
    return (lambda buffer: _length(buffer)) if isinstance(buffer, _BufferType) else None
