"""One call that property-tests a combination of rules."""

from __future__ import annotations

import itertools
import math
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import hypothesis
from hypothesis import strategies as st
from hypothesis.errors import Flaky

from cpshift.api.hooks import hookimpl
from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rules import Rule
from cpshift.io.files import save_scenario
from cpshift.model.scenario import RuleUse, Scenario
from cpshift.testing import strategies
from cpshift.testing.properties import RuleCheckError, Trial
from cpshift.testing.roster_properties import RosterTrial

_DEFAULT_FILE = "failing-scenario"
_TIME_TO_SHRINK = 20  # seconds


class _SmallEnough(BaseException):
    """Ends the shrinking; Hypothesis would take an `Exception` for one more failure."""


@dataclass
class Report:
    """What a run that passed has seen."""

    examples: int = 0
    # By rule, the examples in which a random plan broke it. At 0, the run says little about it.
    violated: Counter[str] = field(default_factory=Counter)
    # The reasons given for work that the rules left uncovered, and how often each was.
    blocked: Counter[str] = field(default_factory=Counter)


class _Offering:
    """A plugin for rule classes that no installed one provides."""

    def __init__(self, kinds: Iterable[type[Rule]]) -> None:
        self._kinds = list(kinds)
        self.__name__ = (
            ", ".join(sorted({kind.__module__ for kind in self._kinds})) + " (under test)"
        )

    @hookimpl
    def cpshift_rules(self) -> list[type[Rule]]:
        return self._kinds


def check_rules(
    rules: Sequence[Rule] | st.SearchStrategy[list[Rule]],
    scenarios: st.SearchStrategy[Scenario] | None = None,
    *,
    examples: int = 50,
    seed: int = 0,
    allow_uncovered: bool = False,
    save_as: str | PathLike[str] | None = None,
) -> Report:
    """Raises `RuleCheckError`, once the failing scenario is shrunk and saved.

    The file is `save_as`, or else a new `failing-scenario.json` in the current folder.
    """
    report, failures, clashes = Report(), [], []
    covered, deadline = False, math.inf
    installed = {offer.provided for offer in Plugins().offers}
    plugins: dict[frozenset[type[Rule]], Plugins] = {}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        deadline=None,
        database=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(
        rules if isinstance(rules, st.SearchStrategy) else st.just(list(rules)),
        strategies.scenarios() if scenarios is None else scenarios,
        st.data(),
    )
    def holds(combination: list[Rule], sample: Scenario, data: st.DataObject) -> None:
        nonlocal deadline
        if time.monotonic() > deadline:
            raise _SmallEnough
        new = frozenset(map(type, combination)) - installed
        if new not in plugins:
            plugins[new] = Plugins([_Offering(new)])
        of_rosters = [_use_of(rule) for rule in combination if isinstance(rule, RosterRule)]
        others = [_use_of(rule) for rule in combination if not isinstance(rule, RosterRule)]
        try:
            if of_rosters:
                staffed = data.draw(strategies.rostered(sample, of_rosters))
                (tried := RosterTrial(staffed, plugins[new], seed)).run()
                report.violated.update(tried.broken)
                report.blocked.update(tried.blocked)
            if others or not of_rosters:
                try_plans(sample.model_copy(update={"rules": others}), plugins[new])
        except RuleCheckError as failure:
            failures.append(failure)
            deadline = min(deadline, time.monotonic() + _TIME_TO_SHRINK)
            raise
        report.examples += 1

    def try_plans(scenario: Scenario, loaded: Plugins) -> None:
        nonlocal covered
        (trial := Trial(scenario, loaded, seed, allow_uncovered)).run()
        report.violated.update(trial.broken)
        report.blocked.update({item.reason for item in trial.blocked})
        covered = covered or trial.covered
        if trial.clash:
            text = f"no work was ever covered; {trial.clash}"
            clashes.append(RuleCheckError("coverage", text, scenario))

    # A rule that keeps state does not fail in the same way twice, which Hypothesis calls flaky.
    with suppress(RuleCheckError, Flaky, _SmallEnough):
        holds()
    if not (covered or allow_uncovered or failures):
        failures = clashes
    if failures:
        smallest = min(reversed(failures), key=lambda failure: len(failure.scenario.tasks))
        smallest.file = Path(save_as) if save_as is not None else _unused_name()
        save_scenario(smallest.scenario, smallest.file)
        raise smallest.with_traceback(None)
    return report


def _use_of(rule: Rule) -> RuleUse:
    parameters = rule.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return RuleUse(rule=rule.name, **parameters)


def _unused_name() -> Path:
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    return next(
        path for end in endings if not (path := Path(f"{_DEFAULT_FILE}{end}.json")).exists()
    )
