"""Write the reference pages from the code's own descriptions.

Usage: python -m docs.site.write_reference
"""

from pathlib import Path

import click
from pydantic import BaseModel

from kswap.cli import main
from kswap.result_folder.records import HISTORY_MEANINGS, MEANINGS
from kswap.runner.schema import Config, Source, Variant

FOLDER = Path(__file__).parent.parent / "reference"
_NOTICE = "<!-- Written by docs/site/write_reference.py. Edit the code that it reads. -->"


def _page(title: str, *paragraphs: str) -> str:
    return "\n\n".join([f"# {title}", _NOTICE, *paragraphs]) + "\n"


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(" ".join(c.split()) for c in line) + " |" for line in lines)


def commands() -> str:
    root, parts = click.Context(main, info_name="kswap", **main.context_settings), []
    for name in main.commands:
        command = main.get_command(root, name)
        assert command is not None
        context = click.Context(command, root, info_name=name, terminal_width=80)
        parts += [f"## kswap {name}", f"```text\n{command.get_help(context)}\n```"]
    return _page(
        "Commands",
        "This is what `kswap COMMAND --help` prints. Results go to standard output, and progress "
        "and warnings to standard error. The exit status is 2 for bad input, and 1 for a failed "
        "run or check.",
        *parts,
    )


def _keys(section: type[BaseModel]) -> str:
    rows = []
    for key, field in section.model_fields.items():
        assert field.description, f"{key} needs a docstring"
        default = (
            field.default[0] if field.default and type(field.default) is list else field.default
        )
        if field.is_required():
            shown = "required"
        else:
            shown = "" if default in (None, [], ()) else f"`{str(default).lower()}`"
        rows.append([f"`{key}`", shown, field.description])
    return _table(["Key", "Default", "Meaning"], rows)


def configs() -> str:
    return _page(
        "Config keys",
        "A config is the YAML file that `kswap run` takes. [Running experiments]"
        "(../experiments.md) has an example, and [the paper's method](../paper-method.md) explains "
        "the terms.",
        "## The top level",
        _keys(Config),
        "## A variant",
        "The search `auto` takes only a `kick` size. The keys from `start` to `numbering` are "
        "for the paper's searches. Their defaults follow the paper, and are [our choices]"
        "(../paper-method.md#what-the-paper-leaves-open) where it is silent.",
        _keys(Variant),
        "## An instance",
        "An instance is just a name or a file, or else an entry with these keys.",
        _keys(Source),
    )


def columns() -> str:
    def table(meanings: dict[str, str]) -> str:
        return _table(["Column", "Meaning"], [[f"`{c}`", text] for c, text in meanings.items()])

    return _page(
        "Columns of the result files",
        "[Running experiments](../experiments.md#the-result-folder) describes the folder that "
        "holds these files.",
        "## runs.csv",
        "It has a row for each finished run.",
        table(MEANINGS),
        "## A run's history",
        "The file `runs/INSTANCE/VARIANT_rN.csv` has a row for each improvement.",
        table(HISTORY_MEANINGS),
    )


def pages() -> dict[Path, str]:
    return {FOLDER / f"{write.__name__}.md": write() for write in (commands, configs, columns)}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
