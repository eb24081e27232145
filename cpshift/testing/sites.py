"""Tests a site's rules from what a site has at hand: its rule classes, or a scenario's file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_all_rules
from cpshift.api.rules import Rule
from cpshift.io.files import load_scenario
from cpshift.model.errors import InputError
from cpshift.model.scenario import Scenario
from cpshift.testing import strategies
from cpshift.testing.results import Report
from cpshift.testing.runner import check_rules

_MOST_TASKS = 16  # of a sample; a site's limits are often too loose to bind on fewer


def check_site(
    rules: Sequence[Rule | type[Rule]],
    scenario: Scenario | str | PathLike[str] | None,
    plugins: Iterable[object],
    *,
    examples: int,
    seed: int,
    allow_uncovered: bool,
    save_as: Path | None,
) -> Report:
    """Without `rules`, it tests the scenario's own. Without a scenario, the work is invented.

    Rules with their parameters are tested all together. If there is a class among them, each
    example has a few of the rules, with parameters drawn for the classes.
    """
    loaded = Plugins.of(plugins)
    if scenario is not None and not isinstance(scenario, Scenario):
        scenario = load_scenario(scenario, plugins=loaded)
    if scenario is not None and not rules:
        rules = [bound.rule for bound in bind_all_rules(scenario, loaded)]
    if not rules:
        raise InputError(["there are no rules to test; give some, or a scenario that has some"])
    for rule in rules:
        if not issubclass(rule if isinstance(rule, type) else type(rule), Rule):
            raise TypeError(f"{rule!r} is no rule; give rules or their classes, or use scenario=")
    instances = [rule for rule in rules if isinstance(rule, Rule)]
    return check_rules(
        instances if len(instances) == len(rules) else strategies.rule_sets(*rules),
        None if scenario is None else strategies.scenarios(scenario, max_tasks=_MOST_TASKS),
        examples=examples,
        seed=seed,
        allow_uncovered=allow_uncovered,
        save_as=save_as,
        plugins=loaded,
    )
