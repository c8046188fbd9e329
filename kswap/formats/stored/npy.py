"""NumPy's .npy files. Nothing in them is ever unpickled."""

import io
import math
import tokenize
import warnings
from dataclasses import replace
from typing import IO

import numpy as np

from kswap.errors import InputError
from kswap.formats.in_memory import frames
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import Grid, as_cell, check_extent
from kswap.formats.tables.detect import degrees
from kswap.formats.tables.reader import read_table
from kswap.model.instance import InstanceData

MAGIC = b"\x93NUMPY"
HOLDS_OBJECTS = "holds pickled objects, which could run code. Give numpy.save numbers instead."
FAULTS = (ValueError, TypeError, SyntaxError, OverflowError, tokenize.TokenError)  # of NumPy


def read_npy(content: bytes, source: str, name: str, options: Options) -> InstanceData:
    array, columns = _array(content, source), options.columns
    is_plain = array.dtype.kind in "iufb" and columns in (None, "matrix", "points")
    is_square = array.ndim == 2 and array.shape[0] == array.shape[1]
    is_small = is_square and len(array) <= 3  # it may be points or a matrix, as a table may
    if not is_plain or (
        columns is None
        and ((is_small and not array.diagonal().any()) or frames.are_numbered_legs(array))
    ):
        return read_table(_grid(array, source), name, options)
    try:
        if columns != "points" and (columns or array.ndim == 1 or (is_square and not is_small)):
            return replace(
                frames.matrix_instance(array, None, name, options.missing),
                description="a matrix, from each row to each column",
            )
        if columns is None and array.shape[1] > 3:
            raise InputError(
                f"its shape is {array.shape}. If each row is a point, use --columns points."
            )
        instance = frames.points_instance(array, False, None, name)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if columns or array.shape[1] < 2:
        return replace(instance, description=f"{array.shape[1]} axes")
    note = (
        f"{source} was read as a plane, but looks like latitude and longitude. If so, use "
        "--columns lat=1,lon=2, or the reverse."
    )
    description = ", ".join(
        f"{axis} = column {c}" for c, axis in enumerate("xyz"[: array.shape[1]], 1)
    )
    return replace(
        instance,
        notes=(note,) if degrees.look_like(instance.values) else (),
        description=description,
    )


def read_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype]:
    """Return the shape, whether the values go by column, and their type."""
    with warnings.catch_warnings(action="ignore"):  # about headers from Python 2
        if np.lib.format.read_magic(file) == (1, 0):
            return np.lib.format.read_array_header_1_0(file)
        return np.lib.format.read_array_header_2_0(file)


def _array(content: bytes, source: str) -> np.ndarray:
    """View the file's own bytes, so that a false header cannot ask for memory."""
    file = io.BytesIO(content)
    try:
        shape, by_column, dtype = read_header(file)
        if dtype.hasobject:
            raise ValueError(f"it {HOLDS_OBJECTS}")
        if not shape or min(shape) < 1 or len(shape) > 2:
            raise ValueError(f"its shape is {shape}")
        values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        return values.reshape(shape, order="F" if by_column else "C")
    except FAULTS as error:
        raise InputError(f"{source} is no array that kswap can read: {error!s:.200}") from None


def _grid(array: np.ndarray, source: str) -> Grid:
    titles = [list(array.dtype.names)] if array.dtype.names else []
    if array.ndim != (1 if titles else 2):
        raise InputError(f"{source} is no table: its shape is {array.shape}")
    check_extent(len(array), len(titles[0]) if titles else array.shape[1], source)
    rows = [
        [as_cell(v.decode(errors="replace") if isinstance(v, bytes) else v) for v in row]
        for row in array.tolist()
    ]
    return Grid(source, titles + rows, [0] * len(titles) + list(range(len(rows))), counted_in="row")
