import sys
from pathlib import Path

import click

from kswap.cli.report import FOLDER


@click.command()
@click.argument("folder", metavar="[DIR]", type=FOLDER, required=False)
@click.option("--reference", type=FOLDER, help="Compare with this folder, not kswap's own.")
def check(folder: Path | None, reference: Path | None) -> None:
    """Compare a result folder with the reference and the paper. Exit with 1 if anything is out.

    DIR defaults to the folder under results/ that was run most recently.

    \b
    Example:
      kswap run ci && kswap check results/ci
    """
    from kswap.errors import InputError
    from kswap.report.check import check as compare
    from kswap.report.experiment import latest_folder, read_experiment, reference_folder

    try:
        experiment = read_experiment(folder or latest_folder())
        findings = compare(experiment, read_experiment(reference or reference_folder()))
    except InputError as error:
        raise click.ClickException(f"nothing to compare: {error}") from None
    for problem in findings.problems:
        click.echo(problem)
    click.echo(
        f"{experiment.folder}: {findings.runs_compared} of {len(experiment.runs)} runs compared "
        f"with the reference, {findings.cells_compared} cells with the paper; "
        f"{len(findings.problems)} out."
    )
    sys.exit(1 if findings.problems else 0)
