"""Hypothesis strategies for scenarios, shifts and sets of rules.

Hypothesis draws only a scenario's size and a seed, and plain random numbers decide the rest. Left
to itself it favours simple and repeated values, and fifty examples would often hold no night of a
clock change.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from random import Random
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st
from pydantic import ValidationError

from cpshift.api.manager import Plugins
from cpshift.api.rules import Rule
from cpshift.api.scenarios import with_fields
from cpshift.api.views import ShiftView
from cpshift.check.checker import Checker
from cpshift.model.scenario import Scenario
from cpshift.testing.examples.invented import invented
from cpshift.testing.examples.plans import PlanSampler
from cpshift.testing.examples.shifts import as_views
from cpshift.testing.examples.variations import Variations

_Attributes = Mapping[str, st.SearchStrategy[float | str]]
_SEEDS = st.integers(0, 2**32)


def scenarios(
    like: Scenario | None = None, *, max_tasks: int = 10, attributes: _Attributes | None = None
) -> st.SearchStrategy[Scenario]:
    """Small scenarios without rules: invented ones, or samples and variations of `like`.

    `attributes` gives the invented tasks further attributes, by name.
    """
    if like is not None:
        return _varied(Variations(like), max_tasks)
    return _invented(max_tasks, attributes or {})


@st.composite
def shifts(draw: st.DrawFn, source: st.SearchStrategy[Scenario] | None = None) -> ShiftView:
    """Shifts as a rule sees them, legal but for any rules, from these scenarios."""
    scenario = draw(scenarios() if source is None else source)
    checker = Checker(with_fields(scenario, _installed_plugins()), _installed_plugins(), [])
    views = as_views(checker.facts, PlanSampler(checker, Random(draw(_SEEDS))).draw())
    assume(views)
    return draw(st.sampled_from(views))[1]


def rule_sets(*rules: Rule | type[Rule], max_size: int = 4) -> st.SearchStrategy[list[Rule]]:
    """Lists of these rules, hard and soft. A class gets parameters from its fields' `examples`."""
    choices = [_instances(rule) if isinstance(rule, type) else st.just(rule) for rule in rules]
    return st.lists(st.one_of(choices), min_size=1, max_size=max_size, unique_by=type)


@cache
def _installed_plugins() -> Plugins:
    return Plugins()


@st.composite
def _instances(draw: st.DrawFn, kind: type[Rule]) -> Rule:
    parameters = {"weight": draw(st.sampled_from([None, None, 0.5, 20]))}
    for name, field in kind.model_fields.items():
        if field.examples:
            parameters[name] = draw(st.sampled_from(field.examples))
        elif field.is_required():
            is_number = field.annotation in (int, float)
            annotation: Any = field.annotation
            parameters[name] = draw(st.integers(0, 300) if is_number else st.from_type(annotation))
    try:
        return kind.model_validate(parameters)
    except ValidationError:
        assume(False)
        raise


@st.composite
def _sized(draw: st.DrawFn, max_tasks: int) -> tuple[Random, int]:
    """Random numbers for a scenario, and how many tasks it has."""
    size = max(draw(st.integers(1, max_tasks)), draw(st.integers(1, max_tasks)))
    return Random(f"{draw(_SEEDS)} {size}"), size


@st.composite
def _invented(draw: st.DrawFn, max_tasks: int, attributes: _Attributes) -> Scenario:
    random, size = draw(_sized(max_tasks))
    values = [{name: draw(one) for name, one in attributes.items()} for _ in range(size)]
    return invented(random, values)


@st.composite
def _varied(draw: st.DrawFn, variations: Variations, max_tasks: int) -> Scenario:
    return variations.draw(*draw(_sized(max_tasks)))
