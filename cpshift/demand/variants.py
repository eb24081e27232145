"""Divides an option into variants, in each of which every break can be placed on its own.

Gaps between breaks, and site rules that read their times, are what make more than one.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple

from cpshift.api.rulebook import BoundRule
from cpshift.check.design_rules import view_of
from cpshift.check.facts import Entry
from cpshift.model.calendar import Option
from cpshift.model.curves import Curves
from cpshift.model.scenario import Break

Starts = tuple[tuple[int, ...], ...]  # for each break, the minutes at which it may start


class Variant(NamedTuple):
    option: Option
    starts: Starts
    cost: float  # with the price of the soft rules that it breaks


class Divider:
    """Rules see a shift that serves curves and has no tasks. One with tasks is vetted later."""

    def __init__(self, curves: Curves, rules: Sequence[BoundRule], has_tasks: bool) -> None:
        self._curves = curves
        self._rules = [rule for rule in rules if rule.is_about_shifts]
        self._has_tasks = has_tasks
        self.has_judged = False  # whether a rule has refused or priced any shift
        self.refusals: Counter[str] = Counter()  # by rule, of options that had no variant left

    def variants(self, option: Option) -> Iterator[Variant]:
        breaks, found, refusing = option.shift_type.breaks, False, set[str]()
        for starts in _independent(self._curves.break_starts(option), breaks, self._curves.step):
            for variant in self._lawful(option, starts, refusing):
                found = True
                yield variant
        self.refusals.update([] if found else refusing)

    def _lawful(self, option: Option, starts: Starts, refusing: set[str]) -> Iterator[Variant]:
        has_only_tasks = self._has_tasks and not self._curves.roles[option.shift_type.id].curves
        if not self._rules or has_only_tasks:
            yield Variant(option, starts, option.cost)
            return
        by_price: dict[float, list[tuple[int, ...]]] = {}
        for timing in product(*starts):
            by_price.setdefault(self._price(option, timing, refusing), []).append(timing)
        self.has_judged |= any(by_price)
        by_price.pop(math.inf, None)
        for price, timings in by_price.items():
            yield from (Variant(option, one, option.cost + price) for one in _boxes(timings))

    def _price(self, option: Option, timing: Sequence[int], refusing: set[str]) -> float:
        pairs = zip(timing, option.shift_type.breaks, strict=True)
        entries = [Entry(start, start + rule.length, None, 0) for start, rule in pairs]
        view, price = view_of(self._curves, "#", option, entries, True), 0.0
        for rule in self._rules:
            for violation in rule.check(view) if rule.covers(option) else ():
                weight = rule.rule.weight
                price += math.inf if weight is None else weight * violation.amount
                refusing.update([rule.label] if weight is None else [])
        return price


def _independent(
    starts: Sequence[Sequence[int]], breaks: Sequence[Break], step: int
) -> Iterator[Starts]:
    if len(starts) <= 1:
        yield from [tuple(map(tuple, starts))] if all(starts) else []
        return

    def followers(start: int) -> list[int]:
        end = start + breaks[0].length
        first = max(end + breaks[1].gap_before, -(-end // step) * step)  # no step has two breaks
        return [later for later in starts[1] if later >= first]

    for allowed, alike in groupby(starts[0], followers):
        own = tuple(alike)
        yield from ((own, *rest) for rest in _independent([allowed, *starts[2:]], breaks[1:], step))


def _boxes(timings: list[tuple[int, ...]]) -> Iterator[Starts]:
    """Products of lists of starts that together are just these timings."""
    if not timings[0]:
        yield ()
        return
    firsts: dict[tuple[tuple[int, ...], ...], list[int]] = {}
    for first, group in groupby(timings, lambda timing: timing[0]):
        firsts.setdefault(tuple(timing[1:] for timing in group), []).append(first)
    for rests, own in firsts.items():
        yield from ((tuple(own), *box) for box in _boxes(list(rests)))
