"""Hook specifications. Each runs once, at set-up, and hands over classes with a `name`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from cpshift.api.features import Feature
    from cpshift.api.rules import Rule
    from cpshift.demand import Designer
    from cpshift.planning import Constraint, Order, Release
    from cpshift.search import Acceptance, Strategy

hookimpl = pluggy.HookimplMarker("cpshift")
_hookspec = pluggy.HookspecMarker("cpshift")


@_hookspec
def cpshift_rules() -> Iterable[type[Rule]]:
    """Site rules, which a scenario uses by name."""
    return ()


@_hookspec
def cpshift_features() -> Iterable[type[Feature]]:
    """Whole features: fields, a check, a cost and propagators, from one plugin."""
    return ()


@_hookspec
def cpshift_constraints() -> Iterable[type[Constraint]]:
    """Features of the model. Each is posted if it applies to the scenario."""
    return ()


@_hookspec
def cpshift_releases() -> Iterable[type[Release]]:
    """Ways to choose what a step releases. The search favours those that succeed."""
    return ()


@_hookspec
def cpshift_orders() -> Iterable[type[Order]]:
    """Orders in which a step places the released seats. Each step draws one."""
    return ()


@_hookspec
def cpshift_acceptances() -> Iterable[type[Acceptance]]:
    """How much worse a step may make the plan. The one loaded last is used."""
    return ()


@_hookspec
def cpshift_strategies() -> Iterable[type[Strategy]]:
    """Whole searches, chosen by name with `--strategy`."""
    return ()


@_hookspec
def cpshift_designers() -> Iterable[type[Designer]]:
    """Ways to design shifts for demand curves, chosen by name with `design --strategy`."""
    return ()
