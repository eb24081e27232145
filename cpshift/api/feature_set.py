"""The features that apply to a scenario, run with care."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from cpshift.api.facts import Duty, Facts, PlanFacts
from cpshift.api.features import Charge, Feature, Tie, TypeOnDay, overrides
from cpshift.api.manager import Plugins, describe_exception
from cpshift.model.errors import InputError, PluginError
from cpshift.model.extension import extension_of
from cpshift.model.scenario import Scenario, Task
from cpshift.model.violation import Violation

_T = TypeVar("_T")


class FeatureSet:
    """Whatever goes wrong in a feature's code becomes a `PluginError` that names it.

    With `modelled_only` it has what shift design can obey: the built-in features, even replaced.
    """

    def __init__(self, facts: Facts, plugins: Plugins, modelled_only: bool = False) -> None:
        self._plugins, self._facts = plugins, facts
        kinds = {kind.name: kind for kind in plugins.features}
        if modelled_only:
            replaced = [kind for kind in plugins.disabled_features if kind.name in kinds]
            kinds = {k.name: k for k in [*replaced, *kinds.values()] if k.is_modelled}
        made = map(self._made, kinds.values())
        self.active = [one for one in made if self.ask(one, lambda feature: feature.applies())]
        self._of_shifts = [one for one in self.active if overrides(type(one), "check_shift")]

    @property
    def bounds_hold(self) -> bool:
        """Whether a lower bound that knows only the built-in features is one for all plans."""
        return all(feature.keeps_bounds for feature in self.active)

    def modelled_constraints(self) -> list[type[Any] | None]:
        """Those that the exact methods know in full."""
        return [feature.constraint for feature in self.active if feature.is_modelled]

    def not_applied(self, to: str) -> list[str]:
        """Notes for a result, such as "designs", that only the built-in features bind."""
        names = [f"feature {one.name}" for one in self.active if not one.is_modelled]
        names += [f"constraint {name}" for name in self._plugins.plain_constraints]
        return [f"{name} does not apply to {to}" for name in names]

    def not_judged(self) -> list[str]:
        """Notes for a plan of tasks."""
        return [
            f"constraint {name} is not judged: it binds the search, but brings no check"
            for name in self._plugins.plain_constraints
        ]

    def require_usable(self, source: str | None) -> None:
        """Raises `InputError` if the scenario is wrong for a feature, or needs a missing one."""
        problems = [
            f"{problem} (feature {feature.name})"
            for feature in self.active
            for problem in self._listed(feature, lambda one: one.problems(), str)
        ]
        for kind in self._missing():
            if by := self._plugins.disabled_by("features", kind.name):
                remedy = f"which plugin {by} disables; remove the key, or leave that plugin out"
            else:
                remedy = "which is not loaded; give the plugin that the scenario was read with"
            keys = kind(self._facts).keys_in_use()
            problems += [f"{key}: needs the feature {kind.name}, {remedy}" for key in keys]
        if problems:
            raise InputError(problems, source)

    def _missing(self) -> list[type[Feature]]:
        """The features that would bind a plan, but are disabled or were not given to this call."""
        loaded = self._plugins.features
        came_with = extension_of(self._facts.scenario, loaded).features
        kinds = {kind.name: kind for kind in [*came_with, *self._plugins.disabled_features]}
        for kind in loaded:
            kinds.pop(kind.name, None)
        return [kind for kind in kinds.values() if kind.constraint is not None]

    def check_shift(self, duty: Duty) -> list[Violation]:
        found: list[Violation] = []
        for feature in self._of_shifts:
            found += self._listed(feature, lambda one: one.check_shift(duty), Violation)
        return found

    def leeway(self, before: Task, after: Task) -> int:
        return max(self.answers(lambda feature: feature.leeway(before, after)), default=0)

    def charges(self, plan: PlanFacts) -> list[tuple[Feature, list[Charge]]]:
        """Of each feature that has a part in the cost."""

        def checked(feature: Feature) -> list[Charge]:
            charges = self._listed(feature, lambda one: one.charges(plan), Charge)
            for amount, _ in charges:
                if not math.isfinite(amount):
                    raise ValueError(f"it charges {amount}; give a finite amount")
                if amount < 0 and feature.keeps_bounds:
                    raise ValueError(f"it charges {amount}; a discount needs keeps_bounds = False")
            return charges

        charging = [one for one in self.active if overrides(type(one), "charges")]
        return [(feature, self.ask(feature, checked)) for feature in charging]

    def ties(self, offered: Sequence[TypeOnDay]) -> list[Tie]:
        def checked(feature: Feature) -> list[Tie]:
            ties = self._listed(feature, lambda one: one.ties(offered), Tie)
            for task in (task for tie in ties for task in tie.tasks):
                if task not in self._facts.tasks:
                    raise ValueError(f"it ties {task!r}; give the ids of the scenario's tasks")
            return ties

        return [tie for feature in self.active for tie in self.ask(feature, checked)]

    def gather(self, question: Callable[[Feature], Iterable[_T]], kind: type[_T]) -> list[_T]:
        """All that the features yield, each of which must be of this kind."""
        return [item for one in self.active for item in self._listed(one, question, kind)]

    def answers(self, question: Callable[[Feature], _T | None]) -> list[_T]:
        """Of the features that have one."""
        return [answer for one in self.active if (answer := self.ask(one, question))]

    def ask(self, feature: Feature, question: Callable[[Feature], _T]) -> _T:
        try:
            return question(feature)
        except Exception as error:
            raise self._failure(type(feature), error) from error

    def _listed(
        self, feature: Feature, question: Callable[[Feature], Iterable[_T]], kind: type[_T]
    ) -> list[_T]:
        try:
            found = list(question(feature) or ())
            for item in found:
                if not isinstance(item, kind):
                    raise TypeError(f"it gave {item!r}; yield a {kind.__name__} instead")
        except Exception as error:
            raise self._failure(type(feature), error) from error
        return found

    def _made(self, kind: type[Feature]) -> Feature:
        try:
            return kind(self._facts)
        except Exception as error:
            raise self._failure(kind, error) from error

    def _failure(self, kind: type[Feature], error: Exception) -> PluginError:
        if isinstance(error, PluginError):
            return PluginError(str(error))
        offers = [*self._plugins.offers, *self._plugins.disabled]
        plugin = next(offer.plugin for offer in offers if offer.provided is kind)
        return PluginError(
            f"plugin {plugin}: feature {kind.name} failed: {describe_exception(error)}"
        )


def features_of(scenario: Scenario, plugins: Plugins) -> FeatureSet:
    return FeatureSet(Facts(scenario), plugins)
