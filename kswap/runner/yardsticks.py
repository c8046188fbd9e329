"""What the report measures from where no optimum is known: a lower bound, or a reference tour."""

import logging
import time
import warnings
from collections import deque
from contextlib import closing

from kswap.errors import InputError
from kswap.result_folder.manifest import Manifest
from kswap.runner.plan import Plan
from kswap.runner.run import seconds_to_converge
from kswap.runner.store import Store
from kswap.solver.many import solve_many
from kswap.solver.solve import solve
from kswap.wording import counted

_log = logging.getLogger("kswap")
_SECONDS_BETWEEN_SAVES = 5.0
_MOST_THREADS = 64


def add_bounds(store: Store) -> None:
    """Give each instance with no known optimum a lower bound, unless it has one."""
    for name, instance in store.plan.instances.items() if store.plan.wants_bounds else ():
        facts = store.manifest.instances[name]
        if instance.optimum is None and facts.lower_bound is None:
            _log.info("Finding a lower bound for %s.", name)
            result = solve(instance, threads=1, bound=True)
            if result.interrupted:
                raise KeyboardInterrupt
            facts.lower_bound = result.lower_bound
            store.save_manifest()


def add_references(store: Store, threads: int) -> None:
    """Record the default search's length for each instance that has nothing else to go by."""
    if not (waiting := deque(_lacking_references(store.manifest, store.plan))):
        return
    _log.info("Finding a reference tour for %s.", counted(len(waiting), "instance"))
    saved_at = time.monotonic()
    try:
        while waiting:
            instances = [store.plan.instances[name] for name in waiting]
            results = solve_many(instances, threads=min(threads, _MOST_THREADS))
            try:
                with warnings.catch_warnings(action="ignore"), closing(results):  # type: ignore[type-var]
                    for result in results:
                        store.manifest.instances[waiting.popleft()].reference = result.length
                        if time.monotonic() > saved_at + _SECONDS_BETWEEN_SAVES:
                            store.save_manifest()
                            saved_at = time.monotonic()
            except InputError as error:  # a variant may still find a tour over the legs that exist
                _log.info("%s gets no reference tour: %s", waiting.popleft(), error)
    finally:
        store.save_manifest()


def seconds_for_references(manifest: Manifest, plan: Plan) -> float:
    """Return a rough guess at the processor time that `add_references` will take."""
    return sum(
        seconds_to_converge(plan.instances[n].n) for n in _lacking_references(manifest, plan)
    )


def _lacking_references(manifest: Manifest, plan: Plan) -> list[str]:
    facts = {name: manifest.instances[name] for name in plan.instances if plan.wants_references}
    return [
        name
        for name, own in facts.items()
        if own.optimum is None and own.reference is None and (own.lower_bound or 0) <= 0
    ]
