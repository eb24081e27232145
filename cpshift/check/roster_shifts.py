"""Shift rules on the shifts of a roster, which have times and breaks but no tasks.

A rule that reads only a shift's type, times and breaks is judged exactly. For one that reads the
tasks, it depends on the demand:

- On curves, the work is shown as stand-in tasks; see `design_rules`.
- Counts say nothing of the work. A shift is refused or priced only if it breaks the rule both when
  idle and when working throughout, and the rule is named as not applied to the work itself.
- A plan's shifts have been judged with their tasks. The hard rules are left to judge the spare
  shifts that a roster adds, in the same way as for counts.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, cast

from cpshift.api.rulebook import BoundRule
from cpshift.api.views import READ_BREAK_TIMES, ShiftView
from cpshift.check.design_rules import (
    DesignRules,
    FilledShift,
    break_entries,
    free_spans,
    milder,
    view_of,
)
from cpshift.model.calendar import Option
from cpshift.model.errors import PluginError
from cpshift.model.needs import Needs
from cpshift.model.violation import Violation

Breaks = list[tuple[int, int]]  # the start and the length of each
_MOST_TIMINGS = 2000  # ways to place one shift's breaks that are tried
_MOST_IN_ALL = 200_000  # the same over all shifts on offer, unless that leaves under `_FEWEST` each
_FEWEST = 50
_SAMPLES = 12  # of each type's shifts, beyond the first few
_GRIDS = 1, 5, 10, 15, 30, 60, 120, 240  # minutes between the starts that are tried for a break


class Judgement(NamedTuple):
    """Of one rule on one shift."""

    rule: BoundRule
    violations: list[Violation]
    reads_break_times: bool
    is_exact: bool  # False if the real work, which is not known, could make the verdict milder

    @property
    def price(self) -> float:
        """Infinite if a hard rule is broken."""
        if (weight := self.rule.rule.weight) is None:
            return math.inf if self.violations else 0
        return weight * math.fsum(one.amount for one in self.violations)


class Timing(NamedTuple):
    """The cheapest way that was found to place a shift's breaks, and what the rules say of it."""

    breaks: Breaks
    judgements: list[Judgement]
    is_exact: bool  # whether it is proven that no other breaks, and no real work, cost less

    @property
    def price(self) -> float:
        return sum(one.price for one in self.judgements)


class RosterShiftRules:
    """`rules` are those that apply. `on_curves` is set if the demand is curves."""

    def __init__(self, needs: Needs, rules: Sequence[BoundRule]) -> None:
        self._needs = needs
        options = [option for day in needs.period.options for option in day]
        self.on_curves = DesignRules(needs.curves, rules, options) if needs.curves else None
        self.rules = self.on_curves.on_work if self.on_curves else list(rules)
        if needs.kind == "plan":
            self.rules = [rule for rule in rules if rule.is_hard]
        self._most_timings = min(_MOST_TIMINGS, max(_FEWEST, _MOST_IN_ALL // max(1, len(options))))
        self._best: dict[tuple[str, int, int], Timing] = {}
        self._reading_work = set[str]()

    def has_read_work(self, rule: BoundRule) -> bool:
        """Whether the rule has asked for the tasks of a shift that is only counted."""
        return rule.label in self._reading_work

    def judge(self, option: Option, breaks: Breaks) -> list[Judgement]:
        """By each rule that the shift is subject to."""
        return [self._judge(rule, option, breaks) for rule in self.rules if rule.covers(option)]

    def best_timing(self, option: Option) -> Timing:
        """The earliest of the cheapest. Its price is infinite if no lawful one was found."""
        key = option.shift_type.id, option.start, option.end
        if key not in self._best:
            self._best[key] = self._search(option)
        return self._best[key]

    def try_samples(self, require_time: Callable[[], object] = bool) -> dict[str, list[Timing]]:
        """By type: the best timings of its shortest and longest shift, and of some in between."""
        if not self.rules:
            return {}
        by_type: dict[str, list[Option]] = defaultdict(list)
        for day in self._needs.period.options:
            for option in day:
                by_type[option.shift_type.id].append(option)
        found: dict[str, list[Timing]] = defaultdict(list)
        for name, options in by_type.items():
            # For a fixed type the first seven are a week, which shows a rule for one weekday.
            samples = options[:7] + options[7 :: 1 + len(options) // _SAMPLES]
            samples += [pick(options, key=lambda one: one.end - one.start) for pick in (min, max)]
            for option in samples:
                require_time()
                found[name].append(self.best_timing(option))
        return found

    def _search(self, option: Option) -> Timing:
        breaks = option.early_breaks
        best = _timing(breaks, self.judge(option, breaks))
        # What does not depend on the breaks' times is the least that any timing costs.
        least = sum(one.price for one in best.judgements if not one.reads_break_times)
        if best.price <= least:
            return best
        starts, is_exact = self._starts(option)
        for breaks in _spaced(option, starts):
            timing = _timing(breaks, self.judge(option, breaks))
            if timing.price <= least:
                return timing
            is_exact &= timing.is_exact
            best = min(best, timing, key=lambda one: one.price)
        return best._replace(is_exact=is_exact and best.is_exact)

    def _starts(self, option: Option) -> tuple[list[Sequence[int]], bool]:
        """For each break the starts to try, and whether those are all that there are."""
        curves = self._needs.curves
        every = curves.break_starts(option) if curves else option.break_windows
        for grid in _GRIDS:
            starts: list[Sequence[int]] = [sorted({*one[::grid], one[-1]}) for one in every]
            if math.prod(map(len, starts)) <= self._most_timings:
                return starts, grid == 1
        return [one[:1] for one in every], False

    def _judge(self, rule: BoundRule, option: Option, breaks: Breaks) -> Judgement:
        entries = break_entries(breaks)
        if curves := self._needs.curves:
            view = view_of(curves, "#", option, entries, True)
            found = rule.check(view)
            is_exact = self.on_curves is not None and self.on_curves.is_exact
            return Judgement(rule, found, _reads_break_times(cast(FilledShift, view)), is_exact)
        idle = FilledShift(self._needs.period, "#", option, entries, [])
        found = _attempt(rule, idle)
        if not idle.was_work_read:
            return Judgement(rule, found, _reads_break_times(idle), True)
        self._reading_work.add(rule.label)
        # More tasks never cure a monotone rule, so what the idle shift breaks, every shift does.
        is_sure = rule.is_hard and rule.rule.monotone
        if found and not is_sure:
            spans = free_spans(option.start, option.end, [entry[:2] for entry in entries])
            found = milder(found, _attempt(rule, idle.refilled(spans)))
        return Judgement(rule, found, True, is_sure or not found)


def _reads_break_times(shift: FilledShift) -> bool:
    """Stand-in tasks end where breaks begin, so to read them is to read the breaks' times."""
    return shift.was_work_read or bool(shift.view._aspects_read() & READ_BREAK_TIMES)


def _attempt(rule: BoundRule, shift: FilledShift) -> list[Violation]:
    """No verdict if the rule fails on made-up work, as one may that counts on a real task."""
    try:
        return rule.check(cast(ShiftView, shift))
    except PluginError:
        if shift.was_work_read:
            return []
        raise


def _timing(breaks: Breaks, judgements: list[Judgement]) -> Timing:
    is_barred = any(one.is_exact and one.price == math.inf for one in judgements)
    return Timing(breaks, judgements, is_barred or all(one.is_exact for one in judgements))


def _spaced(option: Option, starts: Sequence[Sequence[int]]) -> Iterator[Breaks]:
    """Each choice of these starts in which every break keeps its distance from the one before."""
    rules = option.shift_type.breaks
    for chosen in product(*starts):
        breaks = [(start, rule.length) for start, rule in zip(chosen, rules, strict=True)]
        gaps = (chosen[at] - sum(breaks[at - 1]) for at in range(1, len(rules)))
        if all(gap >= rule.gap_before for gap, rule in zip(gaps, rules[1:], strict=True)):
            yield breaks
