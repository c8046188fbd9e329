"""Read a config from a file or a dict, with errors that name the line and what to write."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import (
    ValidationError,
)

from kswap.errors import InputError, at_line, suggestion
from kswap.runner.schema import MOST_ITEMS, RANGE, Config, Section, Source, Variant
from kswap.runner.yaml_text import Place, Quoted, read_yaml
from kswap.system.folders import bundled

_SPELLINGS = {"none": "null", "nil": "null", "inf": ".inf", "infinity": ".inf", "nan": ".nan"}


@dataclass(frozen=True)
class ConfigFile:
    """A config, with where it came from. One that was given as a dict has no path."""

    name: str
    path: Path | None
    config: Config
    lines: dict[Place, int]
    notes: list[str]

    @property
    def folder(self) -> Path:
        """The folder to which the config's files are relative."""
        return self.path.parent if self.path else Path()

    def error(self, place: Place, problem: str) -> InputError:
        return _error(self.path, self.lines, place, problem)


def read_config(name_or_path: str) -> ConfigFile:
    """Return the config in a YAML file, or the bundled one of this name."""
    path = _find(name_or_path)
    data, lines, blanks = read_yaml(path)
    notes = [f"{path}, line {line}: {_blank_note(key)}" for line, key in blanks.items()]
    config = _checked(data, path, lines)
    notes += [f"{_error(path, lines, place, note)}" for place, note in _look_alikes(data, ())]
    return ConfigFile(path.stem, path, config, lines, notes)


def config_from(keys: Mapping[str, Any], name: str) -> ConfigFile:
    """Return the config in a dict."""
    return ConfigFile(name, None, _checked(_as_if_read(keys, ()), None, {}), {}, [])


def _as_if_read(value: Any, place: Place) -> Any:
    """Return Python's values in the forms that `read_yaml` gives. A parameter keeps its type."""
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, str | os.PathLike):
        return Quoted(os.fspath(value))
    if isinstance(value, Mapping):
        return {key: _as_if_read(item, (*place, key)) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_as_if_read(item, (*place, index)) for index, item in enumerate(value)]
    if value is None or (isinstance(value, int | float) and "parameters" in place):
        return value
    if isinstance(value, bool) and "cut" in place:  # as a YAML library reads `cut: off`
        return "on" if value else "off"
    if isinstance(value, int | float):
        return str(value).lower()
    problem = f"a {type(value).__name__} cannot be recorded."
    if callable(value):
        problem += " Put a function in a file, and name it as in ideas.py:my_kick."
    raise _error(None, {}, place, problem)


def _checked(data: Any, path: Path | None, lines: dict[Place, int]) -> Config:
    if sum(map(_span, re.findall(RANGE, str(data)))) > 10 * MOST_ITEMS:
        where = path or "the config"
        raise InputError(f"{where}: its ranges hold more than {10 * MOST_ITEMS:,} values")
    try:
        return Config.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also makes the right one missing; the misspelling is the cause.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        place, problem = first["loc"], first["msg"].removeprefix("Value error, ")
        section = Source if "instances" in place[:-1] else Variant if len(place) > 1 else Config
        keys = section.model_fields
        if first["type"] == "extra_forbidden":
            problem = _unknown_key(str(place[-1]), section)
        elif first["type"] == "model_type":
            problem = "expected keys with values, such as " + ", ".join(list(keys)[:2])
        raise _error(path, lines, place, problem) from None


def _unknown_key(key: str, section: type[Section]) -> str:
    """Return where a key belongs, or else the nearest one that belongs here."""
    homes: dict[type[Section], str] = {
        Config: "at the top level of the config, and holds for all variants",
        Variant: "in a variant, under `variants`",
        Source: "in an instance, as in {file: stops.csv, name: depot}",
    }
    for home, where in homes.items():
        if key in home.model_fields:
            return f"this key goes {where}."
    keys = section.model_fields
    return "unknown key." + (suggestion(key, keys) or f" Use {list(keys)}.")


def _look_alikes(value: Any, place: Place) -> Iterator[tuple[Place, str]]:
    """Yield a warning for each parameter that is a text, but was probably meant as a value."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _look_alikes(item, (*place, key))
    elif type(value) is str and "parameters" in place:
        word = re.sub(r"^(math|np|numpy)\.", "", value.lower().lstrip("+-"))
        if spelling := _SPELLINGS.get(word):
            sign = "-" if value.startswith("-") else ""
            advice = f"For the value, write {sign}{spelling}. For the text, put it in quotes."
            yield place, f"{value} is taken as a text. {advice}"


def _blank_note(key: str) -> str:
    if key == "kick":
        return "kick is empty, so these runs make no kick. If that is meant, write kick: none."
    return f"{key} is empty, so it counts as left out."


def _error(path: Path | None, lines: dict[Place, int], place: Place, problem: str) -> InputError:
    known = next((place[:size] for size in range(len(place), 0, -1) if place[:size] in lines), ())
    key = next((part for part in reversed(place) if isinstance(part, str)), "the config")
    if path is None:
        return InputError(f"{key}: {problem}")
    return at_line(str(path), lines.get(known, 1), f"{key}: {problem}")


def _find(name_or_path: str) -> Path:
    if Path(name_or_path).is_file():
        return Path(name_or_path)
    shipped = {path.stem: path for path in sorted(bundled("configs", "configs").glob("*.yaml"))}
    if name_or_path in shipped:
        return shipped[name_or_path]
    hint = suggestion(Path(name_or_path).stem, shipped)
    raise InputError(f"'{name_or_path}' is no file or bundled config ({', '.join(shipped)}).{hint}")


def _span(ends: tuple[str, str]) -> int:
    return abs(int(ends[1]) - int(ends[0]))
