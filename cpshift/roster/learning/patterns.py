"""Generalises an unlawful line to a forbidden pattern of days, and matches such patterns.

A pattern says which *kinds* of day, a shift or a day off, each of some days in a row may have. It
grows from the core one kind at a time, for as long as the same violation stays. The machine that
matches patterns is the subset construction: it remembers every match that is under way.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from cpshift.api.lines import DayFacts
from cpshift.kernel import Random
from cpshift.model.calendar import Option
from cpshift.roster.day_options import DayOptions
from cpshift.roster.learning.oracle import Line, Oracle
from cpshift.roster.readings import Reading
from cpshift.roster.state_machines import StateMachine

Kind = Hashable  # None is a day off
_MOST_KINDS = 16  # with more different shifts, all those of one type are one kind
_MARGIN = 6  # days before and after the core that may belong to its pattern
_LONGEST = 16  # days of a core
_TRIALS = 5  # of a whole pattern


class Pattern(NamedTuple):
    cells: tuple[frozenset[Kind], ...]
    # The days on which it can begin, which are weekdays in a cycle. It may reach out of the period.
    firsts: frozenset[int]
    price: float


class Kinds:
    """The kinds of day that a roster has, and the options of each."""

    def __init__(self, day_options: DayOptions) -> None:
        self._day_options, self._period = day_options, day_options.period
        self._is_exact = max(map(len, self._period.options)) <= _MOST_KINDS
        self._options: list[dict[Kind, list[Option]]] = [{} for _ in self._period.dates]
        for by_kind, options in zip(self._options, self._period.options, strict=True):
            for option in options:
                by_kind.setdefault(self.of(option), []).append(option)
        self.every = list(dict.fromkeys([None, *(kind for own in self._options for kind in own)]))

    def of(self, option: Option | None) -> Kind:
        if option is None:
            return None
        seen = self._period.day_shift(option)
        is_family = option.shift_type.latest_start or option.shift_type.max_length
        return (
            (seen.type, seen.clock, seen.end - seen.start)
            if is_family and self._is_exact
            else seen.type
        )

    def options(self, day: int, kind: Kind) -> list[Option]:
        return self._options[day % len(self._options)].get(kind, [])

    def matches(self, pattern: Pattern, line: Line) -> bool:
        kinds, length = list(map(self.of, line)), len(line)
        if self._period.cyclic:
            firsts = [day for day in range(length) if day % 7 in pattern.firsts]
            kinds *= 2 + len(pattern.cells) // length
        else:
            firsts = list(pattern.firsts)
        return any(
            all(
                kinds[day] in cell
                for day, cell in enumerate(pattern.cells, first)
                if 0 <= day < len(kinds)
            )
            for first in firsts
        )

    def machine(self, patterns: Sequence[Pattern], label: str) -> StateMachine:
        """All the patterns are hard, or all are soft."""
        period, is_hard = self._period, patterns[0].price == math.inf
        last = None if period.cyclic else len(period.dates) - 1

        def sees(day: DayFacts) -> tuple[int, Kind]:
            return period.column[day.date], self.of(day.shift._option if day.shift else None)

        def step(
            memory: frozenset[tuple[int, int]] | None, view: tuple[int, Kind]
        ) -> tuple[Hashable, float]:
            """A match under way is a pattern's number, with the number of its next cell."""
            (day, kind), matches, going, amount = view, set(memory or ()), [], 0.0
            for number, pattern in enumerate(patterns):
                if day in pattern.firsts:
                    matches.add((number, 0))
                if not day:
                    matches.update((number, -first) for first in pattern.firsts if first < 0)
            for number, at in matches:
                cells, _, price = patterns[number]
                if kind in cells[at] and (at + 1 == len(cells) or day == last):
                    amount += 1 if is_hard else price
                elif kind in cells[at]:
                    going.append((number, at + 1))
            return frozenset(going), amount

        reading = Reading(self._day_options, sees, is_dated=True)
        price, part = math.inf if is_hard else 1, tuple(patterns)
        return StateMachine(label, part, step, price, reads_past=False, reading=reading)


class PatternLearner:
    """Generalises one core."""

    def __init__(self, oracle: Oracle, kinds: Kinds, random: Random, core: Line) -> None:
        self._oracle, self._kinds, self._random, self._core = oracle, kinds, random, core
        self._shifts = oracle.shifts_of(core)
        self._culprit = getattr(oracle.violations(core)[0], "day", None)
        self._cells: dict[int, list[Kind]] = {}  # by day; the first kind is the core's

    def generalise(self, is_movable: bool) -> Pattern | None:
        """Unless it `is_movable`, the pattern holds only on the core's own days."""
        shifts, every = self._shifts, self._kinds.every
        if not shifts or max(shifts) - min(shifts) >= _LONGEST:
            return None
        days = self._days()
        cells = self._cells = {day: [self._kinds.of(shifts.get(day))] for day in days}
        if not all(self._stays(self._random_fill()) for _ in range(_TRIALS)):
            return None
        moves = self._moves() if is_movable else [0]
        for day in days:
            self._widen(day, moves)
        if not all(self._stays(self._random_fill()) for _ in range(_TRIALS)):
            return None
        telling = [day for day in days if len(cells[day]) < len(every)]
        if not telling:
            return None
        span = range(min(telling), max(telling) + 1)
        if self._oracle.period.cyclic:
            firsts = [(span.start + move) % 7 for move in moves]
        else:
            firsts = [span.start + move for move in moves if span.stop + move > 0]
        price = self._oracle.price(self._core) or math.inf
        return Pattern(tuple(frozenset(cells[day]) for day in span), frozenset(firsts), price)

    def _widen(self, day: int, moves: Sequence[int]) -> None:
        """Adds to a day's cell each kind with which the violation stays.

        A day beyond the line's ends is tried with the core moved inwards. If no move brings it into
        the line, its kind can never matter.
        """
        move = min((one for one in moves if self._is_in_line(day + one)), key=abs, default=None)
        for kind in self._kinds.every:
            if kind not in self._cells[day] and (
                move is None or all(self._stays(fill, move) for fill in self._fills(day, kind))
            ):
                self._cells[day].append(kind)

    def _days(self) -> list[int]:
        """Those of the core, and then the margins from the inside out."""
        first, last = min(self._shifts), max(self._shifts)
        days = list(range(first, last + 1))
        for distance in range(1, _MARGIN + 1):
            days += [first - distance, last + distance]
        return days[: self._oracle.length] if self._oracle.period.cyclic else days

    def _is_in_line(self, day: int) -> bool:
        return self._oracle.period.cyclic or 0 <= day < self._oracle.length

    def _fills(self, day: int, kind: Kind) -> Iterator[dict[int, Kind]]:
        """Lines with this kind on this day. Days next to it have it too where they can, or any."""
        own = {one: kinds[0] for one, kinds in self._cells.items()}
        yield own | {day: kind}
        yield own | {one: kind for one, kinds in self._cells.items() if kind in kinds} | {day: kind}
        yield self._random_fill() | {day: kind}

    def _random_fill(self) -> dict[int, Kind]:
        return {day: kinds[self._random.below(len(kinds))] for day, kinds in self._cells.items()}

    def _stays(self, kinds: dict[int, Kind], move: int = 0) -> bool:
        """Whether these days, so many days later, have the violation or cannot be worked."""
        line = self._line(kinds, move)
        return line is None or self._has_violation(line, move)

    def _line(self, kinds: dict[int, Kind], move: int) -> Line | None:
        """With shifts of these kinds, so many days later. None if they cannot be worked."""
        shifts = {}
        for day, kind in kinds.items():
            if kind is not None and self._is_in_line(day + move):
                if not (options := self._kinds.options(day + move, kind)):
                    return None
                shifts[day + move] = options[self._random.below(len(options))]
        return self._oracle.line(shifts)

    def _has_violation(self, line: Line, move: int) -> bool:
        days = [getattr(one, "day", None) for one in self._oracle.violations(line)]
        if self._culprit is None:
            return bool(days)
        return (self._culprit + move) % len(line) in days

    def _moves(self) -> list[int]:
        """By how many days the core can be moved, and stay unlawful."""
        first, last, length = min(self._shifts), max(self._shifts), self._oracle.length
        moves = range(7) if self._oracle.period.cyclic else range(-first, length - last)
        own = {day: self._cells[day][0] for day in self._shifts}
        return [
            move
            for move in moves
            if not move or ((line := self._line(own, move)) and self._has_violation(line, move))
        ]
