"""Read YAML as text, lists and mappings, remembering the line of each value.

Values stay text until the schema reads them, so `cut: off` is no boolean and `010` no octal.
"""

from pathlib import Path
from typing import Any

import yaml

from kswap.errors import InputError, at_line
from kswap.instances.text import decode, read_bytes

Place = tuple[str | int, ...]
_MOST_VALUES = 100_000  # aliases can multiply a small file without bound


def read_yaml(path: Path) -> tuple[Any, dict[Place, int]]:
    text, _ = decode(read_bytes(path), str(path))
    lines: dict[Place, int] = {}

    def convert(node: yaml.Node, place: Place) -> Any:
        lines.setdefault(place, node.start_mark.line + 1)
        if len(lines) > _MOST_VALUES or len(place) > 20:
            raise InputError(f"{path} is too large or too deeply nested for a config")
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, (*place, index)) for index, item in enumerate(node.value)]
        if not isinstance(node, yaml.MappingNode):
            return None if node.tag.endswith(":null") else node.value.strip()
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            line = key_node.start_mark.line + 1
            if not isinstance(key_node, yaml.ScalarNode):
                raise at_line(str(path), line, "a key must be a word")
            key = key_node.value.strip()
            if key in own:
                raise at_line(str(path), line, f"'{key}' is given twice")
            lines[*place, key] = line
            if key == "<<" and isinstance(value, yaml.MappingNode):
                merged |= convert(value, (*place, key))
            else:
                own[key] = convert(value, (*place, key))
        return merged | own

    try:
        root = yaml.compose(text.replace("\xa0", " "), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise at_line(str(path), line, f"not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    return (convert(root, ()) if root else None), lines
