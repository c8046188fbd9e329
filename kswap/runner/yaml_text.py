"""Read YAML as text, lists and mappings, remembering the line of each value.

Values stay text until the schema reads them, so `cut: off` is no boolean and `010` no octal.
"""

from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from kswap.errors import InputError, at_line
from kswap.formats.files.text import decode, read_bytes

Place = tuple[str | int, ...]
_MOST_BYTES = 2**19
_MOST_VALUES = 100_000  # aliases can multiply a small file without bound


class Quoted(str):
    """A value that stood in quotes."""


class Document(NamedTuple):
    data: Any
    lines: dict[Place, int]
    blanks: dict[int, str]  # by line: a key with nothing after it, which stands for null


def read_yaml(path: Path) -> Document:
    content = read_bytes(path)
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} is too large for a config")
    text, _ = decode(content, str(path))
    lines: dict[Place, int] = {}
    blanks: dict[int, str] = {}
    values = count(1)

    def convert(node: yaml.Node, place: Place, depth: int = 0) -> Any:
        lines.setdefault(place, node.start_mark.line + 1)
        if next(values) > _MOST_VALUES or depth > 20:
            raise InputError(f"{path} is too large or too deeply nested for a config")
        if isinstance(node, yaml.SequenceNode):
            return [
                convert(item, (*place, index), depth + 1) for index, item in enumerate(node.value)
            ]
        if not isinstance(node, yaml.MappingNode):
            if node.tag.endswith(":null") and not node.value:
                keys = [part for part in place if isinstance(part, str)]
                blanks[lines[place]] = keys[-1] if keys else ""
            text = node.value.strip()
            is_quoted = isinstance(node, yaml.ScalarNode) and node.style
            return None if node.tag.endswith(":null") else Quoted(text) if is_quoted else text
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            line = key_node.start_mark.line + 1
            if not isinstance(key_node, yaml.ScalarNode):
                raise at_line(str(path), line, "a key must be a word")
            key = key_node.value.strip()
            if key in own:
                raise at_line(str(path), line, f"'{key}' is given twice")
            if key != "<<":
                lines[*place, key] = line
                own[key] = convert(value, (*place, key), depth + 1)
                continue
            for part in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(part, yaml.MappingNode):
                    raise at_line(str(path), line, "<< merges a mapping, or a list of them")
                merged = convert(part, (*place, key), depth + 1) | merged  # the first one wins
        return merged | own

    try:
        root = yaml.compose(text.replace("\xa0", " "), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise at_line(str(path), line, f"not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    return Document(convert(root, ()) if root else None, lines, blanks)
