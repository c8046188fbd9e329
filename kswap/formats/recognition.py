"""Tell a file's format by its content, and name those that kswap does not read."""

import re
from dataclasses import dataclass

from kswap.errors import InputError
from kswap.formats import json_tables, parquet, xml_text
from kswap.formats.archives import Archive
from kswap.formats.maps import geojson, gpx, kml
from kswap.formats.maps.features import Map
from kswap.formats.options import Options
from kswap.formats.routing.errors import refuse_error_answer
from kswap.formats.routing.reader import RoutingAnswer, find_answer
from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.text.delimited import from_text
from kswap.formats.text import decode, unpack
from kswap.formats.tsplib.sections import is_tsplib
from kswap.formats.workbooks.reader import from_workbook

_EXPORT = "Export the stops as CSV or GeoJSON."
_SHAPEFILE = f"a shapefile. {_EXPORT}"
_UNREAD = {
    rb"\0\0\x27\x0a": _SHAPEFILE,
    rb"[\x03\x83].[\x01-\x0c][\x01-\x1f]...\0": f"the dBase table of {_SHAPEFILE}",
    rb"SQLite format 3": f"a GeoPackage or another SQLite database. {_EXPORT}",
    rb"%PDF-|\{\\rtf": f"a document. {_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. kswap needs a table of points or distances.",
    rb"\x80[\x02-\x05]": "a pickle, which could run code. Save it as CSV or .npy.",
    rb"\x89HDF|MATLAB 5|ARROW1": "an HDF5, MATLAB or Arrow file. Save it as CSV or .npy.",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed. Unpack it first.",
}
_XML = re.compile(r"\s*<([?!]|(\w+:)?(gpx|kml|html|head|body|osm|svg)\b)", re.IGNORECASE)
_SOLOMON = re.compile(r"^VEHICLES?\s+NUMBER\s+CAPACITY", re.MULTILINE)
_MACHINE_FORMATS = {
    r"^%(FS[LT][AI]X|MO(MM|IN)\*)": "a Gerber file",
    r"^M48\s*$|^X[-+\d.]+Y[-+\d.]+\s*\nX[-+\d.]+": "an Excellon drill file",
    r"^(N\d+ *)?G(0?[01]|8[1-3]) *X[-+\d.]+ *Y[-+\d.]+": "G-code for a drill or a cutter",
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class TsplibText:
    text: str


@dataclass(frozen=True)
class TableText:
    text: str
    notes: list[str]

    def grid(self, source: str, separator: str | None) -> Grid:
        grid = from_text(self.text, source, separator)
        grid.notes[:0] = self.notes
        return grid


Found = Grid | Map | TsplibText | RoutingAnswer | TableText


def unwrapped(content: bytes, source: str) -> bytes:
    """Take the one file out of a zip, unless it is a workbook or a KMZ."""
    if not content.startswith(b"PK\x03\x04"):
        return content
    archive = Archive(content, source)
    if _WORKBOOK_PARTS.intersection(archive.names) or kml.documents_in(archive):
        return content
    if any(name.lower().endswith(".shp") for name in archive.names):
        raise InputError(f"{source} holds {_SHAPEFILE}")
    if len(archive.names) != 1:
        raise InputError(
            f"{source} is a zip file that holds no workbook, and not just one file. Unpack it."
        )
    return unpack(archive.read(archive.names[0]), source)


def recognise(content: bytes, source: str, options: Options) -> Found:
    for magic, kind in _UNREAD.items():
        if re.match(magic, content[:32], re.DOTALL):
            raise InputError(f"{source} is {kind}")
    if content.startswith((b"PK\x03\x04", _OLD_OFFICE)):
        archive = None if content.startswith(_OLD_OFFICE) else Archive(content, source)
        if archive and kml.documents_in(archive):
            return kml.read_kmz(archive, source)
        return from_workbook(content, archive, source, options.sheet)
    if content.startswith(parquet.MAGIC) and b"\0" in content:
        return parquet.from_parquet(content, source)
    text, notes = decode(content, source, options.encoding)
    found: Grid | Map
    if _XML.match(text[:1000]):
        found = _from_xml(text.lstrip(" \t\n") if "<?xml" in text[:1000] else text, source)
    elif json_tables.is_json(text):
        data = json_tables.parse(text, source)
        if geojson.is_geojson(data):
            found = geojson.read_geojson(data, source)
        else:
            refuse_error_answer(data, source)
            if answer := find_answer(data):
                return answer
            found = json_tables.as_grid(data, source)
    elif is_tsplib(text):
        return TsplibText(text)
    elif machine := _machine_format(text):
        raise InputError(
            f"{source} is {machine}, which kswap does not read. Export the positions as a table "
            "with the columns x and y."
        )
    elif _SOLOMON.search(text[:1000]) and not options.columns:
        raise InputError(
            f"{source} is a vehicle routing problem, and kswap finds one tour. To tour its "
            "customers all the same, name their coordinates with --columns."
        )
    else:
        return TableText(text, notes)
    found.notes[:0] = notes
    return found


def _machine_format(text: str) -> str | None:
    for form, name in _MACHINE_FORMATS.items():
        if re.search(form, text[:5000], re.MULTILINE):
            return name
    return None


def _from_xml(text: str, source: str) -> Map:
    before_any_map = re.split(r"<(?:\w+:)?(?:gpx|kml)\b", text[:2000])[0]
    if re.search(r"<(!doctype html|html|body)\b", before_any_map, re.IGNORECASE):
        raise InputError(f"{source} is an HTML page. Did its download fail?")
    if re.search(r"<(\w+:|!doctype )?svg\b", before_any_map, re.IGNORECASE):
        raise InputError(
            f"{source} is an SVG drawing. To order its lines, install the extra kswap[vpype], "
            f"which needs a Python before 3.14, and run: vpype read {source} kswap write out.svg"
        )
    root = xml_text.parse(text, source)
    if root.tag not in ("gpx", "kml"):
        kind = "OpenStreetMap data" if root.tag == "osm" else f"XML of the kind <{root.tag[:40]}>"
        raise InputError(f"{source} is {kind}, and of XML kswap reads only GPX and KML. {_EXPORT}")
    return (gpx.read_gpx if root.tag == "gpx" else kml.read_kml)(root, source)
