"""The resource profile of one declared plan limit, as in timetabling for `cumulative`.

A *point* is one minute under one key; a limit without time has one minute, and one without keys
has one key. Each point has a reversible sum for each statistic, and the excess that follows from
those sums. In go tasks, breaks and duties, one at a time. Out comes the total excess.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cpshift.kernel.arrays import Floats, floats, floats_of, ints, ints_of, packed
from cpshift.kernel.trail import Cells, Trail

TASK, BREAK, DUTY = range(3)  # an item is a task, a row of the catalogue's breaks, or an option
_TASK, _BREAK, _DUTY = TASK, BREAK, DUTY
_UNITS = 1e7  # to 1 of excess, so that it can be summed and taken back exactly
_MOST_UNITS = 1e15  # at one point
_ROUNDING = 1e-9


class Reach(NamedTuple):
    """The minutes at which an item counts, from `before` its start until `after` it."""

    before: int = 0
    after: int = 0
    lasts: bool = False  # `after` is counted from its last minute, and not from its first
    is_cut: bool = False  # a window that opens at each of them counts the minutes that it holds


class UsageTables(NamedTuple):
    """What one statistic adds to one column, for any item."""

    column: int
    kind: int
    value: Sequence[int]  # by item; 0 if it is not picked
    by_minute: bool  # the value is for each of its minutes
    on_option: Sequence[bool]  # whether the items of such a shift count
    doing: int  # the bits that the shift's tasks must have between them
    keys: Sequence[Sequence[int]]  # by task or by option
    is_keyed_by_task: bool
    bands: Sequence[tuple[int, int]]  # in order; only the parts of items in these count
    reach: Reach


class LimitTables(NamedTuple):
    """A limit in numbers. Column 0 counts the items that make a point exist."""

    usages: Sequence[UsageTables]
    # The first row is the excess. The others are conditions, which hold up to 0.
    weights: Sequence[Sequence[float]]
    constants: Sequence[float]
    keys: int
    origin: int  # the plan's minute that is the first here
    minutes: int
    is_ranked: bool  # each item that starts at a point is judged, without those after it
    is_monotone: bool  # no item can lower the excess
    is_timed: bool  # it matters when a task or a break starts
    is_cumulative: bool  # and each counts the same at each of its own minutes, and at no other
    option_class: Sequence[int]  # tasks count alike on options of one class
    # By item, of all three kinds in turn: whether it counts, and whether it can raise the excess.
    concerns: Sequence[bool]
    harms: Sequence[bool]
    items: tuple[int, int, int]  # how many there are of each kind


class Usage:
    """`UsageTables` in flat arrays."""

    def __init__(self, tables: UsageTables) -> None:
        self.column, self.kind, self.doing = tables.column, tables.kind, tables.doing
        self.before, self.after, self.lasts, self.is_cut = tables.reach
        self.by_minute, self.is_keyed_by_task = tables.by_minute, tables.is_keyed_by_task
        self.on_option, self.value = ints_of(tables.on_option), ints_of(tables.value)
        self.key_at, self.keys = packed(tables.keys)
        self.band_start = ints_of([start for start, _ in tables.bands])
        self.band_end = ints_of([end for _, end in tables.bands])


class Profile:
    """`unit_price` is in the board's money, and 0 for a hard limit."""

    def __init__(self, trail: Trail, tables: LimitTables, is_hard: bool, unit_price: float) -> None:
        self.is_hard, self.unit_price = is_hard, unit_price
        self.is_timed, self.is_monotone = tables.is_timed, tables.is_monotone
        self.is_cumulative = tables.is_cumulative
        self.has_duties = DUTY in [usage.kind for usage in tables.usages]
        self.option_class = ints_of(tables.option_class)
        self.concerns, self.harms = ints_of(tables.concerns), ints_of(tables.harms)
        self._breaks_from, self._duties_from = tables.items[0], sum(tables.items[:2])
        self.duties_harm = True in tables.harms[self._duties_from :]
        self._usages = [Usage(usage) for usage in tables.usages]
        self._needs_occasion = 0 in [usage.column for usage in tables.usages]
        self._is_ranked = tables.is_ranked
        self._width, self._rows = len(tables.weights[0]), len(tables.weights)
        self._weights = floats_of([weight for row in tables.weights for weight in row])
        self._constants = floats_of(tables.constants)
        self._origin, self._minutes = tables.origin, tables.minutes
        self._is_recording, self._rises, self._rise_weight = False, floats(1), 0.0
        points = tables.keys * tables.minutes
        self._sums = Cells(trail, ints(points * self._width))
        self._excess = Cells(trail, ints(points))
        self._total = Cells(trail, ints(1))
        if points == 1:  # a limit on the whole plan binds an empty one too
            self._raise(0, 0, 0, 1, 0, 0)

    def total(self) -> int:
        """The excess at all points, in small whole units."""
        return self._total.values[0]

    def amount(self) -> float:
        return self._total.values[0] / _UNITS

    def slot(self, kind: int, item: int) -> int:
        """An item's place in `concerns` and `harms`."""
        if kind == _TASK:
            return item
        return item + (self._breaks_from if kind == _BREAK else self._duties_from)

    def add(
        self, kind: int, item: int, option: int, doing: int, start: int, length: int, sign: int
    ) -> None:
        """Counts an item of a shift with this option. A `sign` of -1 takes it out again."""
        for usage in self._usages:
            if usage.kind == kind and self._value(usage, item, option, doing):
                owner = item if usage.is_keyed_by_task else option
                self._add_usage(usage, owner, start, start + length, sign * usage.value[item])

    def change_duty(
        self, old: int, old_start: int, old_end: int, new: int, start: int, end: int, doing: int
    ) -> None:
        """As taking one option out and adding another, but minutes that both have are let be."""
        for usage in self._usages:
            if usage.kind != _DUTY:
                continue
            was, now = self._value(usage, old, old, doing), self._value(usage, new, new, doing)
            is_plain = (
                usage.lasts and not usage.by_minute and self._minutes == len(self._excess.values)
            )
            if is_plain and was == now and max(old_start, start) < min(old_end, end):
                self._add_usage(usage, new, start, old_start, now)
                self._add_usage(usage, new, old_end, end, now)
                self._add_usage(usage, old, old_start, start, -was)
                self._add_usage(usage, old, end, old_end, -was)
            else:
                self._add_usage(usage, old, old_start, old_end, -was)
                self._add_usage(usage, new, start, end, now)

    def record_rises(self, rises: Floats, weight: float) -> None:
        """Until `stop_recording`, each change of the amount is also added to its minute's entry."""
        self._is_recording, self._rises, self._rise_weight = True, rises, weight / _UNITS

    def stop_recording(self) -> None:
        self._is_recording = False

    def is_blamed(
        self, kind: int, item: int, option: int, doing: int, start: int, length: int
    ) -> bool:
        """Whether an item that can raise the excess counts at a point that has one."""
        if not (self.total() and self.harms[self.slot(kind, item)]):
            return False
        for usage in self._usages:
            if usage.kind != kind or not self._value(usage, item, option, doing):
                continue
            first, last = 0, 1
            if self._minutes > 1:
                first = max(0, start - usage.before - self._origin)
                last = start + (length if usage.lasts else 1) + usage.after - self._origin
            owner = item if usage.is_keyed_by_task else option
            for at in range(usage.key_at[owner], usage.key_at[owner + 1]):
                for minute in range(first, min(last, self._minutes)):
                    if self._excess.values[usage.keys[at] * self._minutes + minute]:
                        return True
        return False

    def _value(self, usage: Usage, item: int, option: int, doing: int) -> int:
        counts = usage.on_option[option] and doing & usage.doing == usage.doing
        return usage.value[item] if counts else 0

    def _add_usage(self, usage: Usage, owner: int, start: int, end: int, value: int) -> None:
        """Each part of the item that lies in a band is an item to itself."""
        if value == 0:
            return
        for band in range(len(usage.band_start)):
            first, last = max(start, usage.band_start[band]), min(end, usage.band_end[band])
            if first < last:
                for at in range(usage.key_at[owner], usage.key_at[owner + 1]):
                    self._spread(usage, usage.keys[at], first, last, value)

    def _spread(self, usage: Usage, key: int, start: int, end: int, value: int) -> None:
        column, whole = usage.column, value * (end - start) if usage.by_minute else value
        if self._minutes == 1:
            self._raise(key, column, 0, 1, whole, 0)
            return
        first, last = start - usage.before - self._origin, end - self._origin
        if usage.is_cut:  # the overlap rises, stays and falls, as the window slides past
            most = min(end - start, usage.before + 1)
            self._raise(key, column, first, first + most, value, value)
            self._raise(key, column, first + most, last - most + 1, value * most, 0)
            self._raise(key, column, last - most + 1, last, value * (most - 1), -value)
            return
        last = last if usage.lasts else start + 1 - self._origin
        self._raise(key, column, first, last + usage.after, whole, 0)

    def _raise(self, key: int, column: int, first: int, last: int, value: int, slope: int) -> None:
        """Adds `value` at the first of these minutes, and `slope` more at each later one."""
        change = 0
        for minute in range(max(0, first), min(last, self._minutes)):
            point, amount = key * self._minutes + minute, value + slope * (minute - first)
            self._sums.add(point * self._width + column, amount)
            rise = self._excess_at(point) - self._excess.values[point]
            if rise:
                self._excess.add(point, rise)
                change += rise
                if self._is_recording:
                    self._rises[minute] += rise * self._rise_weight
        self._total.add(0, change)

    def _excess_at(self, point: int) -> int:
        occasions = self._sums.values[point * self._width]
        if self._needs_occasion and occasions == 0:
            return 0
        units = 0
        for rank in range(occasions if self._is_ranked else 1):
            units += self._excess_without(point, rank)
        return units

    def _excess_without(self, point: int, fewer: int) -> int:
        """With each sum less by `fewer`."""
        excess, sums = 0.0, point * self._width
        for row in range(self._rows):
            value = self._constants[row]
            for column in range(1, self._width):
                weight = self._weights[row * self._width + column]
                value += weight * (self._sums.values[sums + column] - fewer)
            if (value > _ROUNDING) != (row == 0):
                return 0
            if row == 0:
                excess = value
        return max(1, int(min(excess * _UNITS + 0.5, _MOST_UNITS)))
