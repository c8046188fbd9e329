"""How a long solve is doing: a bar in a terminal, and elsewhere a line now and then."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from kswap.cli.messages import say
from kswap.cli.wording import length_text

if TYPE_CHECKING:
    from kswap.model.instance import InstanceData
    from kswap.system.stopper import Step

_BAR_AFTER, _LINE_AFTER = 1.0, 5.0  # seconds


@contextmanager
def showing_progress(
    instance: "InstanceData", time_limit: float | None, quiet: bool
) -> Iterator[Callable[["Step"], None] | None]:
    bar: Any = None
    next_line = _LINE_AFTER

    def draw(step: "Step") -> None:
        nonlocal bar
        if step.seconds >= _BAR_AFTER:
            best = f"best: {length_text(instance, step.length)}"
            if bar is None:
                from tqdm import tqdm

                form = "{desc} {bar} {n:.0f}/{total:.0f} s" if time_limit else "{desc} {n:.0f} s"
                bar = tqdm(desc=best, total=time_limit, bar_format=form, leave=False)
            bar.set_description_str(best, refresh=False)
            bar.update(min(step.seconds, time_limit or step.seconds) - bar.n)

    def write(step: "Step") -> None:
        nonlocal next_line
        if step.seconds >= next_line:
            next_line = min(2 * step.seconds, step.seconds + 30)
            say(f"{step.seconds:6.0f} s  {length_text(instance, step.length)}")

    try:
        yield None if quiet else draw if sys.stderr.isatty() else write
    finally:
        if bar is not None:
            bar.close()
