"""From a path or a name to an instance."""

import os
from dataclasses import replace
from pathlib import Path

from kswap.errors import InputError, suggestion
from kswap.formats.data_sets import reader as data_sets
from kswap.formats.files.text import read_bytes
from kswap.formats.format import File
from kswap.formats.known import read_file
from kswap.formats.maps.features import Map, read_map
from kswap.formats.maps.lines import read_strokes
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.reader import read_table
from kswap.formats.tsplib import catalogue, download
from kswap.model.generators import GENERATED, generate
from kswap.model.instance import InstanceData
from kswap.system.collector import paused_collector

_EACH_LINE = "If each line is an instance, use kswap solve-many, or give it a `count` in a config."


def read_instance(source: str, options: Options) -> InstanceData:
    """Read a file, a TSPLIB name or a generated one."""
    path = resolve(source, Path())
    if path is None and (generated := GENERATED.fullmatch(source)):
        return generate(generated[1], int(generated[2]))
    with paused_collector():  # a large table is a million new lists
        return _read(path or download.locate(source), short_name(source), options)


def _read(path: Path, name: str, options: Options) -> InstanceData:
    source = "standard input" if str(path) == "-" else str(path)
    if data_sets.is_data_set(path):
        raise InputError(f"{source} is a data set of many instances. {data_sets.ADVICE}")
    found = read_file(File(read_bytes(path), source, name, options))
    if isinstance(found, Map):
        return (read_strokes if options.asks_for_strokes else read_map)(found, name, options)
    if not isinstance(found, Grid):
        return found
    if options.columns is not None or not data_sets.may_be_data_set(found):
        return read_table(found, name, options)
    try:
        instance = read_table(found, name, options)
    except InputError as error:
        raise InputError(f"{str(error).rstrip('.')}. {_EACH_LINE}") from None
    note = f"{source} was read as one instance. {_EACH_LINE} If not, --columns ends this warning."
    return replace(instance, notes=(*instance.notes, note))


def resolve(source: str, folder: Path) -> Path | None:
    """Return the file that a source means, or None for a TSPLIB or generated name."""
    if source == "-":
        return Path(source)
    path = folder / os.path.expanduser(source)  # noqa: PTH111 (pathlib's raises for unknown users)
    is_name = source in catalogue.entries() or GENERATED.fullmatch(source)
    if os.path.exists(path) and not (is_name and path.is_dir()):  # noqa: PTH110 (as above)
        return path
    if is_name:
        return None
    siblings = path.parent.iterdir() if os.path.isdir(path.parent) else ()  # noqa: PTH112
    near = [str(Path(source).with_name(file.name)) for file in siblings]
    hint = suggestion(source, [*catalogue.entries(), *near, "uniform-1000", "clustered-1000"])
    raise InputError(f"'{source}' is no file, TSPLIB name, uniform-N or clustered-N.{hint}")


def short_name(source: str) -> str:
    return "stdin" if source == "-" else Path(source.removesuffix(".gz")).stem
