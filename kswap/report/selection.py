"""Which variants and instances a report shows, by the names that its tables use."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from kswap.errors import InputError, suggestion
from kswap.report.experiment import Experiment
from kswap.solver.searches.paper import FOUR_OPT
from kswap.wording import and_more

_MOST_LISTED = 12  # names in an error


class Columns(NamedTuple):
    shown: list[str]  # the variants that pages show. CSV files have all.
    rivals: list[str]  # those that compete for "Best found"
    baseline: str | None = None
    wanted: tuple[str, ...] = ()  # the user's own among the paper's, which nothing may leave out


def selected(
    experiment: Experiment, variants: str | None, instances: str | None, baseline: str | None
) -> tuple[Experiment, str | None]:
    """Return the part of an experiment that the options name, and the baseline's full name.

    Deviations stay measured as in the whole folder.
    """
    if baseline is not None:
        baseline = _only_variant(experiment, baseline.strip())
    if variants is None and instances is None:
        return experiment, baseline
    kept_variants, kept_instances = experiment.variants, experiment.instances
    if variants is not None:
        named = _named(
            "--variants",
            variants,
            lambda word: _variants_called(experiment, word),
            _variant_names(experiment),
        )
        wanted = {*named, baseline}
        kept_variants = [name for name in kept_variants if name in wanted]
    if instances is not None:
        rows = experiment.instances
        kept_instances = [*_named("--instances", instances, lambda word: {word} & {*rows}, rows)]

    index = experiment.cells.index
    cells = experiment.cells[
        index.isin(kept_instances, "instance") & index.isin(kept_variants, "variant")
    ]
    runs, failed = (
        table[table["instance"].isin(kept_instances) & table["variant"].isin(kept_variants)]
        for table in (experiment.runs, experiment.failed)
    )
    left = set(cells.index.unique("variant"))
    if runs.empty or (baseline and baseline not in left):
        lacking = "these variants have" if runs.empty else f"the baseline, {baseline}, has"
        raise InputError(f"{lacking} no finished run on these instances")
    labels = {setting: name for setting, name in experiment.labels.items() if name in left}
    runs = runs.reset_index(drop=True)
    part = replace(experiment, runs=runs, cells=cells, failed=failed, labels=labels, is_whole=False)
    return part, baseline


def _only_variant(experiment: Experiment, word: str) -> str:
    if word in experiment.variants:
        return word
    found = _variants_called(experiment, word)
    if not found:
        raise _unknown("--baseline", word, experiment.variants)
    if exact := found & {f"{FOUR_OPT.name} {word}"}:
        return exact.pop()
    if len(found) > 1:
        grid = [name for name in experiment.variants if name in found]
        raise InputError(f"--baseline: '{word}' is a grid. Name one of: {_listed(grid)}")
    return found.pop()


def _variants_called(experiment: Experiment, word: str) -> set[str]:
    """Return the variant with this title, or all of the grid with this name."""
    names = {group.setting: group.name for group in experiment.manifest.cells}
    labels = experiment.labels
    called = {label for setting, label in labels.items() if word in (label, names[setting])}
    for title in (word, f"{FOUR_OPT.name} {word}"):  # tables may leave that search to the caption
        called = called or {title} & {*labels.values()}
        called = called or {label for label in labels.values() if label.startswith(f"{title} ")}
    return called


def _variant_names(experiment: Experiment) -> list[str]:
    grids = (group.name or group.search for group in experiment.manifest.cells)
    return list(dict.fromkeys([*grids, *experiment.variants]))


def _named(
    option: str, text: str, find: Callable[[str], set[str]], choices: list[str]
) -> Iterator[str]:
    """Yield what a list of names means. A name may itself hold commas."""
    pieces = text.split(",")
    while pieces:
        words = (",".join(pieces[:size]).strip() for size in range(len(pieces), 0, -1))
        word = next(filter(find, words), None)
        if word is None and (pieces[0].strip() or not text.strip(" ,")):
            raise _unknown(option, pieces[0].strip(), choices)
        yield from find(word) if word else ()
        pieces = pieces[(word or "").count(",") + 1 :]


def _unknown(option: str, word: str, choices: list[str]) -> InputError:
    hint = suggestion(word, choices) or f" It has: {_listed(choices)}"
    return InputError(f"{option}: the folder has no '{word}'.{hint}")


def _listed(names: list[str]) -> str:
    return "; ".join(names[:_MOST_LISTED]) + and_more(len(names) - _MOST_LISTED)
