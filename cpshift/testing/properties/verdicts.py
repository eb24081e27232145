"""The properties of a rule's verdicts that need no search: amounts, ids and monotonicity."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.testing.examples.shifts import SamplePlan, are_legal_alone, with_less
from cpshift.testing.trials import Case, Fault, PlanTrial, Trial

_PROVISIONAL = "#7"  # begins the ids of shifts and teams, in place of S and T


def are_alike(rule: BoundRule, amounts: Sequence[float], others: Sequence[float]) -> bool:
    """Whether two verdicts mean the same for a plan: as lawful, or for a soft rule as dear."""
    if rule.is_hard:
        return bool(amounts) == bool(others)
    return math.isclose(math.fsum(amounts), math.fsum(others), rel_tol=1e-9, abs_tol=1e-6)


def in_words(amounts: Sequence[float]) -> str:
    return f"a violation by {math.fsum(amounts):g}" if amounts else "no violation"


def amount_of_zero(trial: Trial[Case], rule: BoundRule, case: Case) -> Fault | None:
    """A hard rule forbids a case by any violation, and one by 0 is mostly off by one."""
    violations = trial.violations(rule, case)
    if not (rule.is_hard and violations) or any(one.amount for one in violations):
        return None
    return Fault(
        "amount",
        f"rule {rule.label} forbids this, but by an amount of 0: {violations[0].message}",
        "if this is lawful, yield no violation, as with > in place of >=; if it is not, give an"
        " amount above 0, which the search needs to tell how far it is from obeying",
    )


def reliance_on_ids(trial: PlanTrial, rule: BoundRule, case: SamplePlan) -> Fault | None:
    """During a search, shifts and teams have other ids, and equal starts are in another order."""
    written = trial.amounts(rule, case)
    provisional = [one.amount for one in trial.violations(rule, case[::-1], _PROVISIONAL)]
    if are_alike(rule, written, provisional):
        return None
    kind, what = ("obeyed", "its verdict") if rule.is_hard else ("cost", "the cost part 'rules'")
    return Fault(
        kind,
        f"rule {rule.label} finds {in_words(written)} here, but {in_words(provisional)} with the"
        f" provisional ids of a search, so the search would be wrong about {what}",
        "use `shift.id` and `shift.team` only to tell shifts and teams apart, and do not rely on"
        " the order of shifts with the same hours",
    )


def false_monotone(trial: PlanTrial, rule: BoundRule, case: SamplePlan) -> Fault | None:
    """If more work cures nothing, then each part of a lawful case is lawful."""
    if not rule.rule.monotone or (whole := trial.lawful_part(rule, case)) is None:
        return None
    for part in with_less(whole, may_drop_shifts=not rule.is_about_shifts):
        if (found := trial.violations(rule, part)) and are_legal_alone(trial.checker, part):
            example = ["It passes that, but not this:", *trial.shown(part)]
            if whole != case:
                example[:1] = ["It passes this:", *trial.shown(whole), "But not this:"]
            return Fault(
                "monotone",
                f"rule {rule.label} claims to be monotone, but more work cures this violation:"
                f" {found[0].message}",
                "set monotone = False, or the search will miss lawful plans",
                example,
            )
    return None
