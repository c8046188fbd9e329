"""The config file: its schema, and errors that name the line and the nearest valid value."""

import math
import re
from dataclasses import dataclass, fields, replace
from itertools import product
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from kswap import settings
from kswap.errors import InputError, at_line, shown, suggestion
from kswap.runner.yaml_text import Place, read_yaml
from kswap.settings import DEFAULTS, OLD_READING, Method, Options
from kswap.solver.searches import BY_NAME
from kswap.system.folders import bundled

T = TypeVar("T")
_MOST_METHODS = _MOST_ITEMS = 10_000
_RANGE = r"([0-9]{1,4}) *\.\. *([0-9]{1,4})"


def _span(ends: tuple[str, str]) -> int:
    return abs(int(ends[1]) - int(ends[0]))


def _as_list(value: Any) -> list[Any]:
    """Expand one value, a list, or ranges such as 2..15."""
    items: list[Any] = []
    for item in value if isinstance(value, list) else [value]:
        if ends := re.fullmatch(_RANGE, str(item)):
            if int(ends[1]) > int(ends[2]):
                raise ValueError(f"the range {item} is empty")
            items.extend(range(int(ends[1]), int(ends[2]) + 1))
        else:
            items.append(item)
        if len(items) > _MOST_ITEMS:
            raise ValueError(f"the list has more than {_MOST_ITEMS:,} items")
    if not items:
        raise ValueError("the list is empty")
    return items


def _one_of(choices: tuple[str, ...], or_function: bool = False) -> AfterValidator:
    def check(word: str) -> str:
        if or_function and _names_function(word):
            return word
        if word.lower() not in choices:
            hint = suggestion(word, choices)
            raise ValueError(f"{shown(word)} is not one of {', '.join(choices)}.{hint}")
        return word.lower()

    return AfterValidator(check)


def _names_function(word: str) -> bool:
    if re.search(r":|\.py", word) and not re.fullmatch(r".+\.py:\w+", word):
        raise ValueError(f"a function is named as in ideas.py:my_kick, not {shown(word)}")
    return ":" in word


def _kick(value: Any) -> tuple[int, ...] | str:
    if isinstance(value, str) and _names_function(value):
        return value
    if value in (None, "none"):
        return ()
    words = str(value).replace(" ", "").split("+")
    if not all(re.fullmatch(r"[0-9]{1,4}", word) for word in words):
        raise ValueError("a kick is a size such as 4, a range such as 2..15, or a mix: 2+3+4")
    if not all(2 <= int(word) <= settings.LARGEST_KICK for word in words):
        raise ValueError(f"a kick cuts from 2 to {settings.LARGEST_KICK} edges")
    return tuple(sorted(map(int, words)))


Grid = Annotated[list[T], BeforeValidator(_as_list)]
Repeats = Annotated[int, Field(ge=1, le=100_000)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Source(_Section):
    """A name, a file or a glob, with what the reader and the report should know of it."""

    file: str
    """A TSPLIB name, `uniform-N`, `clustered-N`, or a file or glob relative to the config."""
    name: Annotated[str, Field(min_length=1)] | None = None
    """What the results call it, in place of the file's name."""
    optimum: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    """Its best known length, from which deviations are measured."""
    columns: str | None = None
    """As `--columns` of `kswap solve`."""
    separator: str | None = None
    """As `--separator` of `kswap solve`."""
    decimal: str | None = None
    """As `--decimal` of `kswap solve`."""
    encoding: str | None = None
    """As `--encoding` of `kswap solve`."""
    sheet: str | None = None
    """As `--sheet` of `kswap solve`."""
    metric: str | None = None
    """As `--metric` of `kswap solve`."""
    revisit: bool = False
    """As `--revisit` of `kswap solve`."""
    missing: str | None = None
    """As `--missing` of `kswap solve`."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"file": value}

    @property
    def load_options(self) -> dict[str, Any]:
        """The arguments for `load`."""
        return self.model_dump(exclude={"file", "name", "optimum"}, exclude_defaults=True)


class Variant(_Section):
    search: Grid[Annotated[str, _one_of(tuple(BY_NAME), or_function=True)]]
    """`2-opt-f`, `3-opt-f`, `4-opt-f`, `auto` (or `lk`), or your own `file.py:function`."""
    start: Grid[Annotated[str, _one_of(settings.STARTS, or_function=True)]] = [Method.start]
    """The first tour: `greedy`, `random`, or your own function."""
    kick: Grid[Annotated[tuple[int, ...] | str, BeforeValidator(_kick)]] = [()]
    """A size from 2 to n/2, a mix such as `2+3+4` that is drawn from evenly, or your own
    function. With `none`, the paper's searches restart at each iteration."""
    candidates: Grid[Annotated[int, Field(ge=1, le=1000)]] = [Method.candidates]
    """How many near cities each city may be joined to."""
    neighbors: Grid[Annotated[str, _one_of(settings.NEIGHBORHOODS)]] = [Method.neighbors]
    """`nearest`, or `quadrant` to take equally many from each quadrant and fill up with the
    nearest. A matrix has no quadrants."""
    cut: Grid[Annotated[str, _one_of(settings.CUTS)]] = [Method.cut]
    """`on` ends each list at the city's successor. `off` does not, and `dont-look` uses don't-look
    bits instead. Without the cut, keep `candidates` small."""
    cascade: Grid[bool] = [Method.cascade]
    """Whether the smaller k-opt searches run before the larger one."""
    structure: Grid[Annotated[str, _one_of(settings.STRUCTURES)]] = [Method.structure]
    """How the tour is stored: `array`, `two-level`, or `auto` for an array up to 300 cities. All
    make the same moves."""
    kick_scope: Grid[Annotated[str, _one_of(settings.KICK_SCOPES)]] = [Method.kick_scope]
    """`global` cuts anywhere. `local` takes ten random steps over the eight nearest candidates
    from one cut to the next."""
    after_move: Grid[Annotated[str, _one_of(settings.AFTER_MOVES)]] = [Method.after_move]
    """Where the sweep goes on after a move at a1: with its `next-candidate`, or at its
    `new-successor`, its `old-successor` or the `same-city`."""
    direction: Grid[Annotated[str, _one_of(settings.DIRECTIONS)]] = [Method.direction]
    """Which segment keeps its direction in a move: that of the sweep's `start` city, that of
    `a1`, that of `a2`, or the `longest`."""
    sweep: Grid[Annotated[str, _one_of(settings.SWEEPS)]] = [Method.sweep]
    """`plain` visits every city, as the paper does. `skipping` passes over those that are
    certain to offer no move. It is far faster, and makes the same moves."""
    numbering: Grid[Annotated[str, _one_of(settings.NUMBERINGS)]] = [Method.numbering]
    """`random` renumbers the cities anew for each repeat. The numbers break ties, and so decide
    which greedy tour the search starts from. Saved tours keep the `given` numbers."""
    instances: Grid[Source] | None = None
    """This variant's own instances, in place of the config's."""
    repeats: Repeats | None = None
    """This variant's own repeats, in place of the config's."""

    @property
    def size(self) -> int:
        """The number of settings in the grid."""
        return math.prod(len(getattr(self, option.name)) for option in fields(Method))

    def methods(self, defaults: Options = DEFAULTS) -> list[Method]:
        """Expand the grid. A result folder may have other defaults than this release."""
        grid = product(*(getattr(self, option.name) for option in fields(Method)))
        return [self._with_defaults(Method(*values), defaults) for values in grid]

    def _with_defaults(self, method: Method, defaults: Options) -> Method:
        taken = BY_NAME[method.search].options if method.search in BY_NAME else ()
        given = self.model_fields_set.intersection(taken)
        return replace(method, **{key: defaults[key] for key in DEFAULTS.keys() - given})

    @model_validator(mode="after")
    def _check_grid(self) -> "Variant":
        if self.size > _MOST_METHODS:
            raise ValueError(f"the grid has more than {_MOST_METHODS:,} settings")
        used = {o.name for o in fields(Method)[1:] if {*getattr(self, o.name)} != {o.default}}
        # Any search may be given a default, and so it may be given what once was one.
        used -= {key for key, value in OLD_READING.items() if {*getattr(self, key)} == {value}}
        has_own_code = any(":" in choice for choice in (*self.start, *self.kick))
        for name in filter(BY_NAME.__contains__, self.search):
            search = BY_NAME[name]
            if used - set(search.options) or (has_own_code and not search.takes_own_code):
                taken = ", ".join(
                    f"a `{option}` size" if option == "kick" else f"`{option}`"
                    for option in search.options
                )
                limit = f"only {taken}" if taken else "no options"
                raise ValueError(f"{name} takes {limit}; the rest is for the paper's searches")
        if used and any(":" in search for search in self.search):
            raise ValueError(f"a solver of your own takes no `{min(used)}`")
        if "plain" in self.sweep and "dont-look" in self.cut:
            raise ValueError("the plain sweep looks at every city, so it has no don't-look bits")
        return self


class Config(_Section):
    instances: Grid[Source] = []
    """The instances: names, files, or entries with the keys of an instance."""
    variants: Grid[Variant]
    """The searches to compare. Lists and ranges such as `2..15` in one expand to a grid."""
    repeats: Repeats = 10
    """The runs of each variant on each instance, each with another seed."""
    iterations: Annotated[int, Field(ge=1, le=10**15)] | None = None
    """The iterations of each run. Without a time limit, the default is 1000."""
    time_limit: Annotated[float, Field(gt=0, le=10**9)] | None = None
    """The seconds for each run, set-up included."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed from which those of the runs are derived."""
    bound: bool = False
    """Find a lower bound for each instance with no known optimum, and report the gap to it."""


@dataclass(frozen=True)
class ConfigFile:
    path: Path
    config: Config
    lines: dict[Place, int]
    notes: list[str]

    def error(self, place: Place, problem: str) -> InputError:
        return _error(self.path, self.lines, place, problem)


def read_config(name_or_path: str) -> ConfigFile:
    path = _find(name_or_path)
    data, lines, blanks = read_yaml(path)
    if sum(map(_span, re.findall(_RANGE, str(data)))) > 10 * _MOST_ITEMS:
        raise InputError(f"{path}: its ranges hold more than {10 * _MOST_ITEMS:,} values")
    notes = [f"{path}, line {line}: {_blank_note(key)}" for line, key in blanks.items()]
    try:
        return ConfigFile(path, Config.model_validate(data), lines, notes)
    except ValidationError as failure:
        # A misspelt key also makes the right one missing; the misspelling is the cause.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        place, problem = first["loc"], first["msg"].removeprefix("Value error, ")
        section = Source if "instances" in place[:-1] else Variant if len(place) > 1 else Config
        keys = section.model_fields
        if first["type"] == "extra_forbidden":
            problem = "unknown key." + (suggestion(str(place[-1]), keys) or f" Use {list(keys)}.")
        elif first["type"] == "model_type":
            problem = "expected keys with values, such as " + ", ".join(list(keys)[:2])
        raise _error(path, lines, place, problem) from None


def _blank_note(key: str) -> str:
    if key == "kick":
        return "kick is empty, so these runs make no kick. If that is meant, write kick: none."
    return f"{key} is empty, so it counts as left out."


def _error(path: Path, lines: dict[Place, int], place: Place, problem: str) -> InputError:
    known = next((place[:size] for size in range(len(place), 0, -1) if place[:size] in lines), ())
    key = next((part for part in reversed(place) if isinstance(part, str)), "the config")
    return at_line(str(path), lines.get(known, 1), f"{key}: {problem}")


def _find(name_or_path: str) -> Path:
    if Path(name_or_path).is_file():
        return Path(name_or_path)
    shipped = {path.stem: path for path in sorted(bundled("configs", "configs").glob("*.yaml"))}
    if name_or_path in shipped:
        return shipped[name_or_path]
    hint = suggestion(Path(name_or_path).stem, shipped)
    raise InputError(f"'{name_or_path}' is no file or bundled config ({', '.join(shipped)}).{hint}")
