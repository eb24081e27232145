"""Divides each shift on offer (an *option*) into *variants*, whose breaks are independent.

In a variant, each break may take any of its starts whatever the others do, so pricing and the
implicit model can place them one by one. Gaps between breaks, and site rules that read their times,
are what make more than one. In go an option and the shift rules; out come its lawful variants.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple, TypeVar

from cpshift.api.facts import Entry
from cpshift.api.rulebook import BoundRule
from cpshift.check.design_rules import view_of
from cpshift.model.calendar import Option
from cpshift.model.curves import Curves
from cpshift.model.scenario import Break
from cpshift.runtime.budget import Budget

Starts = tuple[tuple[int, ...], ...]  # for each break, the minutes at which it may start
Item = TypeVar("Item")
GRACE = 1.0  # seconds past the deadline that a first design may take
_ITEMS_A_LOOK = 64  # at the clock


def in_time(items: Iterable[Item], budget: Budget | None) -> Iterator[Item]:
    """The items, but `OutOfTime` is raised once the budget and the grace are spent."""
    for count, item in enumerate(items, 1):
        if budget is not None and not count % _ITEMS_A_LOOK:
            budget.require_time(GRACE)
        yield item


class Variant(NamedTuple):
    """An option with some of its breaks' starts, all of which go together at one cost."""

    option: Option
    starts: Starts
    cost: float  # with the price of the soft rules that it breaks


class Divider:
    """Makes variants. Rules see a shift that serves curves and has no tasks.

    One with tasks is put to them later, by `RuleFilter`. With a budget, it may raise `OutOfTime`.
    """

    def __init__(
        self,
        curves: Curves,
        rules: Sequence[BoundRule],
        has_tasks: bool,
        budget: Budget | None = None,
    ) -> None:
        self._curves, self._budget = curves, budget
        self._rules = [rule for rule in rules if rule.is_about_shifts]
        self._has_tasks = has_tasks
        self.has_judged = False  # whether a rule has refused or priced any shift
        self.refusals: Counter[str] = Counter()  # by rule, of options that had no variant left

    def variants(self, option: Option) -> Iterator[Variant]:
        """Together they hold each lawful timing of the option's breaks, once."""
        curves, found, refusing = self._curves, False, set[str]()
        parts = _independent(curves.break_starts(option), option.shift_type.breaks, curves.step)
        for starts in in_time(parts, self._budget):
            for variant in self._lawful(option, starts, refusing):
                found = True
                yield variant
        if not found:
            self.refusals.update(refusing)

    def _lawful(self, option: Option, starts: Starts, refusing: set[str]) -> Iterator[Variant]:
        """Asks the rules about every timing, and joins those of one price again."""
        has_only_tasks = self._has_tasks and not self._curves.roles[option.shift_type.id].curves
        if not self._rules or has_only_tasks:
            yield Variant(option, starts, option.cost)
            return
        by_price: dict[float, list[tuple[int, ...]]] = {}
        for timing in product(*starts):
            if self._budget is not None:  # a rule can be slow, so look each time
                self._budget.require_time(GRACE)
            by_price.setdefault(self._price(option, timing, refusing), []).append(timing)
        self.has_judged |= any(by_price)
        by_price.pop(math.inf, None)
        for price, timings in by_price.items():
            yield from (Variant(option, one, option.cost + price) for one in _boxes(timings))

    def _price(self, option: Option, timing: Sequence[int], refusing: set[str]) -> float:
        """Of the soft rules. A hard one that is broken makes it infinite, and joins `refusing`."""
        pairs = zip(timing, option.shift_type.breaks, strict=True)
        entries = [Entry(start, start + rule.length, None, 0) for start, rule in pairs]
        view, price = view_of(self._curves, "#", option, entries, True), 0.0
        for rule in self._rules:
            if not rule.covers(option):
                continue
            for violation in rule.check(view):
                if rule.rule.weight is None:
                    price = math.inf
                    refusing.add(rule.label)
                else:
                    price += rule.rule.weight * violation.amount
        return price


def _independent(
    starts: Sequence[Sequence[int]], breaks: Sequence[Break], step: int
) -> Iterator[Starts]:
    """Splits the first break's starts by which starts they leave to the next, and so on."""
    if len(starts) <= 1:
        if all(starts):
            yield tuple(map(tuple, starts))
        return

    def followers(start: int) -> list[int]:
        end = start + breaks[0].length
        first = max(end + breaks[1].gap_before, -(-end // step) * step)  # no step has two breaks
        return [later for later in starts[1] if later >= first]

    for allowed, alike in groupby(starts[0], followers):
        own = tuple(alike)
        yield from ((own, *rest) for rest in _independent([allowed, *starts[2:]], breaks[1:], step))


def _boxes(timings: list[tuple[int, ...]]) -> Iterator[Starts]:
    """Cartesian products of lists of starts, which together are just these sorted timings."""
    if not timings[0]:
        yield ()
        return
    firsts: dict[tuple[tuple[int, ...], ...], list[int]] = {}
    for first, group in groupby(timings, lambda timing: timing[0]):
        firsts.setdefault(tuple(timing[1:] for timing in group), []).append(first)
    for rests, own in firsts.items():
        yield from ((tuple(own), *box) for box in _boxes(list(rests)))
