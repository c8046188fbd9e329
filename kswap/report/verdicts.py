"""Judge each of the paper's claims, by an experiment's own runs or else by a study beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

from kswap.report.claims import CLAIMS, Claim, gather_evidence
from kswap.report.evidence import Evidence
from kswap.report.experiment import Experiment
from kswap.report.formats import Table
from kswap.report.statistics import correct

HOLDS, IN_PART, FAILS, UNTESTED = "Holds", "Holds in part", "Does not hold", "Not tested"
_METHOD = (
    "A point is one percent of the optimal length. Runs are paired by instance and seed. A "
    "difference counts if its interval leaves out zero and Wilcoxon's two-sided test gives "
    "p < 0.05, after Holm's correction over the experiment's tests. claim_tests.csv lists them."
)
_IN_PART = (
    "A claim holds only in part if its test passes, but one of these is true: some instance goes "
    "clearly the other way, by more than its own 95% interval; a kick size that the claim names "
    "contributes nothing; or the figure meets our threshold, but its interval does not."
)


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    outcome: str  # HOLDS, IN_PART, FAILS or UNTESTED
    evidence: Evidence
    source: str  # the runs that tested it


def judge(experiment: Experiment, studies: Sequence[Experiment] = ()) -> list[Verdict]:
    found: dict[str, tuple[Evidence, str]] = {}
    for runs, source in [(experiment, "these runs"), *((s, s.title) for s in studies)]:
        gathered = gather_evidence(runs)
        correct([test for evidence in gathered.values() for test in evidence.tests])
        for number, evidence in gathered.items():
            found.setdefault(number, (evidence, source))
    verdicts = []
    for claim in CLAIMS:
        if claim.number in found:
            evidence, source = found[claim.number]
            outcome = FAILS
            if evidence.rule(evidence.tests):
                outcome = IN_PART if evidence.has_reservation else HOLDS
        else:
            advice = f"These runs cannot tell. The command kswap run {claim.config} tests it."
            evidence, source, outcome = Evidence(advice), "", UNTESTED
        verdicts.append(Verdict(claim=claim, outcome=outcome, evidence=evidence, source=source))
    return verdicts


def verdict_table(verdicts: list[Verdict], is_unfinished: bool) -> Table:
    rows = [
        [f"{v.claim.number}. {v.claim.statement}", v.outcome, v.evidence.sentence, v.source]
        for v in verdicts
    ]
    notes = [_METHOD, _IN_PART]
    if is_unfinished:
        notes.append("The experiment is unfinished: the missing runs may change a verdict.")
    header = ["Claim", "Verdict", "Evidence", "Tested by"]
    return Table("The paper's claims", header, rows, notes, is_prose=True)


def table_of_tests(verdicts: list[Verdict]) -> Table:
    header = ["Claim", "Tested by", "Variant", "Against", "Measure", "Pairs"]
    header += ["Estimate", "95% interval", "p"]
    rows = [
        [
            verdict.claim.number,
            verdict.source,
            test.first,
            test.second,
            "deviation (points)" if test.measure == "deviation" else "time (ratio)",
            str(test.pairs),
            *test.figures,
            f"{test.p:.2g}",
        ]
        for verdict in verdicts
        for test in verdict.evidence.tests
    ]
    return Table("The tests behind the verdicts", header, rows)


def in_a_line(verdicts: list[Verdict], outcome: str) -> str:
    claims = [verdict.claim for verdict in verdicts if verdict.outcome == outcome]
    return "; ".join(f"{claim.gist} ({claim.number})" for claim in claims) or "none"
