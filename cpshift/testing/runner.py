"""One call that property-tests a combination of rules.

All examples are drawn first. The properties then go over them, from the cheapest to the dearest, so
that most faults are found before any search has run.
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any

import hypothesis
from hypothesis import strategies as st

from cpshift.api.hooks import hookimpl
from cpshift.api.manager import Plugins
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import Rule
from cpshift.api.scenarios import with_fields
from cpshift.io.files import save_scenario
from cpshift.model.errors import InputError, InputWarning, PluginError
from cpshift.model.scenario import RuleUse, Scenario
from cpshift.testing import strategies
from cpshift.testing.examples.rosters import rostered
from cpshift.testing.properties import faster_forms, grouping, history, rosters, solving, verdicts
from cpshift.testing.results import Report, RuleCheckError
from cpshift.testing.trials import PlanTrial, RosterTrial, Trial

EXAMPLES = 50
_DEFAULT_FILE = Path("failing-scenario.json")
_TIME_TO_SHRINK = 20  # seconds

_Example = tuple[list[Rule], Scenario]


def check_rules(
    rules: Sequence[Rule] | st.SearchStrategy[list[Rule]],
    scenarios: st.SearchStrategy[Scenario] | None = None,
    *,
    examples: int = EXAMPLES,
    seed: int = 0,
    allow_uncovered: bool = False,
    save_as: str | PathLike[str] | None = None,
    plugins: Iterable[object] = (),
) -> Report:
    """Raises `RuleCheckError`, once the failing example is shrunk and its scenario is saved.

    The file is `save_as`, or else a new `failing-scenario.json` in the current folder. `plugins`
    are needed only for features that the scenarios use, and that are not installed.
    """
    if examples < 1:
        raise ValueError(f"examples is {examples}; give 1 or more")
    combinations = rules if isinstance(rules, st.SearchStrategy) else st.just(list(rules))
    samples = strategies.scenarios() if scenarios is None else scenarios
    report = Report()
    drawn = _drawn(combinations, samples, examples, seed)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # they would be about random scenarios
            trials = _trials(drawn, plugins, seed, report)
            _check_properties(trials, seed, allow_uncovered, report)
    except RuleCheckError as failure:
        failure.file = unused_name(_DEFAULT_FILE) if save_as is None else Path(save_as)
        save_scenario(failure.scenario, failure.file)
        raise failure.with_traceback(None) from None
    _note_untested([rule for trial in trials for rule in trial.rules], report)
    return report


def _note_untested(rules: Sequence[BoundRule], report: Report) -> None:
    of_people = {rule.label for rule in rules if rule.reads_person}
    for label in dict.fromkeys(rule.label for rule in rules):
        if label in of_people:
            report.note(f"rule {label} reads a shift's person, and the kit's shifts have none")
        elif not report.violated[label]:
            report.note(f"rule {label} was never broken, so hardly tested; try a tighter limit too")


def unused_name(path: Path) -> Path:
    """The path, or else the first free one with a number in its name, such as `name-2.json`."""
    stem, dot, ending = path.name.partition(".")
    numbered = (path.with_name(f"{stem}-{number}{dot}{ending}") for number in itertools.count(2))
    return next(one for one in itertools.chain([path], numbered) if not one.exists())


def _check_properties(
    trials: Sequence[Trial[Any]], seed: int, allow_uncovered: bool, report: Report
) -> None:
    history.require_no_hidden_state(trials, seed)  # first, while no rule has been called here
    for trial in trials:
        for rule in trial.rules:
            _check_verdicts(trial, rule, report)
    for trial in trials:
        for rule in trial.rules:
            _check_faster_form(trial, rule)
    searches = solving.Searches(report, allow_uncovered)
    for trial in trials:
        if isinstance(trial, PlanTrial):
            searches.run(trial)
        elif isinstance(trial, RosterTrial):
            rosters.search_rosters(trial, report)
    searches.conclude()


def _check_verdicts(trial: Trial[Any], rule: BoundRule, report: Report) -> None:
    cases = trial.cases(rule)
    trial.require(verdicts.amount_of_zero, rule, cases)  # an exception fails any property
    found = [amounts for case in cases if (amounts := trial.amounts(rule, case))]
    if found:
        report.violated[rule.label] += 1
    if not all(map(any, found)):
        report.note(f"rule {rule.label} gives violations an amount of 0, which costs nothing")
    if not isinstance(trial, PlanTrial):
        return
    trial.require(verdicts.reliance_on_ids, rule, cases)
    trial.require(verdicts.false_monotone, rule, cases)
    if grouping.is_grouped(rule):
        trial.require(grouping.lossy_grouping, rule, cases)
        if doubt := grouping.doubt_about_grouping(trial, rule, cases[0]):
            report.note(doubt)


def _check_faster_form(trial: Trial[Any], rule: BoundRule) -> None:
    if isinstance(trial, RosterTrial):
        trial.require(rosters.disagreement_on_a_line, rule, trial.cases(rule))
    elif faster_forms.has_faster_form(rule):
        trial.require(faster_forms.disagreement_with_check, rule, trial.cases(rule))


def _drawn(
    combinations: st.SearchStrategy[list[Rule]],
    samples: st.SearchStrategy[Scenario],
    count: int,
    seed: int,
) -> list[_Example]:
    """The plainest come first, so that a fault is shown on ordinary work if it can be."""
    examples: list[_Example] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        deadline=None,
        database=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(combinations, samples)
    def collect(combination: list[Rule], sample: Scenario) -> None:
        examples.append((combination, sample))

    collect()
    # A strategy with few values ends early, but each use of a value gets other random plans.
    examples = list(itertools.islice(itertools.cycle(examples), count))
    return sorted(examples, key=lambda example: _oddities(example[1]))


def _oddities(scenario: Scenario) -> tuple[bool, bool]:
    lacks_attributes = len({frozenset(task.attributes) for task in scenario.tasks}) > 1
    has_none = not any(task.attributes for task in scenario.tasks)
    return lacks_attributes or has_none, scenario.timezone is not None


def _trials(
    examples: Sequence[_Example], plugins: Iterable[object], seed: int, report: Report
) -> list[Trial[Any]]:
    """Passes over the examples that a rule refuses in its `problems`, unless it refuses all."""
    given, loaded = Plugins.of(plugins), dict[frozenset[type[Rule]], Plugins]()
    trials: list[Trial[Any]] = []
    refusals: list[Exception] = []
    for number, (combination, sample) in enumerate(examples):
        kinds = frozenset(map(type, combination))
        if kinds not in loaded:
            loaded[kinds] = _offering(kinds, given)
        try:
            trials += _trials_of(combination, sample, loaded[kinds], seed * len(examples) + number)
        except (InputError, PluginError) as error:
            refusals.append(error)
    report.examples = len(examples) - len(refusals)
    if not trials:
        raise refusals[0]
    if refusals:
        why = str(refusals[0]).splitlines()[0]
        report.note(f"{len(refusals)} more scenarios were refused, the first for this: {why}")
    return trials


def _trials_of(
    combination: Sequence[Rule], sample: Scenario, plugins: Plugins, seed: int
) -> list[Trial[Any]]:
    of_rosters = [_use_of(rule) for rule in combination if isinstance(rule, RosterRule)]
    others = [_use_of(rule) for rule in combination if not isinstance(rule, RosterRule)]
    trials: list[Trial[Any]] = []
    if of_rosters:
        scenario = with_fields(rostered(Random(seed), sample, of_rosters), plugins)
        trials.append(RosterTrial(scenario, plugins, seed, _TIME_TO_SHRINK))
    if others or not of_rosters:
        scenario = with_fields(sample.model_copy(update={"rules": others, "demand": None}), plugins)
        trials.append(PlanTrial(scenario, plugins, seed, _TIME_TO_SHRINK))
    return trials


def _use_of(rule: Rule) -> RuleUse:
    parameters = rule.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return RuleUse(rule=rule.name, **parameters)


def _offering(kinds: frozenset[type[Rule]], given: Plugins) -> Plugins:
    """The given plugins, with one more if they do not offer all these rules."""
    offered = {offer.name: offer.provided for offer in given.offers if offer.kind == "rules"}
    if all(offered.get(kind.name) is kind for kind in kinds):
        return given
    return Plugins([*given, _UnderTest(kinds, replaced=offered.keys() & {k.name for k in kinds})])


class _UnderTest:
    """A plugin for the rule classes under test, which replace any others of their names."""

    def __init__(self, kinds: Iterable[type[Rule]], replaced: Iterable[str]) -> None:
        self._kinds, self._replaced = list(kinds), list(replaced)
        modules = sorted({kind.__module__ for kind in self._kinds})
        self.__name__ = f"{', '.join(modules)} (under test)"

    @hookimpl
    def cpshift_rules(self) -> list[type[Rule]]:
        return self._kinds

    @hookimpl
    def cpshift_disabled(self) -> list[str]:
        return [f"rules:{name}" for name in self._replaced]
