"""manifest.json: what a folder was asked to run, and on what. It is checked as it is read."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from kswap.errors import InputError
from kswap.result_folder.cells import Cell, Setting, labels
from kswap.settings import CLOCKS, DEFAULTS, OLD_READING, Defaults

FORMAT = 4
MANIFEST = "manifest.json"


class _Record(BaseModel):
    model_config = ConfigDict(extra="allow", populate_by_name=True)  # a user's own keys stay


class Limits(_Record):
    """With neither iterations nor a time limit, runs go on until they converge."""

    seed: int
    iterations: int | None
    time_limit: float | None
    target: float | None = None  # percent above the optimum
    clock: str = CLOCKS[0]  # that the time limit counts


class InstanceFacts(_Record):
    n: int
    optimum: int | float | None
    fingerprint: str
    is_best_known: bool = False  # the config gave the optimum
    lower_bound: int | float | None = None
    reference: int | float | None = None  # the length of a tour by the default search
    # What it takes to load the instance again, for drawing and measuring its tours:
    load_options: dict[str, str | bool] = Field(default={}, alias="reading")
    file: str | None = None  # relative to the folder
    known_as: str | None = None  # a TSPLIB or generated name, if the results call it another
    data_set: str | None = None  # the name of the one that it belongs to, or of its generator's
    place: int | None = None  # in that, from 1


class PlannedSetting(_Record):
    search: str
    start: str
    kick: str
    options: str
    parameters: str = ""
    name: str = ""  # the config's
    repeats: dict[str, int]  # by instance

    @property
    def setting(self) -> Setting:
        return Setting(self.search, self.start, self.kick, self.options, self.parameters)

    @field_validator("parameters")
    @classmethod
    def _check_parameters(cls, text: str) -> str:
        if text and not isinstance(json.loads(text), dict):
            raise ValueError("they are no JSON object")
        return text


class CodeCopy(_Record):
    sha256: str
    path: str = Field(alias="copy")
    # The hashes of the modules beside it that it imports. Format 3 did not record them.
    helpers: dict[str, str] | None = None

    @field_validator("helpers")
    @classmethod
    def _check_helpers(cls, helpers: dict[str, str] | None) -> dict[str, str] | None:
        for name in helpers or ():
            if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
                raise ValueError(f"{name} lies outside the folder")
        return helpers


class Manifest(_Record):
    format: int
    name: str
    config: Limits
    defaults: dict[str, Any]  # of the options that a row does not name
    instances: dict[str, InstanceFacts]
    cells: list[PlannedSetting]
    failures: dict[str, str]
    environments: list[dict[str, str | int | None]]
    last_run: str
    code: dict[str, CodeCopy] = {}

    @field_validator("defaults")
    @classmethod
    def _check_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        defaults = {**DEFAULTS, **given}  # an option that came later has had its default all along
        if defaults not in (DEFAULTS, {**DEFAULTS, **OLD_READING}):
            raise ValueError("no release has these defaults")
        return defaults

    @property
    def planned_repeats(self) -> dict[Cell, int]:
        return {
            Cell(instance, *group.setting): repeats
            for group in self.cells
            for instance, repeats in group.repeats.items()
        }

    @property
    def labels(self) -> dict[Setting, str]:
        """What reports call each setting, in the order of the config."""
        return labels({group.setting: group.name for group in self.cells}, self.defaults)

    def add_cells(self, repeats: Mapping[Cell, int], names: Mapping[Setting, str]) -> None:
        """Plan at least so many repeats, and give these settings these names."""
        groups = {group.setting: group for group in self.cells}
        for cell, count in repeats.items():
            if cell.setting not in groups:
                groups[cell.setting] = PlannedSetting(**cell.setting._asdict(), repeats={})
            group = groups[cell.setting]
            group.repeats[cell.instance] = max(group.repeats.get(cell.instance, 0), count)
            group.name = names.get(cell.setting, group.name)
        self.cells = list(groups.values())
        _ = self.labels  # which refuses names that clash

    def as_text(self) -> str:
        return json.dumps(self.model_dump(by_alias=True, exclude_defaults=True), indent=1) + "\n"


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} is not a result folder: it has no {MANIFEST}")
    try:
        data = json.loads(path.read_bytes())
        if data["format"] == 1:  # which had the old reading, and did not say so
            data["defaults"] = dict(OLD_READING)
        if data["format"] <= FORMAT:  # formats 3 and 4 only add what may be left empty
            return Manifest.model_validate(data | {"format": FORMAT})
    except ValidationError as failure:
        first = failure.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise InputError(f"{path} is damaged: {where}: {first['msg']}") from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error!r}") from None
    raise InputError(f"{folder} was written by a newer kswap; upgrade to open it")


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def failure_key(cell: Cell, repeat: int) -> str:
    return f"{cell}, repeat {repeat}"


def defaults_note(defaults: Defaults) -> str:
    """Say in one line how a folder's defaults differ from this release's, if they do."""
    kept = ", ".join(f"{key}: {value}" for key, value in defaults.items() if value != DEFAULTS[key])
    return kept and f"This folder keeps the reading of the paper that it was begun with ({kept})."
