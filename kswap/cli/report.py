from pathlib import Path

import click

from kswap.cli.messages import say, warn_of

FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command(short_help="Make the tables and figures of a result folder.")
@click.argument("folder", metavar="[DIR]", type=FOLDER, required=False)
@click.option("--out", type=FOLDER, help="Where to write.  [default: DIR/report]")
@click.option("--variants", metavar="A,B", help="Show only these. A name selects its whole grid.")
@click.option("--instances", metavar="X,Y", help="Show only these rows of the tables.")
@click.option("--baseline", metavar="NAME", help="Test each variant against this one alone.")
def report(
    folder: Path | None,
    out: Path | None,
    variants: str | None,
    instances: str | None,
    baseline: str | None,
) -> None:
    """Make the tables, figures and verdicts of a result folder, and print Table 1.

    DIR defaults to the folder under results/ that was run most recently.

    \b
    Example:
      kswap report results/quick --baseline k=4
    """
    from kswap.report import drawing
    from kswap.system.collector import paused_collector

    context = click.get_current_context()
    helpers = context.with_resource(drawing.helpers())  # first, so that they load as we do
    context.with_resource(paused_collector())

    from kswap.audit.document import audited_page
    from kswap.audit.paper import columns_for
    from kswap.report.document import Report
    from kswap.report.experiment import latest_folder, read_experiment
    from kswap.report.formats import as_plain
    from kswap.report.selection import selected
    from kswap.report.tables import deviations

    folder = folder or latest_folder()
    out = out or folder / "report"
    experiment, baseline = selected(read_experiment(folder), variants, instances, baseline)
    if experiment.defaults_note:
        say(experiment.defaults_note)
    warn_of(experiment.cautions)
    columns = columns_for(experiment, baseline, is_chosen=variants is not None)
    audited_page(Report(experiment, out, columns)).write(out, helpers)
    click.echo(as_plain(deviations(experiment, columns, for_print=False)))
    click.echo(f"Report: {out / 'report.html'}")
