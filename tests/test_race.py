import pytest
from click.testing import CliRunner

from experiments import common, race
from experiments.suites import SUITES, Case
from kswap.core.lk_eax import tuning


@pytest.fixture
def run(tmp_path, monkeypatch):
    halves = {"training": [Case("uniform/170/0", None)], "test": [Case("uniform/170/1", None)]}
    monkeypatch.setitem(SUITES, "medium", halves)
    monkeypatch.setattr(race, "_STORE", tmp_path / "race")
    monkeypatch.setattr(common, "OUT", tmp_path)

    def run(step):
        options = ["--minutes", "0.002", "--seeds", "2"]
        return CliRunner().invoke(race.main, [step, "medium", str(tmp_path), *options])

    return run


def test_a_race_goes_on_where_it_stopped_and_leaves_the_tuning_alone(run, tmp_path):
    before, counts = tuning.TUNED, []
    assert "run `tune` first" in run("confirm").output
    for _ in range(2):
        assert run("tune").exit_code == 0
        counts.append(len(race.Bench("medium", tmp_path).study().trials))
    assert 0 < counts[0] < counts[1]
    assert f"The winner of {counts[1]} trials" in run("confirm").output
    assert tuning.TUNED is before


def test_the_changed_numbers_reach_the_search(tmp_path, monkeypatch):
    monkeypatch.setattr(race, "_STORE", tmp_path)
    monkeypatch.setattr(race, "_GAP_WORTH_E", 1e-9)  # so that the time hardly counts
    bench, case = race.Bench("medium", tmp_path), Case("uniform/400/0", None)
    crippled = {"most_tours": 0, "last_kicks_per_city": 0.0}
    assert bench.log_score(case, crippled, seed=1) > bench.log_score(case, {}, seed=1) + 1e6


@pytest.mark.parametrize("suite", SUITES)
def test_it_names_only_real_fields_and_never_tests_on_what_it_trains_on(suite):
    named = {name for changes in race.SWITCHED_OFF[suite].values() for name in changes}
    assert named | set(race.RACED[suite].split()) <= tuning.TUNED.numbers().keys()
    training, test = ({case.name for case in half} for half in SUITES[suite].values())
    assert not training & test
