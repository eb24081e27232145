"""The property that `groups` and `concerns` lose no violation which the ungrouped rule finds.

A lawful plan is shown to `check` again, with the shifts that were kept from one group put back in.
A violation then is not yet a fault, since the grouping may be what the rule means: "two shifts a
day" only counts, and leaves the days to `groups`. It is a fault if `check` itself tells shifts
apart by the very traits that the grouping goes by, such as dates, and the two disagree. Which
traits each goes by is found by changing one trait at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from cpshift.api.facts import Facts
from cpshift.api.manager import blame
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import PlanRule
from cpshift.api.views import ShiftView
from cpshift.model.errors import PluginError
from cpshift.model.scenario import Task
from cpshift.testing.examples.shifts import SamplePlan, SampleShift, as_views
from cpshift.testing.trials import Fault, PlanTrial

_LONG_AFTER = timedelta(weeks=8)  # far from every other shift, and on the same weekday
_UNKNOWN = "?"


def _later(facts: Facts, shift: SampleShift) -> SampleShift:
    """The same shift, at the same time on the clock, long after."""
    option = shift.option
    local = facts.instant(option.start).replace(tzinfo=None)
    lag = facts.calendar.minute(local + _LONG_AFTER) - option.start
    return SampleShift(
        option._replace(
            day=option.day + _LONG_AFTER, start=option.start + lag, end=option.end + lag
        ),
        tuple(
            tuple(piece._replace(start=piece.start + lag, end=piece.end + lag) for piece in route)
            for route in shift.routes
        ),
        tuple(start + lag for start in shift.breaks),
    )


def _retyped(facts: Facts, shift: SampleShift) -> SampleShift:
    renamed = shift.option.shift_type.model_copy(update={"id": _UNKNOWN})
    return shift._replace(option=shift.option._replace(shift_type=renamed))


def _blanking(**values: object) -> Callable[[Task], Task]:
    return lambda task: task.model_copy(update=values)


class _Trait(NamedTuple):
    """Something about a shift, with the means to change just that."""

    name: str
    change_shift: Callable[[Facts, SampleShift], SampleShift] | None = None
    change_task: Callable[[Task], Task] | None = None

    def changed(self, facts: Facts, shifts: Sequence[SampleShift]) -> list[ShiftView]:
        if self.change_shift:
            shifts = [self.change_shift(facts, shift) for shift in shifts]
        return [view for _, view in as_views(facts, shifts, prefix="X", edit=self.change_task)]


_UNCHANGED = _Trait("nothing")
_DATE = _Trait("dates", _later)
_TRAITS = [
    _DATE,
    _Trait("types", _retyped),
    _Trait("tasks' ids", change_task=_blanking(id=_UNKNOWN)),
    _Trait("tasks' places", change_task=_blanking(location=None)),
    _Trait("tasks' qualifications", change_task=_blanking(qualifications=[])),
    _Trait("tasks' attributes", change_task=_blanking(attributes={})),
]


class _Loss(NamedTuple):
    """A violation that `check` finds in a group only if the shifts `outside` it are added."""

    method: str  # the one that keeps them out
    group: Hashable
    inside: list[SampleShift]
    outside: list[SampleShift]
    message: str


def is_grouped(rule: BoundRule) -> bool:
    kind = type(rule.rule)
    if not issubclass(kind, PlanRule):
        return False
    return kind.groups is not PlanRule.groups or kind.concerns is not PlanRule.concerns


def lossy_grouping(trial: PlanTrial, rule: BoundRule, case: SamplePlan) -> Fault | None:
    probe = _Probe(trial, rule)
    for loss in probe.losses(case):
        if traits := probe.shared_traits(loss):
            return Fault(
                "groups",
                f"rule {rule.label} passes these shifts, but its `check` finds a violation once it"
                f" sees those that `{loss.method}` keeps from it, and both go by the shifts'"
                f" {' and '.join(traits)}: {loss.message}",
                _REMEDIES[loss.method],
            )
    return None


def doubt_about_grouping(trial: PlanTrial, rule: BoundRule, case: SamplePlan) -> str | None:
    """A note on a loss that may be meant, unless `check` only counts the shifts."""
    probe = _Probe(trial, rule)
    for loss in probe.losses(case):
        if probe.looks_at_outsiders(loss):
            return (
                f"rule {rule.label} finds more violations without its `{loss.method}`, which is"
                " right only if the rule is meant for each such set of shifts on its own"
            )
    return None


_REMEDIES = {
    "groups": (
        "put a shift in every group that it bears on, such as each day that it touches and each of"
        " its tasks' flights, or remove `groups`"
    ),
    "concerns": (
        "make `concerns` true for every shift that `check` would count, or remove it; if such"
        " shifts are meant to be left out, pass over them in `check` too"
    ),
}


class _Probe:
    """Asks one rule about changed shifts. A rule that raises on those just gives no evidence."""

    def __init__(self, trial: PlanTrial, rule: BoundRule) -> None:
        assert isinstance(rule.rule, PlanRule)
        self._trial, self._facts = trial, trial.checker.facts
        self._bound, self._rule = rule, rule.rule

    def losses(self, case: SamplePlan) -> Iterator[_Loss]:
        """Those in the lawful part of the case, each with as few shifts outside as it needs."""
        lawful = self._trial.lawful_part(self._bound, case) or ()
        shifts = [shift for shift in lawful if self._bound.covers(shift.option)]
        concerned = [bool(self._sorted_by("concerns", shift)) for shift in shifts]
        keys = [self._sorted_by("groups", shift) or [] for shift in shifts]
        for group in dict.fromkeys(key for own in keys for key in own):
            by_fate: dict[tuple[bool, bool], list[SampleShift]] = {}
            for shift, is_concerned, own in zip(shifts, concerned, keys, strict=True):
                by_fate.setdefault((is_concerned, group in own), []).append(shift)
            inside = by_fate.get((True, True), [])
            for method, fate in (("groups", (True, False)), ("concerns", (False, True))):
                outside = by_fate.get(fate, [])
                if outside and (loss := self._least_loss(method, group, inside, outside)):
                    yield loss

    def shared_traits(self, loss: _Loss) -> list[str]:
        """The traits that the grouping goes by, if `check` goes by every one of them too."""
        shifts = [shift for plan in self._trial.plans for shift in plan]
        used = [
            trait
            for trait in _TRAITS
            if any(
                self._sorted_by(loss.method, one, trait)
                not in (None, self._sorted_by(loss.method, one))
                for one in [*loss.inside, *loss.outside, *shifts]
            )
        ]
        if not all(self._is_cured_by(trait, loss) for trait in used):
            return []
        return [trait.name for trait in used]

    def looks_at_outsiders(self, loss: _Loss) -> bool:
        """False if empty shifts of another type and date would do as well as those outside."""
        strangers = [
            _retyped(self._facts, one.keeping(lambda piece: False)) for one in loss.outside
        ]
        views = self._views(loss.inside) + _DATE.changed(self._facts, strangers)
        return self._messages(loss.group, views) == []

    def _least_loss(
        self, method: str, group: Hashable, inside: list[SampleShift], outside: list[SampleShift]
    ) -> _Loss | None:
        if not (found := self._messages(group, self._views(inside + outside))):
            return None
        for shift in list(outside):
            fewer = list(outside)
            fewer.remove(shift)
            if fewer and (still := self._messages(group, self._views(inside + fewer))):
                outside, found = fewer, still
        return _Loss(method, group, inside, outside, found[0])

    def _is_cured_by(self, trait: _Trait, loss: _Loss) -> bool:
        changed = trait.changed(self._facts, loss.outside)
        if self._messages(loss.group, self._views(loss.inside) + changed) != []:
            return False
        if trait is not _DATE or not loss.inside:
            return trait is not _DATE
        # It must be how the dates lie to each other, and not that one of them is a holiday.
        together = _DATE.changed(self._facts, loss.inside + loss.outside)
        first = _later(self._facts, loss.inside[0])
        groups = [loss.group, *(self._sorted_by("groups", first) or [])]
        return any(self._messages(group, together) for group in groups)

    def _views(self, shifts: Sequence[SampleShift]) -> list[ShiftView]:
        return [view for _, view in as_views(self._facts, shifts)]

    def _messages(self, group: Hashable, views: Sequence[ShiftView]) -> list[str] | None:
        try:
            return [one.message for one in self._bound.check_group(group, views).violations]
        except PluginError:
            return None

    def _sorted_by(
        self, method: str, shift: SampleShift, trait: _Trait = _UNCHANGED
    ) -> list[Hashable] | None:
        """The groups of the shift or its team; for `concerns`, one item if it is concerned."""
        views = trait.changed(self._facts, [shift])
        try:
            with blame(method):
                if method == "concerns":
                    return [True] if any(map(self._rule.concerns, views)) else []
                return list(dict.fromkeys(key for one in views for key in self._rule.groups(one)))
        except PluginError:
            return None
