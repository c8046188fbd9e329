"""The other result folders on which an audit draws: the reference, and the studies."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from urllib.parse import quote

from kswap.errors import InputError
from kswap.report.experiment import Experiment, read_experiment
from kswap.result_folder.manifest import MANIFEST
from kswap.system.folders import bundled


def reference_folder() -> Path:
    return bundled("reference", "results/reference")


@cache
def reference() -> Experiment:
    return read_experiment(reference_folder())


@cache
def published_draws() -> Experiment:
    """Return the project's own study of greedy draws, for a folder that has none beside it."""
    return read_experiment(bundled("draws", "results/studies/draws"))


def studies_beside(experiment: Experiment) -> list[Experiment]:
    """Return the studies of the same reading that lie beside it, as results/studies does."""
    studies, parent = [], experiment.folder.resolve().parent
    for manifest in sorted(parent.glob(f"studies/*/{MANIFEST}")):
        with suppress(InputError):  # another folder's damage is no reason to fail
            studies.append(read_experiment(manifest.parent))
    return [s for s in studies if s.manifest.defaults == experiment.manifest.defaults]


def title_of(study: Experiment) -> str:
    return f"the {study.folder.name} study"


def link_to(study: Experiment, out: Path) -> str:
    page = study.folder / "report" / "README.md"
    try:
        return quote(Path(os.path.relpath(page, out.resolve())).as_posix())
    except ValueError:  # on another drive
        return page.as_uri()
