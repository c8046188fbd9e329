import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kswap.cli.messages import duration, say, say_what_is_logged, warn_of
from kswap.cli.report import FOLDER
from kswap.errors import InputError
from kswap.wording import counted

if TYPE_CHECKING:
    from kswap.runner.plan import Plan
    from kswap.runner.run import Run

_COUNT = click.IntRange(min=1)
_SECONDS_BETWEEN_LINES = 10


@click.command(short_help="Run the experiment that a config describes.")
@click.argument("config")
@click.option("--out", type=FOLDER, help="The result folder.  [default: results/<config name>]")
@click.option(
    "--workers", type=_COUNT, metavar="N", help="Do N runs at a time.  [default: one for each core]"
)
@click.option("--instances", metavar="A,B", help="Run on these instances, not the config's.")
@click.option(
    "--repeats",
    type=click.IntRange(1, 100_000),
    metavar="N",
    help="Repeat each run with N seeds.  [default: the config's]",
)
@click.option(
    "--iterations",
    type=click.IntRange(1, 10**15),
    metavar="N",
    help="Give each run N iterations.  [default: the config's]",
)
@click.option("--scheduler", metavar="tcp://HOST:PORT", help="Run on this Dask cluster.")
@click.option(
    "--redo",
    is_flag=True,
    help="Make the runs again that older code made: yours, or another release's default search. "
    "The old ones are kept in the folder's backups/.",
)
@click.option("--dry-run", is_flag=True, help="Print the plan and its time, and run nothing.")
def run(
    config: str,
    out: Path | None,
    workers: int | None,
    instances: str | None,
    repeats: int | None,
    iterations: int | None,
    scheduler: str | None,
    redo: bool,
    dry_run: bool,
) -> None:
    """Run the experiment in CONFIG, a YAML file or a bundled name such as table1 or quick.

    Results go to results/<config name>. The same command resumes a folder or extends it.
    A config that names Python files runs their code, even with --dry-run.

    \b
    Example:
      kswap run table1 --instances eil51,st70 --repeats 2
    """
    from kswap.result_folder.manifest import defaults_note
    from kswap.runner.config import read_config
    from kswap.runner.experiment import carry_out, plan_for
    from kswap.runner.store import pending_runs
    from kswap.system.processor import available_cores

    if scheduler and workers:
        raise InputError("--workers is for local runs; a cluster brings its own")
    only = None if instances is None else [n.strip() for n in instances.split(",") if n.strip()]
    file = read_config(config)
    warn_of(file.notes)
    folder, workers = out or Path("results") / file.name, workers or available_cores()
    plan = plan_for(file, folder, only, repeats, iterations, redo)
    if note := defaults_note(plan.defaults):
        say(note)
    warn_of(plan.notes)
    if plan.own_files:
        say(f"This config runs the code in {', '.join(plan.own_files)}.")
    say_what_is_logged()
    summary = partial(_summary, plan, folder, None if scheduler else workers)
    if dry_run:
        click.echo("\n".join([*_contents(plan), summary(pending_runs(folder, plan))]))
        return
    try:
        failures, notes = carry_out(plan, folder, workers, scheduler, partial(_progress, summary))
    except KeyboardInterrupt:
        say("Stopped. Finished runs are kept, and the same command resumes.")
        sys.exit(130)
    except OSError as error:
        where = error.filename or folder
        problem = f"cannot write to {where}: {error.strerror}. The same command resumes."
        raise click.ClickException(problem) from None
    warn_of(notes)
    if failures:
        problem = f"{len(failures)} runs failed. The same command tries them again."
        raise click.ClickException(problem)
    click.echo(f"Finished: {folder}")


def _contents(plan: "Plan") -> Iterator[str]:
    """Yield a line on the instances, and one on each variant."""
    from kswap.result_folder.cells import labels
    from kswap.runner.library import name_of

    names = (name_of(plan.origins[name].source) for name in plan.instances)
    yield "Instances: " + ", ".join(dict.fromkeys(names))
    called = labels(plan.names, plan.defaults)
    for setting, count in Counter(run.cell.setting for run in plan.runs).items():
        yield f"{count:6} runs of {called[setting]}"


def _summary(plan: "Plan", folder: Path, workers: int | None, runs: "list[Run]") -> str:
    """Return a line on the runs to do. A cluster's workers are not known."""
    from kswap.runner.resuming import merged_manifest
    from kswap.runner.yardsticks import seconds_for_references

    seconds = sum(run.expected_seconds for run in runs)
    seconds += seconds_for_references(merged_manifest(folder, plan), plan)
    cost = f"{duration(seconds)} of CPU time"
    if workers:
        cost = f"{duration(seconds / workers)} with {counted(workers, 'worker')}"
    line = f"{len(runs)} of {len(plan.runs)} runs to do in {folder}"
    if all(run.is_predictable for run in runs):
        return f"{line}: roughly {cost}."
    if not any(run.is_predictable for run in runs):
        return f"{line}. kswap cannot estimate how long they take."
    return (
        f"{line}: roughly {cost}, and perhaps far more, since kswap cannot estimate some of them."
    )


@contextmanager
def _progress(
    summary: "Callable[[list[Run]], str]", runs: "list[Run]"
) -> "Iterator[Callable[[Run, str | None], None]]":
    """Show a bar in a terminal, and elsewhere a line now and then."""
    from tqdm import tqdm

    say(summary(runs))
    total, done, count = sum(run.expected_seconds for run in runs), 0.0, 0
    began = last_line = time.monotonic()

    def tell(run: "Run", failure: str | None) -> None:
        nonlocal done, count, last_line
        if failure:
            bar.write(f"Failed: {failure}", file=sys.stderr)
        done, count, now = done + run.expected_seconds, count + 1, time.monotonic()
        bar.set_description_str(f"{count}/{len(runs)} runs", refresh=False)
        bar.update(run.expected_seconds)
        if bar.disable and now - last_line > _SECONDS_BETWEEN_LINES:
            left = duration((now - began) * (total - done) / done)
            say(f"{count}/{len(runs)} runs, {done / total:.0%} of the work, about {left} left")
            last_line = now

    layout = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]"
    with tqdm(total=1.0001 * total, bar_format=layout, disable=None) as bar:
        yield tell
