"""The keys of a config, and the values that each may have."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from kswap import settings
from kswap.errors import shown, suggestion
from kswap.runner.yaml_text import Quoted
from kswap.settings import CLOCKS, DEFAULTS, OLD_READING, OPTIONS, ROLES, Choice, Defaults, Method
from kswap.solver.searches import BY_NAME

T = TypeVar("T")
_MOST_METHODS = MOST_ITEMS = 10_000
_KEYS = ("search", "start", "kick", *OPTIONS)  # of a variant, and of `Method`
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
RANGE = r"([0-9]{1,4}) *\.\. *([0-9]{1,4})"


def _as_list(value: Any, heeds_quotes: bool = False) -> list[Any]:
    """Expand one value, a list, or ranges such as 2..15. Quotes may keep a range a text."""
    items: list[Any] = []
    for item in value if isinstance(value, list) else [value]:
        is_text = heeds_quotes and isinstance(item, Quoted)
        if not is_text and (ends := re.fullmatch(RANGE, str(item))):
            if int(ends[1]) > int(ends[2]):
                raise ValueError(f"the range {item} is empty")
            items.extend(range(int(ends[1]), int(ends[2]) + 1))
        else:
            items.append(item)
        if len(items) > MOST_ITEMS:
            raise ValueError(f"the list has more than {MOST_ITEMS:,} items")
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


def _parameter(value: Any) -> Any:
    """Give a value the type that it is written in. A number in quotes stays text."""
    if isinstance(value, list):
        return list(map(_parameter, value))
    if isinstance(value, dict):
        return {key: _parameter(item) for key, item in value.items()}
    if value is None or isinstance(value, int | float | Quoted):
        return value
    if re.fullmatch(r"[-+]?[0-9]+", value):
        return int(value)
    if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", value):
        return float(value)
    if re.fullmatch(r"[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)", value):
        return float(value.replace(".", ""))
    return _TRUTHS.get(value.lower(), value)


def _whole(value: Any) -> Any:
    """Read 1e5 and 2.5e3 as the whole numbers that they are."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]+(\.[0-9]*)?[eE]\+?[0-9]{1,2}", value):
        return Decimal(value)
    return value


def _name(text: str) -> str:
    if not (text := " ".join(text.split())) or not text.isprintable():
        raise ValueError("a name is a few words on one line")
    return text


Grid = Annotated[list[T], BeforeValidator(_as_list)]
Values = Annotated[
    list[Annotated[Any, AfterValidator(_parameter)]],
    BeforeValidator(lambda value: _as_list(value, heeds_quotes=True)),
]
Whole = Annotated[int, BeforeValidator(_whole)]
Repeats = Annotated[Whole, Field(ge=1, le=100_000)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Source(Section):
    """A name, a file or a glob, with what the reader and the report should know of it."""

    file: str
    """A TSPLIB name, `uniform-N`, `clustered-N`, or a file or glob relative to the config.
    The file may be a data set of many instances."""
    name: Annotated[str, Field(min_length=1)] | None = None
    """What the results call it, in place of the file's name."""
    optimum: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    """Its best known length, from which deviations are measured."""
    count: Annotated[Whole, Field(ge=1)] | None = None
    """Take the first so many instances of a data set, or so many of `uniform-N` or `clustered-N`.
    Without it, a data set is taken whole, and a generator gives one."""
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
        return self.model_dump(exclude={"file", "name", "optimum", "count"}, exclude_defaults=True)


class _Steps(Section):
    search: Grid[Annotated[str, _one_of(tuple(BY_NAME), or_function=True)]] = Field(
        description=", ".join(f"`{name}`" for name in BY_NAME) + ", or your own `file.py:function`."
    )
    start: Grid[Annotated[str, _one_of(settings.STARTS, or_function=True)]] = [Method.start]
    """The first tour: `greedy`, `random`, `greedy-draw`, or your own function. A draw is a greedy
    tour on rounded lengths, with random ties and a random direction. Each repeat has its own,
    which its variants share."""
    kick: Grid[Annotated[tuple[int, ...] | str, BeforeValidator(_kick)]] = [()]
    """A size from 2 to n/2, a mix such as `2+3+4` that is drawn from evenly, or your own
    function. With `none`, the paper's searches restart at each iteration."""


def _key(name: str) -> Any:
    """Return the type and the field of an option's key."""
    default, meaning, allowed = OPTIONS[name]
    kind: Any = bool
    if isinstance(default, Choice):
        kind = Annotated[str, _one_of(default.words(), or_function=name in ROLES)]
    elif not isinstance(default, bool):
        kind = Annotated[Whole, Field(ge=allowed[0], le=allowed[-1])]
    return Grid[kind], Field([DEFAULTS[name]], description=meaning)


_Method: Any = create_model("_Method", __base__=_Steps, **{name: _key(name) for name in OPTIONS})


class Variant(_Method):
    name: Annotated[str, AfterValidator(_name)] | None = None
    """What tables and figures call it. A grid adds the values that vary."""
    parameters: dict[str, Values] | None = None
    """Keyword arguments for your own functions. Each function gets those that it takes, and a list
    of values expands to a grid."""
    instances: Grid[Source] | None = None
    """This variant's own instances, in place of the config's."""
    repeats: Repeats | None = None
    """This variant's own repeats, in place of the config's."""

    @property
    def size(self) -> int:
        """The number of settings in the grid."""
        lists = [*(getattr(self, key) for key in _KEYS), *(self.parameters or {}).values()]
        return math.prod(map(len, lists))

    def methods(self, defaults: Defaults = DEFAULTS) -> list[Method]:
        """Expand the grid but for the parameters. A result folder may have its own defaults."""
        grid = product(*(getattr(self, key) for key in _KEYS))
        methods = (Method(**dict(zip(_KEYS, values, strict=True))) for values in grid)
        return [self._with_defaults(method, defaults) for method in methods]

    def _with_defaults(self, method: Method, defaults: Defaults) -> Method:
        taken = BY_NAME[method.search].options if method.search in BY_NAME else ()
        given = self.model_fields_set.intersection(taken)
        return replace(method, **{key: defaults[key] for key in DEFAULTS.keys() - given})

    @model_validator(mode="after")
    def _check_grid(self) -> "Variant":
        if self.size > _MOST_METHODS:
            raise ValueError(f"the grid has more than {_MOST_METHODS:,} settings")
        used = {key for key in _KEYS[1:] if {*getattr(self, key)} != {getattr(Method, key)}}
        # Any search may be given a default, and so it may be given what once was one.
        used -= {key for key, value in OLD_READING.items() if {*getattr(self, key)} == {value}}
        has_own_code = any(":" in choice for choice in (*self.start, *self.kick))
        for name in filter(BY_NAME.__contains__, self.search):
            search = BY_NAME[name]
            if used - set(search.options) or (has_own_code and "start" not in search.options):
                taken = ", ".join(
                    "a `kick` size" if search.options == ("kick",) else f"`{option}`"
                    for option in search.options
                )
                limit = f"only {taken}" if taken else "no options"
                raise ValueError(f"{name} takes {limit}; the rest is for the paper's searches")
        if used and any(":" in search for search in self.search):
            raise ValueError(f"a solver of your own takes no `{min(used)}`")
        if "accept" in used and () in self.kick:
            raise ValueError("`accept` needs a kick, since restarts have no tour to go on from")
        if "plain" in self.sweep and "dont-look" in self.cut:
            raise ValueError("the plain sweep looks at every city, so it has no don't-look bits")
        return self


class Config(Section):
    instances: Grid[Source] = []
    """The instances: names, files, or entries with the keys of an instance."""
    variants: Grid[Variant]
    """The searches to compare. Lists and ranges such as `2..15` in one expand to a grid."""
    repeats: Repeats = 10
    """The runs of each variant on each instance, each with another seed."""
    iterations: Annotated[Whole, Field(ge=1, le=10**15)] | None = None
    """The iterations of each run. With no other budget, the default is 1000."""
    time_limit: Annotated[float, Field(gt=0, le=10**9)] | None = None
    """The seconds for each run, set-up included."""
    clock: Annotated[str, _one_of(CLOCKS)] = CLOCKS[0]
    """What `time_limit` counts: `wall` for wall-clock time, or `cpu` for the run's processor time,
    which a busy machine does not take away."""
    give_up_after: Annotated[float, Field(gt=0, le=10**9)] | None = None
    """End a run and its child processes after so many wall-clock seconds, and record a failure."""
    converge: bool = False
    """Run until the search ends by itself, as `kswap solve` does with no limit on one thread. It
    takes the place of `iterations` and `time_limit`."""
    target: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    """Stop each run once it is within so many percent of the optimum or best known length."""
    seed: Annotated[Whole, Field(ge=0)] = 1
    """The seed from which those of the runs are derived."""
    bound: bool = False
    """Find a lower bound for each instance with no known optimum, and report the gap to it."""
    reference: bool = True
    """Find a tour by the default search for each instance with no known optimum and no bound. The
    report measures from that, or from a run's tour if that is shorter."""

    @field_validator("converge")
    @classmethod
    def _check_budget(cls, converge: bool, read: ValidationInfo) -> bool:
        if converge and (read.data.get("iterations") or read.data.get("time_limit")):
            raise ValueError("a run until convergence takes no `iterations` and no `time_limit`")
        return converge
