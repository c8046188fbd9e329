"""KML 2.2: each placemark with a point or an area is a stop."""

import posixpath
import re
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from kswap.errors import at_line
from kswap.formats.files.archives import Archive
from kswap.formats.files.text import decode
from kswap.formats.files.xml_text import LINE, element, parse, quoted
from kswap.formats.maps.areas import centre_of
from kswap.formats.maps.features import Map, Stop, decimal_text, stops_of
from kswap.formats.tables.content.grid import ROW_COLUMN
from kswap.model.result import ResultData

_SHAPES = {"LineString", "LinearRing", "Polygon", "Track", "Model"}
_TEXTS = ("name", "address", "description")
_LINK = "this links to another file, which kswap does not fetch. Export the data itself."


def read_kml(root: Element, source: str) -> Map:
    found = Map(source, "line")
    for link in root.iter("NetworkLink"):
        raise at_line(source, int(link.attrib[LINE]), _LINK)
    _add_placemarks(found, root, source)
    return found


def read_kmz(archive: Archive, source: str) -> Map:
    """Read the first document, and those in the archive that it links to, as GDAL's layers are."""
    documents = documents_in(archive)
    found, names = Map(source, "line"), ["doc.kml" if "doc.kml" in documents else documents[0]]
    for name in names:  # which grow as links are found
        where = f"{source}, {name}"
        root = parse(decode(archive.read(name), where, None)[0].lstrip(), where)
        _add_placemarks(found, root, where)
        for link in root.iter("NetworkLink"):
            target = unquote(link.findtext(".//href", "").strip())
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), target))
            if target not in documents:
                raise at_line(where, int(link.attrib[LINE]), _LINK)
            names += [target] * (target not in names)
    if others := [name for name in documents if name not in names]:
        found.notes.append(f"{source}: nothing links to its {others[0]}, so that was left out")
    return found


def documents_in(archive: Archive) -> list[str]:
    return [name for name in archive.names if name.lower().endswith(".kml")]


def _add_placemarks(found: Map, root: Element, source: str) -> None:
    for mark in root.iter("Placemark"):
        line, points = int(mark.attrib[LINE]), list(mark.iter("Point"))
        if mark.find(".//Placemark") is not None:
            raise at_line(source, line, "a placemark lies within another")
        if not points and not any(item.tag in _SHAPES for item in mark.iter()):
            raise at_line(
                source, line, "this placemark has no point, and kswap looks up no addresses"
            )
        properties = [(item.get("name", ""), item.findtext("value")) for item in mark.iter("Data")]
        properties += [(item.get("name", ""), item.text) for item in mark.iter("SimpleData")]
        if ROW_COLUMN not in dict(properties):  # our own carry their whole row, name included
            properties = [(item.tag, item.text) for item in mark if item.tag in _TEXTS] + properties
        for point in points:
            numbers = re.split(r"\s*,\s*", point.findtext("coordinates", "").strip())
            if len(numbers) not in (2, 3):
                raise at_line(
                    source, line, "a point needs a longitude, a latitude and perhaps a height"
                )
            found.stops.append(Stop(numbers[0], numbers[1], properties, line))
        if not points and mark.find(".//Polygon") is not None:
            found.stops.append(Stop(*_centre(mark, source), properties, line))
            found.areas.append(line)
        elif not points:
            found.shapes.append(line)


def _centre(mark: Element, source: str) -> tuple[float, float]:
    def positions(ring: Element) -> list[list[str]]:
        words = re.sub(r"\s*,\s*", ",", ring.text or "").split()
        return [word.split(",") for word in words]

    polygons = [
        [
            positions(ring)
            for boundary in ("outerBoundaryIs", "innerBoundaryIs")
            for ring in polygon.iterfind(f"{boundary}//coordinates")
        ]
        for polygon in mark.iter("Polygon")
    ]
    try:
        return centre_of(polygons)
    except ValueError:
        raise at_line(source, int(mark.attrib[LINE]), "this area has no valid outline") from None


def as_kml(result: ResultData) -> str:
    marks, places = [], []
    for label, stop in stops_of(result):
        places.append(f"{decimal_text(stop.x)},{decimal_text(stop.y)}")
        data = "".join(
            f"<Data name={quoted(title)}>{element('value', cell)}</Data>"
            for title, cell in stop.properties
        )
        marks.append(
            f"<Placemark>{element('name', label)}<ExtendedData>{data}</ExtendedData>"
            f"<Point>{element('coordinates', places[-1])}</Point></Placemark>"
        )
    places += places[: not result.open or len(places) == 1]
    name = element("name", result.instance.name)
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{name}',
            f"<Placemark>{name}<LineString><tessellate>1</tessellate>",
            f"{element('coordinates', ' '.join(places))}</LineString></Placemark>",
            *marks,
            "</Document></kml>\n",
        ]
    )
