"""XML, read with no entities and no network. Tags lose their namespace, and gain their line."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from kswap.errors import InputError, at_line

LINE = " line"  # an attribute that no file can have
_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_ELEMENTS = 50_000_000


def parse(text: str | bytes, source: str) -> Element:
    parser, builder = expat.ParserCreate(), TreeBuilder()

    def start(tag: str, attributes: dict[str, str]) -> None:
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        builder.start(tag.rpartition(":")[2], plain | {LINE: str(parser.CurrentLineNumber)})

    def refuse(*_: object) -> None:
        raise at_line(source, parser.CurrentLineNumber, "XML that declares entities is not read")

    if (text.count("<") if isinstance(text, str) else text.count(b"<")) > 2 * _MOST_ELEMENTS:
        raise InputError(f"{source} has too many elements")
    parser.StartElementHandler, parser.CharacterDataHandler = start, builder.data
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    parser.buffer_text = True
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise at_line(
            source, error.lineno, f"not valid XML: {expat.ErrorString(error.code)}"
        ) from None
    except (LookupError, ValueError) as error:
        raise InputError(
            str(error) if isinstance(error, InputError) else f"{source}: not valid XML ({error})"
        ) from None
    return builder.close()


def legal(text: str) -> str:
    """Replace the control characters that XML cannot hold in any form."""
    return _FORBIDDEN.sub("\ufffd", text)


def element(tag: str, text: object, **attributes: str) -> str:
    pairs = "".join(f" {key}={quoted(value)}" for key, value in attributes.items())
    return f"<{tag}{pairs}>{escape(legal(str(text)))}</{tag}>"


def quoted(text: str) -> str:
    return quoteattr(legal(text))
