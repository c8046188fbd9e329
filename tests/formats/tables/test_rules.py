"""Each rule of detect/ does what the example and the counter-example in its docstring say."""

import importlib
import inspect
import pkgutil
import re
import sys
import traceback

import pytest

from kswap import InputError
from kswap.formats.tables import detect

MODULES = [
    importlib.import_module(f"{detect.__name__}.{found.name}")
    for found in pkgutil.iter_modules(detect.__path__)
]
RULES = [
    function
    for module in MODULES
    for _, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__ and "Example:" in (function.__doc__ or "")
]


def answers(rule, label, load):
    """Load a rule's table, and return whether the rule applied at each time that it was tried."""
    table, columns = re.search(rf"{label}: (.*?)(?: \(--columns (.*)\))?\n", rule.__doc__).groups()
    found = []

    def watch(frame, event, value):
        if event == "return" and frame.f_code is rule.__code__:
            found.append(bool(value))

    sys.setprofile(watch)
    try:
        load(table.replace(" / ", "\n").replace(r"\t", "\t") + "\n", columns=columns)
    except InputError as error:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        if rule.__name__.startswith("refuse") and frame.f_code is rule.__code__:
            found.append(True)
    finally:
        sys.setprofile(None)
    return found


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
def test_a_rule_applies_to_its_example_and_not_to_its_counter_example(rule, load):
    assert any(answers(rule, "Example", load))
    assert set(answers(rule, "Counter-example", load)) == {False}
