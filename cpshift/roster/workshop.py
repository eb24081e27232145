"""Turns each owner's terms, wishes and rules into a track."""

from __future__ import annotations

import math
from array import array
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cpshift.api.manager import blame, describe_exception
from cpshift.api.roster_rules import RosterRule
from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import Floats, ints_of
from cpshift.model.errors import InputError, PluginError
from cpshift.model.period import Owner, RosterDay
from cpshift.roster.automata import Automaton, Tabulator, TooLargeError
from cpshift.roster.counters import MINUTES, Counter, counters_of, in_minutes
from cpshift.roster.machines import Machine, machines_of
from cpshift.roster.menu import ABSENT, Duty, Menu
from cpshift.roster.moves import Moves
from cpshift.roster.track import Network, Track

_ABSENCES = "the absences"


class Cap(NamedTuple):
    """A rule's limit on the mean of a week."""

    label: str
    minutes: int
    price: float  # of a minute

    def counter(self, days: int) -> Counter:
        return Counter(
            self.label, MINUTES, [(0, self.minutes * max(7, days) // 7)], price=self.price
        )


class Workshop:
    """Requirements have labels, by which they can be left `without`, to find those that conflict.

    `opaque` are the rules that have no faster form, or one that is too large.
    """

    PAST = "the previous shifts"

    def __init__(self, menu: Menu) -> None:
        self.menu, self.needs, self.owners = menu, menu.needs, menu.period.owners
        self.moves = Moves(menu)
        self._tabulator = Tabulator(menu)
        self._wishes = self.needs.wishes()
        self._rules = [rule for rule in menu.checker.roster_rules if rule.rule.weight != 0]
        self.opaque = [r for r in self._rules if not follows(r) and cap_of(r) is None]
        self.groups: list[int] = []  # sets of curves, as bits
        self.carried_in = [(self._group(able), steps) for able, steps in self.needs.carried_in()]
        self._groups = {owner.id: self._groups_of(owner) for owner in self.owners}

    def tracks(
        self, owners: Sequence[Owner], without: Collection[str] = (), priced: bool = True
    ) -> list[Track]:
        """For the whole period, or for one week of a cycle. Unless `priced`, all is free."""
        opaque = len(self.opaque)
        owners = [owner._replace(past=()) if self.PAST in without else owner for owner in owners]
        classes: dict[Hashable, list[Owner]] = {}
        for owner in owners:
            key = tuple((machine.label, machine.part) for machine in self._machines(owner))
            classes.setdefault(key, []).append(owner)
        tracks = {}
        for alike in classes.values():
            machines = [m for m in self._machines(alike[0]) if m.label not in without]
            automaton = self._automaton(
                [m for m in machines if priced or m.price == math.inf], alike
            )
            network = Network(automaton)
            for owner, start in zip(alike, automaton.starts.tolist(), strict=True):
                counters = [one for one in self._counters(owner) if one.label not in without]
                counters = [
                    c if priced or c.price == math.inf else c._replace(price=0) for c in counters
                ]
                price = self._prices(owner, without, priced)
                group, days = ints_of(self._groups[owner.id]), self.moves.days
                tracks[owner.id] = Track(
                    self.moves, network, start, price, group, owner.crew, counters, days
                )
        if len(self.opaque) > opaque and len(classes) > 1:  # or a rule would be paid for twice
            return self.tracks(owners, without, priced)
        return [tracks[owner.id] for owner in owners]

    def cycle(self, owner: Owner, week: Track, weeks: int) -> Track:
        """The track of a whole cycle. Its mean hours are a counter too."""
        counters = self._counters(owner) + [cap.counter(7 * weeks) for cap in self.caps(owner)]
        if (mean := owner.terms.average_hours) is not None:
            slack = owner.terms.hours_tolerance or 0
            span = in_minutes(mean * weeks - slack, mean * weeks + slack)
            counters.append(Counter("", MINUTES, [span]))
        return Track(
            self.moves, week.network, -1, week.price, week.group, week.crew, counters, 7 * weeks
        )

    def caps(self, owner: Owner) -> list[Cap]:
        caps = (cap_of(rule) for rule in self._rules if _as_roster_rule(rule)._binds(owner))
        return [cap for cap in caps if cap]

    def labels(self, owner: Owner) -> list[str]:
        """Of the owner's hard requirements."""
        found = [m.label for m in self._machines(owner) if m.price == math.inf]
        found += [counter.label for counter in self._counters(owner)]
        found += [label for label, _ in self._bans(owner)]
        if owner.leave:
            found.append(_ABSENCES)
        return list(dict.fromkeys(found))

    def judge(self, owner: Owner, path: Sequence[int]) -> tuple[float, float]:
        """By the opaque rules: how far the line is from lawful, and its price."""
        options = [duty and duty.option for duty in map(self.menu.duties.__getitem__, path)]
        breach = price = 0.0
        for rule in self.opaque:
            for one in rule.check_line(self.menu.period, owner, options):
                breach += rule.is_hard * (1 + math.log1p(one.amount) / 4)
                price += (rule.rule.weight or 0) * owner.crew * one.amount
        return breach, price

    def _machines(self, owner: Owner) -> Iterator[Machine]:
        yield from machines_of(owner.terms)
        for rule in self._rules:
            own = _as_roster_rule(rule)
            if follows(rule) and own._binds(owner):
                price, covers = own.weight or math.inf, rule.covers if _is_scoped(rule) else None
                yield Machine(f"rule {rule.label}", 0, partial(_follow, rule), price, covers=covers)

    def _automaton(self, machines: Sequence[Machine], owners: Sequence[Owner]) -> Automaton:
        whole = self._tabulator.automaton(Machine("", None, lambda *_: (None, 0)), owners)
        rules = {f"rule {rule.label}": rule for rule in self._rules}
        for machine in machines:
            rule = rules.get(machine.label)
            try:
                if rule not in self.opaque:
                    whole = whole.times(self._tabulator.automaton(machine, owners))
            except TooLargeError:
                if rule is None:
                    what = machine.label or "the prices of start changes"
                    problem = f"roster: with {what} there are too many cases to tell apart"
                    raise InputError(
                        [f"{problem}; offer fewer shifts, by a larger 'step'"]
                    ) from None
                self.opaque.append(rule)
        return whole.recurrent() if whole.cyclic else whole

    def _counters(self, owner: Owner) -> list[Counter]:
        days = self.moves.days - len(owner.absent)
        caps = [] if self.menu.period.cyclic else [cap.counter(days) for cap in self.caps(owner)]
        return [*counters_of(self.menu, owner), *caps]

    def _bans(self, owner: Owner) -> Iterator[tuple[str, int]]:
        for name, most in (owner.terms.max_shifts or {}).items():
            if not most:
                yield f"max_shifts of {name} 0", self.menu.type_names.index(name)

    def _prices(self, owner: Owner, without: Collection[str], priced: bool) -> Floats:
        menu = self.menu
        prices = owner.crew * (menu.cost + (owner.terms.wage or 0) * menu.minutes / 60)
        for day, wish, price in self._wishes[owner.id]:
            types = menu.type[menu.first[day] : menu.first[day + 1]]
            works = (
                types == menu.type_names.index(wish.shift_type) if wish.shift_type else types >= 0
            )
            prices[menu.first[day] : menu.first[day + 1]] += price * (
                works != (wish.wants == "work")
            )
        prices *= priced
        is_absence = np.isin(np.arange(len(prices)), np.array(menu.first[:-1]) + ABSENT)
        if _ABSENCES in without:
            owner = owner._replace(absent=frozenset(), leave=())
        prices[np.isin(menu.day, list(owner.absent)) != is_absence] = math.inf
        for start, end in owner.leave:
            prices[(menu.type >= 0) & (menu.start < end) & (start < menu.end)] = math.inf
        prices[
            np.isin(menu.type, [at for label, at in self._bans(owner) if label not in without])
        ] = math.inf
        if owner.terms.shift_types is not None and not without:  # its machine would refuse them
            prices[
                ~np.isin(menu.type, [-1, *map(menu.type_names.index, owner.terms.shift_types)])
            ] = math.inf
        for move, duty in enumerate(menu.duties if self.needs.curves is None else ()):
            if duty and not self._may_work(owner, duty, without):
                prices[move] = math.inf
        return array("d", prices.tobytes())

    def _may_work(self, owner: Owner, duty: Duty, without: Collection[str]) -> bool:
        needs = self.needs
        if needs.surplus == math.inf and not self.menu.demand[0][duty.rows.start]:
            return needs.label_of(duty.option.shift_type.id) in without
        return all(needs.holds(owner, skill) for skill in duty.skills)

    def _groups_of(self, owner: Owner) -> list[int]:
        if self.needs.curves is None:
            return [self._group((0,))] * len(self.menu.type_names)
        types = owner.terms.shift_types
        return [
            self._group(self.needs.served(owner, name) if types is None or name in types else ())
            for name in self.menu.type_names
        ]

    def _group(self, curves: Sequence[int]) -> int:
        bits = sum(1 << curve for curve in curves)
        self.groups += [bits] if bits and bits not in self.groups else []
        return self.groups.index(bits) if bits else -1


def _as_roster_rule(rule: BoundRule) -> RosterRule:
    assert isinstance(rule.rule, RosterRule)
    return rule.rule


def _is_scoped(rule: BoundRule) -> bool:
    return rule.rule.days is not None or rule.rule.shift_types is not None


def follows(rule: BoundRule) -> bool:
    return type(_as_roster_rule(rule)).follow is not RosterRule.follow


def _follow(rule: BoundRule, memory: Any, day: RosterDay) -> tuple[Hashable, float]:
    try:
        after, amount = rule.rule.follow(memory, day)  # type: ignore[attr-defined]
        hash(after)
        if not 0 <= amount < math.inf:
            raise ValueError(f"the amount is {amount}; give 0 or more")
    except Exception as error:
        raise PluginError(
            f"{rule.title}: follow failed on {day}: {describe_exception(error)}"
        ) from error
    return after, amount


def cap_of(rule: BoundRule) -> Cap | None:
    with blame(f"{rule.title}: most_weekly_hours failed"):
        hours = (
            None if _is_scoped(rule) or follows(rule) else _as_roster_rule(rule).most_weekly_hours()
        )
        if hours is None:
            return None
        return Cap(
            f"rule {rule.label}", in_minutes(0, hours)[1], (rule.rule.weight or math.inf) / 60
        )
