"""What the commands say on standard error."""

import click


def say(text: str) -> None:
    click.echo(text, err=True)


def announce_compiling() -> None:
    say("Compiling the search, for its first use only. This takes up to a minute.")


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
