"""Parquet and GeoParquet, through pyarrow, which is an extra."""

import base64
import re
import struct

from kswap.errors import InputError
from kswap.formats.files.text import too_large
from kswap.formats.stored.geoparquet import geometry_systems, plain_cell
from kswap.formats.tables.content.grid import Grid, check_extent
from kswap.formats.tables.content.titles import meaning_of
from kswap.model import checks

MAGIC = b"PAR1"
_FAULTS = (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, struct.error)


def from_parquet(content: bytes, source: str) -> Grid:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise InputError(
            f"{source} is Parquet: install kswap with the extra kswap[parquet]"
        ) from None
    try:
        file = parquet.ParquetFile(pyarrow.BufferReader(content))
        facts, titles = file.metadata, file.schema_arrow.names
        check_extent(facts.num_rows, facts.num_columns, source)
        groups = map(facts.row_group, range(facts.num_row_groups))
        if sum(group.total_byte_size for group in groups) > checks.MOST_BYTES:
            raise too_large(source)
        schema = file.schema_arrow
        if written := (facts.metadata or {}).get(b"ARROW:schema"):  # only it names a list's axes
            stored = pyarrow.ipc.read_schema(pyarrow.py_buffer(base64.b64decode(written)))
            schema = stored.with_metadata(facts.metadata)
        systems = geometry_systems(schema, source)
        rows, size = [_with_index_named(titles)], 0
        for batch in file.iter_batches(1000, use_threads=False):
            size += batch.nbytes  # repeated texts are stored once, and can swell without bound
            if size > checks.MOST_BYTES:
                raise too_large(source)
            columns = [
                list(
                    map(systems[title].cell if title in systems else plain_cell, column.to_pylist())
                )
                for title, column in zip(titles, batch.columns, strict=True)
            ]
            rows += map(list, zip(*columns, strict=True))
    except InputError:
        raise
    except (pyarrow.ArrowException, *_FAULTS) as error:
        raise InputError(f"{source} is not a readable Parquet file ({error!s:.100})") from None
    if len(rows) == len(titles) > 2 and {cells[-1] for cells in rows[1:]} == set(titles[:-1]):
        rows = [[cells[-1], *cells[:-1]] for cells in rows]  # a matrix, whose labels came last
    return Grid(
        source,
        rows,
        [1, *range(1, len(rows))],
        counted_in="row",
        has_header=True,
        is_plane=bool(systems) and all(system.is_plane for system in systems.values()),
    )


def _with_index_named(titles: list[str]) -> list[str]:
    """pandas saves the index of a filtered frame as a column. It names rows, and is no axis."""
    has_names = any(meaning_of(title).role in ("id", "name") for title in titles)
    names = {"0": "index_id" if has_names else "id"}
    return [
        names.get(level[1], f"index_{level[1]}_id") if level else title
        for title in titles
        for level in [re.fullmatch(r"__index_level_(\d+)__", title)]
    ]
