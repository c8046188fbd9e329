"""What an entry in the table of formats says, and what it is given to read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from kswap.formats.files import xml_text
from kswap.formats.files.archives import MAGIC, Archive
from kswap.formats.files.text import decode
from kswap.formats.maps.features import Map
from kswap.formats.options import Options
from kswap.formats.stored import json_tables
from kswap.formats.tables.content.grid import Grid
from kswap.model.instance import InstanceData
from kswap.model.result import ResultData

_XML = re.compile(r"\s*<([?!]|(\w+:)?(gpx|kml|html|head|body|osm|svg)\b)", re.IGNORECASE)


@dataclass
class File:
    """A file's content. Each other view of it is made once, when a format first asks for it."""

    content: bytes
    source: str  # what messages call it
    name: str  # for the instance
    options: Options
    notes: list[str] = field(default_factory=list)  # on its encoding

    @cached_property
    def text(self) -> str:
        """It raises for a binary file, so the table has the binary formats first."""
        text, self.notes = decode(self.content, self.source, self.options.encoding)
        return text

    def take_text(self) -> str:
        """Return the text and let the bytes go, since a large matrix needs the room."""
        text, self.content = self.text, b""
        return text

    @cached_property
    def archive(self) -> Archive | None:
        return Archive(self.content, self.source) if self.content.startswith(MAGIC) else None

    @cached_property
    def is_xml(self) -> bool:
        return bool(_XML.match(self.text[:1000]))

    @cached_property
    def xml(self) -> Element:
        text = self.text.lstrip(" \t\n") if "<?xml" in self.text[:1000] else self.text
        return xml_text.parse(text, self.source)

    @cached_property
    def json(self) -> Any:
        """It is None if the text is no JSON."""
        return json_tables.parse(self.text, self.source) if json_tables.is_json(self.text) else None


@dataclass(frozen=True, kw_only=True)
class Format:
    """A format that is only read has no suffix, and one that is only written has no signature."""

    signature: Callable[[File], object] = lambda file: False
    # A grid of cells or a map of places goes on to the rules that all tables share.
    read: Callable[[File], Grid | Map | InstanceData] | None = None
    suffix: str = ""
    write: Callable[[ResultData], str | bytes] | None = None
    obstacle: Callable[[InstanceData], str] = lambda instance: ""  # why its route cannot be written
