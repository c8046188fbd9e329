"""The table of formats. To add one, write its module and list it in `FORMATS`.

A file is told by its content, and goes to the first entry whose signature fits.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from kswap.errors import InputError
from kswap.formats import unread
from kswap.formats.files.text import unpack
from kswap.formats.format import File, Format
from kswap.formats.maps import geojson, gpx, kml
from kswap.formats.maps.features import Map
from kswap.formats.results.outputs import as_json
from kswap.formats.results.route_table import as_csv
from kswap.formats.routing.errors import refuse_error_answer
from kswap.formats.routing.reader import find_answer, read_answer
from kswap.formats.stored import json_tables, npy, parquet
from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.text import from_text
from kswap.formats.tsplib import catalogue
from kswap.formats.tsplib.reader import read_tsplib
from kswap.formats.tsplib.sections import is_tsplib
from kswap.formats.tsplib.writer import tour_text
from kswap.formats.workbooks.reader import from_workbook
from kswap.formats.workbooks.writer import MOST_ROWS, as_xlsx
from kswap.model.instance import InstanceData
from kswap.model.result import ResultData

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def _is_workbook(file: File) -> object:
    parts = file.archive.names if file.archive else ()
    return file.content.startswith(_OLD_OFFICE) or _WORKBOOK_PARTS.intersection(parts)


def _is_xml_of(tag: str) -> Callable[[File], object]:
    """A page or a drawing may be no valid XML, so nothing is parsed unless it holds the tag."""
    return lambda file: (
        file.is_xml and re.search(rf"<(\w+:)?{tag}\b", file.text) and file.xml.tag == tag
    )


def _read_kmz(file: File) -> Map:
    assert file.archive
    return kml.read_kmz(file.archive, file.source)


def _read_only_member(file: File) -> Grid | Map | InstanceData:
    assert file.archive
    content = unpack(file.archive.read(file.archive.names[0]), file.source)
    file.content, file.archive = b"", None
    inner = replace(file, content=content)
    del content
    if inner.archive and len(inner.archive.names) == 1:
        raise InputError(f"{file.source} is a zip file within another. Unpack it.")
    return read_file(inner)


def _read_json(file: File) -> Grid | InstanceData:
    file.take_text()
    refuse_error_answer(file.json, file.source)
    if answer := find_answer(file.json):
        return read_answer(answer, file.source, file.name, file.options)
    return json_tables.as_grid(file.json, file.source)


def _read_tsplib(file: File) -> InstanceData:
    missing = file.options.missing
    published = catalogue.identify(file.content) if missing is None else None
    instance = read_tsplib(file.take_text(), file.source, file.name, missing)
    return replace(instance, optimum=published.optimum, notes=()) if published else instance


def _has_strokes(instance: InstanceData) -> str:
    return "strokes go to .csv, .xlsx, .json or .geojson" if instance.has_strokes else ""


def _is_off_the_globe(instance: InstanceData) -> str:
    came_as_lines = instance.table is not None and instance.table.lines
    return (
        "" if instance.is_on_globe or came_as_lines else "that format needs latitude and longitude"
    )


def _has_no_waypoints(instance: InstanceData) -> str:
    return _has_strokes(instance) or _is_off_the_globe(instance)


def _exceeds_a_sheet(instance: InstanceData) -> str:
    return f"a sheet holds {MOST_ROWS:,} rows. Choose .csv." if instance.n > MOST_ROWS else ""


FORMATS = (
    Format(
        signature=lambda file: file.content.startswith(npy.MAGIC),
        read=lambda file: npy.read_npy(file.content, file.source, file.name, file.options),
    ),
    Format(
        signature=lambda file: file.content.startswith(parquet.MAGIC) and b"\0" in file.content,
        read=lambda file: parquet.from_parquet(file.content, file.source),
    ),
    Format(
        signature=_is_workbook,
        read=lambda file: from_workbook(
            file.content, file.archive, file.source, file.options.sheet
        ),
        suffix=".xlsx",
        write=as_xlsx,
        obstacle=_exceeds_a_sheet,
    ),
    Format(signature=lambda file: file.archive and kml.documents_in(file.archive), read=_read_kmz),
    Format(
        signature=lambda file: file.archive and len(file.archive.names) == 1, read=_read_only_member
    ),
    unread.OTHER_ZIP,
    unread.OTHER_BINARY,
    # From here on, the file is text.
    Format(
        signature=_is_xml_of("gpx"),
        read=lambda file: gpx.read_gpx(file.xml, file.source),
        suffix=".gpx",
        write=gpx.as_gpx,
        obstacle=_has_no_waypoints,
    ),
    Format(
        signature=_is_xml_of("kml"),
        read=lambda file: kml.read_kml(file.xml, file.source),
        suffix=".kml",
        write=kml.as_kml,
        obstacle=_has_no_waypoints,
    ),
    unread.OTHER_XML,
    Format(
        signature=lambda file: geojson.is_geojson(file.json),
        read=lambda file: geojson.read_geojson(file.json, file.source),
        suffix=".geojson",
        write=geojson.as_geojson,
        obstacle=_is_off_the_globe,
    ),
    Format(
        signature=lambda file: file.json is not None, read=_read_json, suffix=".json", write=as_json
    ),
    Format(
        signature=lambda file: is_tsplib(file.text),
        read=_read_tsplib,
        suffix=".tour",
        write=lambda result: tour_text(result.instance, result.tour, result.length),
        obstacle=_has_strokes,
    ),
    unread.OTHER_TEXT,
    Format(
        signature=lambda file: True,
        read=lambda file: from_text(file.take_text(), file.source, file.options.separator),
        suffix=".csv",
        write=as_csv,
    ),
)


def read_file(file: File) -> Grid | Map | InstanceData:
    found = next(entry.read for entry in FORMATS if entry.read and entry.signature(file))(file)
    if not isinstance(found, InstanceData):
        found.notes[:0] = file.notes
    return found


def writer_for(path: Path, instance: InstanceData) -> Callable[[ResultData], str | bytes]:
    for entry in FORMATS:
        if entry.write and entry.suffix == path.suffix.lower():
            if obstacle := entry.obstacle(instance):
                raise InputError(f"cannot write {path}: {obstacle}")
            return entry.write
    suffixes = ", ".join(sorted(entry.suffix for entry in FORMATS if entry.write))
    raise InputError(f"cannot write {path}: the name must end in {suffixes}")
