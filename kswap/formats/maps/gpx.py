"""GPX 1.0 and 1.1: waypoints are stops, or else the points of a route."""

from xml.etree.ElementTree import Element

from kswap.formats.files.xml_text import LINE, element
from kswap.formats.maps.features import Map, Stop, decimal_text, stops_of
from kswap.model.result import ResultData


def read_gpx(root: Element, source: str) -> Map:
    found = Map(source, "line", shapes=[int(track.attrib[LINE]) for track in root.iter("trk")])
    waypoints, route = (list(map(_stop, root.iter(tag))) for tag in ("wpt", "rtept"))
    found.stops = waypoints or route
    places = {stop[:2] for stop in found.stops}
    if others := [stop for stop in route if stop[:2] not in places]:
        found.notes.append(
            f"{source}, line {others[0].number}: the waypoints were read, and {len(others)} "
            "points that only a route has were left out"
        )
    return found


def _stop(point: Element) -> Stop:
    # Our own waypoints carry their whole row, name included.
    own = [(item.get("title", ""), item.text) for item in point.iterfind("extensions/column")]
    leaves = [(item.tag, item.text) for item in point.iter() if not len(item) and item is not point]
    return Stop(point.get("lon"), point.get("lat"), own or leaves, int(point.attrib[LINE]))


def as_gpx(result: ResultData) -> str:
    waypoints, route = [], []
    for label, stop in stops_of(result):
        longitude = -180.0 if stop.x == 180 else stop.x  # the schema stops short of 180
        head = (
            f'lat="{decimal_text(stop.y)}" lon="{decimal_text(longitude)}">{element("name", label)}'
        )
        columns = "".join(
            element("kswap:column", cell, title=title) for title, cell in stop.properties
        )
        waypoints.append(f"<wpt {head}<extensions>{columns}</extensions></wpt>")
        route.append(f"<rtept {head}</rtept>")
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<gpx version="1.1" creator="kswap" xmlns="http://www.topografix.com/GPX/1/1"',
            ' xmlns:kswap="urn:kswap:columns">',
            *waypoints,
            f"<rte>{element('name', result.instance.name)}",
            *route,
            *route[: not result.open],
            "</rte>\n</gpx>\n",
        ]
    )
