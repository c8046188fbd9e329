"""Plant faults that cosmic-ray chooses, one at a time, and list those that no test notices.

Usage: python -m experiments.mutants [--count 25] [--seed 1] [--only 3,17]

It works on a copy of the checkout. Each mutant meets the tests that reach its line, the quickest
first, for up to --seconds. So a survivor may yet be caught by a slower test.
"""

import ast
import json
import multiprocessing
import os
import random
import shutil
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import click
import coverage
import pytest
from cosmic_ray.ast import ast_nodes, get_ast_from_path
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parent.parent
# The plain Python that decides a number or keeps data, and the tests beside it.
AREAS = {
    "statistics": (
        "report/statistics.py report/ranking.py",
        "report/test_statistics.py report/test_steering.py audit/test_verdicts.py",
    ),
    "verdicts": (
        "audit/evidence.py audit/*_claims.py audit/kick_time.py audit/differences.py",
        "audit/test_verdicts.py audit/test_error_rates.py",
    ),
    "merging": ("result_folder/merge.py", "result_folder"),
    "resuming": (
        "runner/resuming.py formats/data_sets/output.py",
        "runner/test_run.py runner/test_redo.py runner/test_readings.py cli/test_solve_many.py",
    ),
    "tables": (
        "formats/tables/**/*.py",
        "formats/tables formats/test_[cdefprw]*.py",
    ),
    "reductions": (
        "reduction/*.py",
        "reduction solver/test_one_way.py solver/test_matrices_and_metrics.py "
        "solver/test_strokes.py",
    ),
}
_SHARED_IMPORTS = ("numba", "pandas", "scipy.stats", "matplotlib.figure", "hypothesis", "openpyxl")


class Mutant(NamedTuple):
    path: Path
    line: int
    operator: str
    occurrence: int


def mutants_of(path: Path) -> Iterator[list[Mutant]]:
    """Yield the choices at each place within a function, so that each place weighs the same."""
    functions = [n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.FunctionDef)]
    lines = {n for f in functions for n in range(f.body[0].lineno, (f.end_lineno or 0) + 1)}
    nodes, choices = list(ast_nodes(get_ast_from_path(path))), defaultdict(list)
    for name in sorted(operator_names()):
        if not get_operator(name).arguments():
            operator = get_operator(name)()
            places = (place for node in nodes for place in operator.mutation_positions(node))
            for occurrence, (start, _) in enumerate(places):
                if start[0] in lines:
                    choices[start].append(Mutant(path, start[0], name, occurrence))
    yield from choices.values()


class _Durations(dict[str, float]):
    def pytest_runtest_logreport(self, report: Any) -> None:
        self[report.nodeid] = self.get(report.nodeid, 0) + report.duration


def _test(arguments: list[str]) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    sys.path.insert(0, str(Path.cwd()))
    status = pytest.main(["-x", "-q", *arguments], plugins=[durations := _Durations()])
    Path("durations.json").write_text(json.dumps(durations))
    os._exit(status)


def passes(arguments: list[str], seconds: float | None) -> bool:
    """Run pytest in a fork, which has the large libraries loaded. A hang counts as a failure."""
    process = multiprocessing.get_context("fork").Process(target=_test, args=(arguments,))
    process.start()
    process.join(seconds)
    process.kill()
    return process.exitcode == 0


def survivors(mutants: dict[int, Mutant], tests: list[str], seconds: float) -> Iterator[str]:
    Path("coverage.ini").write_text("[run]\n")  # the project's own also traces subprocesses
    options = ["--cov=kswap", "--cov-context=test", "--cov-report=", "--cov-config=coverage.ini"]
    if not passes([*options, *tests], None):
        raise click.ClickException(f"these tests fail with no mutant: {' '.join(tests)}")
    durations, reach = json.loads(Path("durations.json").read_text()), coverage.CoverageData()
    reach.read()
    for number, (path, line, operator, occurrence) in mutants.items():
        contexts = reach.contexts_by_lineno(str(path.resolve())).get(line, [])
        reaching = {context.rpartition("|")[0] for context in contexts} & durations.keys()
        ordered = sorted(reaching or durations, key=durations.get)
        spent = accumulate(map(durations.get, ordered), initial=0)
        chosen = [test for test, before in zip(ordered, spent, strict=False) if before < seconds]
        source = path.read_text()
        mutated = mutate_code(source, get_operator(operator)(), occurrence)
        path.write_text(mutated)
        if passes(chosen, 30 + 5 * sum(map(durations.get, chosen))):
            old, new = (text.split("\n")[line - 1].strip() for text in (source, mutated))
            yield f"{number}. {path}:{line}\n    - {old}\n    + {new}"
        path.write_text(source)


@click.command()
@click.option("--count", default=25, help="Mutants in each area.")
@click.option("--seed", default=1)
@click.option("--seconds", default=6.0, help="Of tests, for each mutant.")
@click.option("--area", "areas", type=click.Choice(list(AREAS)), multiple=True)
@click.option("--only", help="The numbers of the mutants to try again, with commas between.")
def main(count: int, seed: int, seconds: float, areas: tuple[str, ...], only: str | None) -> None:
    for name in _SHARED_IMPORTS:
        import_module(name)
    with tempfile.TemporaryDirectory() as copy:
        ignored = shutil.ignore_patterns(".*", "__pycache__", "_build")
        shutil.copytree(ROOT, copy, ignore=ignored, dirs_exist_ok=True)
        os.chdir(copy)
        # Python would take the compiled form of a file for that of a mutant of the same second.
        os.environ |= {"PYTHONPATH": copy, "PYTHONDONTWRITEBYTECODE": "1"}
        sys.dont_write_bytecode = True
        for index, (area, (sources, tests)) in enumerate(AREAS.items()):
            if areas and area not in areas:
                continue
            chance = random.Random(seed)
            places = [place for path in _paths("kswap", sources) for place in mutants_of(path)]
            drawn = map(chance.choice, chance.sample(places, min(count, len(places))))
            mutants = dict(enumerate(drawn, start=index * count + 1))
            mutants = {n: m for n, m in mutants.items() if not only or str(n) in only.split(",")}
            if mutants:
                left = list(survivors(mutants, list(map(str, _paths("tests", tests))), seconds))
                print(f"{area}: {len(left)} of {len(mutants)} survive", *left, sep="\n", flush=True)


def _paths(folder: str, patterns: str) -> list[Path]:
    return [path for pattern in patterns.split() for path in sorted(Path(folder).glob(pattern))]


if __name__ == "__main__":
    main()
