"""The shifts on offer, indexed so that the cheapest one around some work is found at once."""

from __future__ import annotations

from itertools import accumulate, groupby
from operator import attrgetter

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.sets import Masks, Sets
from cpshift.model.problem import Problem


class _ThresholdIndex:
    """For any day and value, the mask of that day's options whose key is at least the value."""

    def __init__(self, masks: Masks, keys_by_day: list[list[int]]) -> None:
        nothing = masks.add([])
        rungs: list[int] = []
        firsts = []
        for keys in keys_by_day:
            firsts.append(len(rungs))
            mask, value = nothing, max(keys) + 1
            falling = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
            for key, members in groupby(falling, keys.__getitem__):
                rungs += [mask] * (value - key)
                mask, value = masks.add(members, mask), key
            rungs.append(mask)
        self._rungs = ints_of(rungs)
        self._first = ints_of([*firsts, len(rungs)])
        self._top = ints_of([max(keys) + 1 for keys in keys_by_day])

    def mask(self, day: int, value: int) -> int:
        rung = self._first[day] + max(0, self._top[day] - value)
        return self._rungs[min(rung, self._first[day + 1] - 1)]


class Catalogue:
    """Day d offers the options from `first[d]` up to `first[d + 1]`, cheapest first.

    Domains and masks count from the day's first option. The breaks of option o are the rows from
    `first_break[o]` up to `first_break[o + 1]`; their windows are in the plan's minutes.
    """

    def __init__(self, problem: Problem) -> None:
        options = problem.options
        by_day = [list(group) for _, group in groupby(options, attrgetter("day"))]
        self.days = len(by_day)
        self.first = ints_of(accumulate([len(group) for group in by_day], initial=0))
        self.widest_day = max(map(len, by_day), default=0)
        self.start = ints_of([option.start for option in options])
        self.end = ints_of([option.end for option in options])
        self.cost = ints_of([problem.money(option.cost) for option in options])
        self.longest = max([1] + [option.end - option.start for option in options])

        breaks = [(option, rule) for option in options for rule in option.shift_type.breaks]
        counts = [len(option.shift_type.breaks) for option in options]
        self.most_breaks = max(counts, default=0)
        self.first_break = ints_of(accumulate(counts, initial=0))
        self.break_earliest = ints_of([option.start + rule.earliest for option, rule in breaks])
        self.break_latest = ints_of([min(o.start + rule.latest, o.end) for o, rule in breaks])
        self.break_length = ints_of([rule.length for _, rule in breaks])
        self.break_gap = ints_of([rule.gap_before for _, rule in breaks])

        self.masks = Masks(self.widest_day)
        self._early = _ThresholdIndex(self.masks, [[-o.start for o in group] for group in by_day])
        self._late = _ThresholdIndex(self.masks, [[o.end for o in group] for group in by_day])
        self._roomy = _ThresholdIndex(
            self.masks, [[o.working_minutes for o in group] for group in by_day]
        )
        self._first = self._last = 0
        self._opens = ints_of([min([o.start for o in group]) for group in by_day])
        self._closes = ints_of(accumulate([max([o.end for o in group]) for group in by_day], max))

    def reserve(self, first: int, last: int) -> None:
        """Keeps these minutes at the start and the end of every shift free of work and breaks."""
        self._first, self._last = max(self._first, first), max(self._last, last)

    def narrow_break(self, option: int, number: int, earliest: int, latest: int) -> None:
        """Gives one break of an option a narrower window, for the whole search."""
        row = self.first_break[option] + number
        self.break_earliest[row], self.break_latest[row] = earliest, latest

    def first_day_open_at(self, minute: int) -> int:
        """No shift of an earlier day lasts until this minute."""
        low, high = 0, self.days
        while low < high:
            middle = (low + high) >> 1
            if self._closes[middle] < minute:
                low = middle + 1
            else:
                high = middle
        return low

    def opens_by(self, day: int, minute: int) -> bool:
        """Whether there is such a day, and one of its shifts starts by this minute."""
        return day < self.days and self._opens[day] <= minute

    def cheapest(self, day: int, leave: int, back: int, busy: int) -> int:
        """The cheapest option that spans `leave` to `back` with `busy` working minutes, or -1."""
        early, late = self._starting_by(day, leave), self._lasting_until(day, back)
        found = self.masks.first_common(early, late, self._with_room_for(day, busy))
        return found + self.first[day] if found >= 0 else -1

    def cheapest_in(self, sets: Sets, var: int, day: int, leave: int, back: int, busy: int) -> int:
        """As `cheapest`, among the members of a domain."""
        early, late = self._starting_by(day, leave), self._lasting_until(day, back)
        found = sets.first_in(var, self.masks, early, late, self._with_room_for(day, busy))
        return found + self.first[day] if found >= 0 else -1

    def narrow(self, sets: Sets, var: int, day: int, leave: int, back: int, busy: int) -> bool:
        """Keeps the options that `cheapest` would choose from."""
        return (
            sets.keep(var, self.masks, self._starting_by(day, leave))
            and sets.keep(var, self.masks, self._lasting_until(day, back))
            and sets.keep(var, self.masks, self._with_room_for(day, busy))
        )

    def breaks(self, option: int) -> int:
        return self.first_break[option + 1] - self.first_break[option]

    def _starting_by(self, day: int, leave: int) -> int:
        return self._early.mask(day, self._first - leave)

    def _lasting_until(self, day: int, back: int) -> int:
        return self._late.mask(day, back + self._last)

    def _with_room_for(self, day: int, busy: int) -> int:
        return self._roomy.mask(day, busy + self._first + self._last if busy else 0)
