"""A keyword that changes the problem is named, in a refusal or a warning."""

import pytest

from kswap import InputError

HEAD = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n"
POINTS = "NODE_COORD_SECTION\n1 0 0\n2 30 0\n3 30 40\n"


@pytest.mark.parametrize("line", ["SALESMEN : 3", "VEHICLES 2", "SCALE = 100", "scale: 10"])
def test_several_tours_and_a_scale_are_refused(load, line):
    with pytest.raises(InputError, match=f"line 4: {line[:5].upper()}"):
        load(f"{HEAD}{line}\n{POINTS}")


@pytest.mark.parametrize("name", ["GTSP_SET", "NODE_SCORE", "DEMAND", "DRAFT_LIMIT", "GROUP"])
def test_a_section_of_another_problem_is_refused(load, name):
    with pytest.raises(InputError, match=f"{name}_SECTION"):
        load(f"{HEAD}{POINTS}{name}_SECTION\n1 1 2 -1\n")


@pytest.mark.parametrize("part", ["DISTANCE: 50", "COST_LIMIT = 9", "COLOUR_SECTION\n1 2 3"])
def test_a_limit_or_an_unknown_section_gets_a_warning(load, part):
    instance = load(f"{HEAD}{POINTS}{part}\n")
    assert instance.tour_length([0, 1, 2]) == 120
    assert f"line 8: {part[:6]}" in instance.notes[0]


def test_values_that_leave_the_problem_alone_pass_in_silence(load):
    assert not load(f"{HEAD}SALESMEN: 1\nSCALE: 1\nCAPACITY: 0\n{POINTS}").notes


@pytest.mark.parametrize(
    ("old", "new", "is_a_slip"),
    [("TSP", "GTSP", False), ("EUC", "EXACT", False), ("EUC", "FLOOR", False), ("C_2", "C2", True)],
)
def test_only_a_slip_gets_a_suggestion(load, old, new, is_a_slip):
    with pytest.raises(InputError) as refusal:
        load(HEAD.replace(old, new) + POINTS)
    assert ("Did you mean" in str(refusal.value)) == is_a_slip
