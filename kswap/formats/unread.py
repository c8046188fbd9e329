"""Files that kswap does not read. Each is named for what it is, with a way forward.

Python's own forms, which it never loads, get a line that converts them.
"""

import os
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from kswap.errors import InputError
from kswap.formats.format import File, Format

_EXPORT = "Export the stops as CSV or GeoJSON."
_SHAPEFILE = f"a shapefile. {_EXPORT}"
_UNREAD = {
    rb"\0\0\x27\x0a": _SHAPEFILE,
    rb"[\x03\x83].[\x01-\x0c][\x01-\x1f]...\0": f"the dBase table of {_SHAPEFILE}",
    rb"SQLite format 3": f"a GeoPackage or another SQLite database. {_EXPORT}",
    rb"%PDF-|\{\\rtf": f"a document. {_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. kswap needs a table of points or distances.",
    rb"\x89HDF|MATLAB 5|ARROW1": "an HDF5, MATLAB or Arrow file. Save it as CSV or .npy.",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed. Unpack it first.",
}
_SOLOMON = re.compile(r"^VEHICLES?\s+NUMBER\s+CAPACITY", re.MULTILINE)
_LKH_PROBLEM = re.compile(r"^[ \t]*PROBLEM_FILE[ \t]*=(.{1,500})", re.MULTILINE | re.IGNORECASE)
_MACHINE_FORMATS = {
    r"^%(FS[LT][AI]X|MO(MM|IN)\*)": "a Gerber file",
    r"^M48\s*$|^X[-+\d.]+Y[-+\d.]+\s*\nX[-+\d.]+": "an Excellon drill file",
    r"^(N\d+ *)?G(0?[01]|8[1-3]) *X[-+\d.]+ *Y[-+\d.]+": "G-code for a drill or a cutter",
}


def _refused(reason: Callable[[File], str | None]) -> Format:
    """Make an entry from a function that says what a file is, if it is of its kind."""

    def refuse(file: File) -> NoReturn:
        raise InputError(f"{file.source} {reason(file)}")

    return Format(signature=reason, read=refuse)


def _binary(file: File) -> str | None:
    head = file.content[:32]
    if re.match(rb"\x80[\x02-\x05]", head):
        return f"is {pickled(Path(file.source))}"
    return next((f"is {_UNREAD[m]}" for m in _UNREAD if re.match(m, head, re.DOTALL)), None)


def _zip(file: File) -> str | None:
    if not file.archive:
        return None
    if is_from_torch(file.archive.names):
        return f"is {from_torch(Path(file.source))}"
    if any(name.lower().endswith(".shp") for name in file.archive.names):
        return f"holds {_SHAPEFILE}"
    return "is a zip file that holds no workbook, and not just one file. Unpack it."


def _xml(file: File) -> str | None:
    if not file.is_xml:
        return None
    before_any_map = re.split(r"<(?:\w+:)?(?:gpx|kml)\b", file.text[:2000])[0]
    if re.search(r"<(!doctype html|html|body)\b", before_any_map, re.IGNORECASE):
        return "is an HTML page. Did its download fail?"
    if re.search(r"<(\w+:|!doctype )?svg\b", before_any_map, re.IGNORECASE):
        return (
            "is an SVG drawing. To order its lines, install the extra kswap[vpype], which needs a "
            f"Python before 3.14, and run: vpype read {file.source} kswap write out.svg"
        )
    tag = file.xml.tag
    kind = "OpenStreetMap data" if tag == "osm" else f"XML of the kind <{tag[:40]}>"
    return f"is {kind}, and of XML kswap reads only GPX and KML. {_EXPORT}"


def _text(file: File) -> str | None:
    for form, name in _MACHINE_FORMATS.items():
        if re.search(form, file.text[:5000], re.MULTILINE):
            return (
                f"is {name}, which kswap does not read. Export the positions as a table with the "
                "columns x and y."
            )
    if problem := _LKH_PROBLEM.search(file.text[:20_000]):
        beside = Path(file.source).parent / problem[1].strip()
        path = beside if os.path.exists(beside) else problem[1].strip()  # noqa: PTH110 (any name)
        return (
            "is LKH's parameter file, which only names an instance in PROBLEM_FILE. Give that "
            f"instead: kswap solve {shlex.quote(str(path))}"
        )
    if _SOLOMON.search(file.text[:1000]) and not file.options.columns:
        return (
            "is a vehicle routing problem, and kswap finds one tour. To tour its customers all the "
            "same, name their coordinates with --columns."
        )
    return None


OTHER_BINARY, OTHER_ZIP, OTHER_XML, OTHER_TEXT = map(_refused, (_binary, _zip, _xml, _text))


def pickled(path: Path) -> str:
    if path.suffix.lower() in (".pt", ".pth"):
        return from_torch(path)
    loaded = f"pickle.load(open({path.as_posix()!r}, 'rb'))"
    return f"a pickle, which could run code. If you trust it, {_to_npy('pickle', loaded)}"


def from_torch(path: Path) -> str:
    loaded = f"torch.load({path.as_posix()!r}, map_location='cpu')"
    return f"PyTorch's pickle, which could run code. If you trust it, {_to_npy('torch', loaded)}"


def python_lists(path: Path, line: str) -> str:
    opened = f"open({path.as_posix()!r})"
    if re.match(r"(\s*[\[(]){3}", line):
        return f"it is a Python list, so {_to_npy('ast', f'ast.literal_eval({opened}.read())')}"
    return (
        'it is a Python list, so convert the file: python -c "import ast, numpy; '
        f'[print(*numpy.ravel(ast.literal_eval(line))) for line in {opened} if line.strip()]" '
        "> converted.txt"
    )


def _to_npy(module: str, loaded: str) -> str:
    save = f"numpy.save('converted.npy', numpy.array({loaded}, float))"
    return f'convert the file: python -c "import {module}, numpy; {save}"'


def is_from_torch(names_in_zip: list[str]) -> bool:
    return any(name.endswith("/data.pkl") for name in names_in_zip)
