from pathlib import Path

import click

from kswap.cli.messages import warn_of
from kswap.cli.report import FOLDER


@click.command(short_help="Join result folders that were run apart.")
@click.argument("first", metavar="A", type=FOLDER)
@click.argument("others", metavar="B...", type=FOLDER, nargs=-1, required=True)
@click.option("--out", type=FOLDER, required=True, help="The new result folder.")
def merge(first: Path, others: tuple[Path, ...], out: Path) -> None:
    """Join result folders with other instances, other variants or more repeats into a new one.

    They must agree in seed, budget, reading, instances and Python files. They are not changed.

    \b
    Example:
      kswap merge results/laptop results/server --out results/all
    """
    from kswap.result_folder.merge import merge as join

    count, notes = join([first, *others], out)
    warn_of(notes)
    click.echo(f"Merged: {count} runs in {out}")
