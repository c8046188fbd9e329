"""Judge each of the paper's claims, by an experiment's own runs or else by a study beside it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kswap.audit import paper
from kswap.audit.evidence import CANNOT_TELL, FAILS, HOLDS, IN_PART, UNTESTED, Claim
from kswap.audit.studies import title_of
from kswap.audit.study_claims import STUDY_CLAIMS
from kswap.audit.table_claims import TABLE_CLAIMS
from kswap.report import variants
from kswap.report.experiment import Experiment
from kswap.report.formats import Table
from kswap.report.statistics import QUALITY, Contrast, correct

OWN_RUNS = "these runs"
_METHOD = (
    f"A point is one percent of the optimal length. {variants.UNIT} {variants.COUNTS} The p-values "
    "have Holm's correction over one folder's tests of the claims, for each measure apart. "
    "claim_tests.csv lists them."
)
_OUTCOMES = (
    "A claim holds if the evidence is for it, and does not hold if the evidence is against it. If "
    "the interval allows both, or the difference does not count, the runs cannot tell. A claim "
    "holds in part if some instance goes clearly the other way, by more than the 95% interval of "
    "its own repeats, or if it holds for only some of the searches or kick sizes that it covers."
)
_WHOSE = (
    "The paper states its claims in words, so the tests and the margins are ours. Several were set "
    'or changed after the reference\'s runs had been seen, and 5b then went from "Does not hold" '
    'to "Cannot tell".'
)
_TOPICS = {
    HOLDS: "Claims that hold",
    IN_PART: "Claims that hold in part",
    CANNOT_TELL: "Claims on which the runs cannot tell",
    FAILS: "Claims that do not hold",
    UNTESTED: "Claims that are not tested",
}


class Verdict(NamedTuple):
    claim: Claim
    outcome: str
    sentence: str
    aside: str = ""
    source: str = ""  # the runs that tested it
    tests: Sequence[Contrast] = ()


def judge(experiment: Experiment, studies: Sequence[Experiment] = ()) -> list[Verdict]:
    """The claims of the tables are never borrowed, since they are what the folder is to show."""
    found = list(_verdicts(experiment, OWN_RUNS))
    for study in studies:
        found += [v for v in _verdicts(study, title_of(study)) if v.claim in STUDY_CLAIMS]
    verdicts = []
    for claim in sorted([*TABLE_CLAIMS, *STUDY_CLAIMS], key=lambda claim: claim.number):
        advice = f"The command kswap run {claim.config} tests it."
        tested = (verdict for verdict in found if verdict.claim == claim)
        verdicts.append(next(tested, Verdict(claim, UNTESTED, advice)))
    return verdicts


def _verdicts(experiment: Experiment, source: str) -> Iterator[Verdict]:
    claims: list[Claim] = []
    if len(paper.compare(experiment)):
        claims += TABLE_CLAIMS
    is_tsplib = all(paper.is_genuine(experiment, name) for name in experiment.instances)
    if is_tsplib and experiment.manifest.config.target is None:  # the claims are about whole runs
        claims += STUDY_CLAIMS
    tests = {claim: claim.tests(experiment) for claim in claims}
    correct([test for own in tests.values() for test in own])
    for claim, own in tests.items():
        if evidence := claim.weigh(experiment, own):
            yield Verdict(claim, *evidence, source, own)


def verdict_table(verdicts: list[Verdict], is_unfinished: bool) -> Table:
    rows = [[_statement(v.claim), v.outcome, v.sentence, v.source] for v in verdicts]
    notes = [_WHOSE, _OUTCOMES, _METHOD]
    if is_unfinished:
        notes.append("The experiment is unfinished: the missing runs may change a verdict.")
    header = ["Claim", "Verdict", "Evidence", "Tested by"]
    return Table("The paper's claims", header, rows, notes, text_columns=len(header))


def _statement(claim: Claim) -> str:
    text = f"{claim.number}. {claim.statement}"
    return f"{text} The margin is ours." if claim.has_margin else text


def _gist(verdict: Verdict) -> str:
    claim = verdict.claim
    return f"{claim.gist} ({', '.join(filter(None, [claim.number, verdict.aside]))})"


def table_of_tests(verdicts: list[Verdict]) -> Table:
    header = ["Claim", "Tested by", "Variant", "Against", "Measure", "Pairs"]
    header += ["Estimate", "95% interval", "p", "Unit"]
    rows = [
        [
            verdict.claim.number,
            verdict.source,
            test.first,
            test.second,
            "deviation (points)" if test.measure == QUALITY else "time (ratio)",
            str(len(test.units)),
            *test.figures,
            variants.unit_of(test),
        ]
        for verdict in verdicts
        for test in verdict.tests
    ]
    return Table("The tests behind the verdicts", header, rows)


def in_lines(verdicts: list[Verdict]) -> dict[str, str]:
    """Return the lines of the report's opening, by their topics."""
    lines = {}
    for outcome, topic in _TOPICS.items():
        claims = [verdict for verdict in verdicts if verdict.outcome == outcome]
        if outcome == UNTESTED and claims:
            numbers = ", ".join(verdict.claim.number for verdict in claims)
            lines[topic] = f"{numbers}. claims.csv names the config that tests each."
        elif claims or outcome == FAILS:
            lines[topic] = ("; ".join(map(_gist, claims)) or "none") + "."
    lines["Whose tests these are"] = _WHOSE
    borrowed: dict[str, list[str]] = {}
    for verdict in verdicts:
        if verdict.source not in ("", OWN_RUNS):
            borrowed.setdefault(verdict.source, []).append(verdict.claim.number)
    if borrowed:
        sources = (f"{', '.join(numbers)} from {source}" for source, numbers in borrowed.items())
        lines["Verdicts from other folders"] = "; ".join(sources) + "."
    return lines
