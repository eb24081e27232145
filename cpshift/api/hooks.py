"""Hook specifications. Each runs once, at set-up, and hands over classes with a `name`.

The base class that each expects is checked by the layer that uses them; see `Plugins.provided`.
"""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

hookimpl = pluggy.HookimplMarker("cpshift")
_hookspec = pluggy.HookspecMarker("cpshift")


@_hookspec
def cpshift_disabled() -> Iterable[str]:
    """What to leave out of other plugins, built-in or not, each as in "orders:random".

    To replace something, disable it, and offer a class of the same name.
    """
    return ()


@_hookspec
def cpshift_rules() -> Iterable[type]:
    """Site rules, which a scenario uses by name.

    Subclasses of `cpshift.ShiftRule`, `PlanRule` or `RosterRule`.
    """
    return ()


@_hookspec
def cpshift_features() -> Iterable[type]:
    """Whole features: fields, a check, a cost and propagators, from one plugin.

    Subclasses of `cpshift.features.Feature`.
    """
    return ()


@_hookspec
def cpshift_constraints() -> Iterable[type]:
    """Propagators with no check beside them. Each is posted if it applies to the scenario.

    Subclasses of `cpshift.planning.Constraint`.
    """
    return ()


@_hookspec
def cpshift_releases() -> Iterable[type]:
    """Ways to choose what a step releases. The search favours those that succeed.

    Subclasses of `cpshift.planning.Release`.
    """
    return ()


@_hookspec
def cpshift_orders() -> Iterable[type]:
    """Orders in which a step places the released seats. Each step draws one.

    Subclasses of `cpshift.planning.Order`.
    """
    return ()


@_hookspec
def cpshift_acceptances() -> Iterable[type]:
    """How much worse a step may make the plan. The one loaded last is used.

    Subclasses of `cpshift.search.Acceptance`.
    """
    return ()


@_hookspec
def cpshift_strategies() -> Iterable[type]:
    """Whole searches, chosen by name with `--strategy`.

    Subclasses of `cpshift.search.Strategy`.
    """
    return ()


@_hookspec
def cpshift_designers() -> Iterable[type]:
    """Ways to design shifts for demand curves, chosen by name with `design --strategy`.

    Subclasses of `cpshift.demand.Designer`.
    """
    return ()


@_hookspec
def cpshift_rosterers() -> Iterable[type]:
    """Ways to search for a roster, chosen by name with `roster --strategy`.

    Subclasses of `cpshift.roster.Rosterer`.
    """
    return ()


@_hookspec
def cpshift_readers() -> Iterable[type]:
    """Further formats of flight schedule. Of those that recognise a file, the last loaded reads it.

    Subclasses of `cpshift.ScheduleReader`.
    """
    return ()
