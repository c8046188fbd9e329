"""When an error offers an option, following it gives an answer."""

import re
import shlex
from itertools import permutations
from pathlib import Path

import pytest
from click.testing import CliRunner

from kswap.cli import main
from tests.support import INPUTS

pytestmark = pytest.mark.usefixtures("in_folder")

_SPEC = r"(?:\w+=\w+(?:[.-]\w+)*(?:,\w+=\w+)*|matrix|points|strokes)"


def offers(message):
    """Return the ready-made options in a message, and whether they are only examples."""
    found = [
        ["--columns", spec]
        for specs in re.findall(rf"--columns ({_SPEC}(?: or {_SPEC})*)", message)
        for spec in specs.split(" or ")
        if "NAME" not in spec
    ]
    found += [["--decimal", mark] for mark in re.findall(r"--decimal ([.,])(?!\w)", message)]
    found += map(shlex.split, re.findall(r"[Uu]se (--revisit)", message))
    if sheets := re.search(r"has the sheets (.*)\. Choose", message):
        found += [["--sheet", name] for name in sheets[1].split(", ")]
    return found, "as in --columns x=2" in message or "as in --columns from" in message


def leads_to_an_answer(file, options=()):
    """Return None if the file fails with no offer. A new choice may follow on the first."""
    result = CliRunner().invoke(
        main, ["solve", str(file), "--iterations=1", *options], catch_exceptions=False
    )
    if result.exit_code == 0:
        return True
    choices, are_examples = offers(result.stderr.rpartition("Error:")[2])
    choices = [choice for choice in choices if choice[0] not in options]
    if not choices:
        return False if options else None
    outcomes = [leads_to_an_answer(file, [*options, *choice]) for choice in choices]
    return any(outcomes) if are_examples or "--decimal" in choices[0] else all(outcomes)


def legs(header, names):
    rows = [f"{a},{b},{at}.5,{at + 2}" for at, (a, b) in enumerate(permutations(names, 2))]
    return "\n".join([header, *rows])


OWN = {
    f"{header} {names}": legs(header, names)
    for header in (
        "InputID,TargetID,km,minutes",
        "A_ID,TargetID,Distance (km),Drive time",
        "origin_id,other_id,km,km",
        'first,second,"km, by road",h',
        "shop,other shop,km,min",
    )
    for names in ("abcd", "1234")
    if not header.startswith(("first", "shop")) or names == "abcd"
} | {
    "two costs": '{"code": "Ok", "durations": [[0,1],[2,0]], "distances": [[0,3],[4,0]]}',
    "thousands": "x;y\n1.234;5\n2.500;6\n3;4",
    "dead end": "from,to,km\na,b,1\nb,c,1\nc,a,1\nc,d,1",
}


@pytest.mark.parametrize("name", OWN)
def test_each_offer_works(name):
    Path("t.csv").write_text(OWN[name])
    assert CliRunner().invoke(main, ["solve", "t.csv"]).exit_code == 2
    assert leads_to_an_answer("t.csv")


FILES = sorted(f for f in INPUTS.rglob("*") if f.is_file() and f.name != "expected.csv")


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_no_sample_gets_advice_that_fails(file):
    assert leads_to_an_answer(file) is not False
