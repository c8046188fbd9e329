"""The instances of a config. Each is loaded once, and names are unique, as results go by name."""

import glob
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from kswap.errors import InputError
from kswap.formats.data_sets.reader import is_data_set, open_data_set
from kswap.formats.loading import resolve, short_name
from kswap.formats.tsplib import catalogue
from kswap.model.generators import GENERATED, generated
from kswap.model.instance import InstanceData
from kswap.objects.instance import Instance, as_instance
from kswap.objects.load import load
from kswap.runner.config import ConfigFile
from kswap.runner.schema import Source
from kswap.runner.yaml_text import Place


@dataclass(frozen=True)
class Origin:
    source: Source
    path: Path | None  # None for an instance that is known by name
    place: int | None = None  # in a data set, from 1


def name_of(source: Source) -> str:
    return source.name or short_name(source.file)


class Library:
    def __init__(self, file: ConfigFile) -> None:
        self.file, self.folder = file, file.folder
        self.instances: dict[str, Instance] = {}
        self.origins: dict[str, Origin] = {}
        self._members: dict[str, list[str]] = {}  # by the name of a data set

    def expand(self, sources: list[Source], place: Place) -> list[tuple[Source, Place]]:
        """Replace globs by their files, and report a misspelling before any download."""
        found = []
        for index, source in enumerate(sources):
            try:
                found += [(match, (*place, index)) for match in _matches(source, self.folder)]
            except InputError as error:
                raise self.file.error((*place, index), str(error)) from None
        return found

    def members(self, name: str) -> list[str]:
        """Return the names of a data set's instances, or else the name itself."""
        return self._members.get(name, [name])

    def add_all(self, sources: list[tuple[Source, Place]]) -> list[str]:
        for source, place in sources:
            try:
                self._add(source, self.folder)
            except InputError as error:
                raise self.file.error(place, str(error)) from None
        return [name_of(source) for source, _ in sources]

    def add_chosen(self, word: str) -> list[str]:
        """Add what the command line names: instances of the config, or any others."""
        own = [match for match in self.listed() if word in (match.file, name_of(match))][:1]
        try:
            sources = own or _matches(Source(file=word), Path())
            for source in sources:
                self._add(source, self.folder if own else Path())
        except InputError as error:
            raise InputError(f"--instances: {error}") from None
        return list(map(name_of, sources))

    def listed(self, sources: list[Source] | None = None) -> list[Source]:
        """Expand some of the config's sources, or all, whether or not their files are there."""
        config, found = self.file.config, []
        everything = [*config.instances, *(s for v in config.variants for s in v.instances or ())]
        for source in sources or everything:
            try:
                found += _matches(source, self.folder)
            except InputError:
                found.append(source)
        return found

    def _add(self, source: Source, folder: Path) -> None:
        path, name = resolve(source.file, folder), name_of(source)
        origin = Origin(source, path and path.resolve())
        known = self.origins.setdefault(name, origin)
        # Once described, a file may be named again with no more than its path.
        is_same = (known.path or known.source.file) == (origin.path or source.file) and (
            source == Source(file=source.file)
            or (source.load_options, source.optimum, source.count)
            == (known.source.load_options, known.source.optimum, known.source.count)
        )
        if known.place or not is_same:
            raise InputError(f"two instances would both be called '{name}'; give one a `name`")
        if name in self.instances or name in self._members:
            return
        if source.count or (path and is_data_set(path)):
            self._add_data_set(name, origin)
        else:
            instance = load(path or source.file, **source.load_options)
            best = source.optimum or instance.optimum
            best = int(best) if best and best == int(best) else best
            self.instances[name] = replace(instance, name=name, optimum=best, table=None)

    def _add_data_set(self, name: str, origin: Origin) -> None:
        source = origin.source
        if origin.path is None and not GENERATED.fullmatch(source.file):
            raise InputError(
                f"a `count` is for a data set or a generator, and {source.file} is one instance"
            )
        if source.optimum or source.load_options:
            raise InputError(
                f"{source.file} is a data set, which takes only a `name` and a `count`"
            )
        names = self._members[name] = []
        for member, best in islice(_members(origin), source.count):
            names.append(own := f"{name}#{len(names) + 1}")
            if own in self.origins:
                raise InputError(f"two instances would both be called '{own}'; give one a `name`")
            self.origins[own] = replace(origin, place=len(names))
            self.instances[own] = as_instance(replace(member, name=own, optimum=best))
        if len(names) < (source.count or 1):
            raise InputError(f"{source.file} holds only {len(names)} instances")


def _members(origin: Origin) -> Iterator[tuple[InstanceData, float | None]]:
    """Yield the instances of a data set or a generator, each with the length of its own tour."""
    if origin.path:
        for member in open_data_set(origin.path).members():
            yield member.instance, member.own_length or None
        return
    for place in range(1, (origin.source.count or 1) + 1):
        if instance := generated(origin.source.file, place):
            yield instance, None


def _matches(source: Source, folder: Path) -> list[Source]:
    """Return a source for each file that a glob matches, or else the source itself."""
    pattern = os.path.expanduser(source.file)  # noqa: PTH111 (pathlib's raises for unknown users)
    is_name = GENERATED.fullmatch(pattern) or pattern in catalogue.entries()
    if os.path.isdir(folder / pattern) and not is_name:  # noqa: PTH112
        everything = f"{source.file.rstrip('/')}/*"
        raise InputError(
            f'{source.file} is a folder. For all the files in it, write "{everything}".'
        )
    if not glob.has_magic(pattern) or os.path.exists(folder / pattern):  # noqa: PTH110
        resolve(source.file, folder)
        return [source]
    found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (it may be absolute)
    files = sorted(file for file in found if (folder / file).is_file())
    if not files:
        raise InputError(f"no file matches '{source.file}'")
    if len(files) > 1 and (source.name or source.optimum):
        raise InputError(
            f"'{source.file}' matches {len(files)} files: a name or optimum is for one"
        )
    return [source.model_copy(update={"file": file}) for file in files]
