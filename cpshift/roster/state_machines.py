"""The terms about the order of days, each as a finite-state machine that reads a line day by day.

An owner's terms go in, and their machines come out. `automata` turns those into tables.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cpshift.model.calendar import Option
from cpshift.model.fields import DAY
from cpshift.model.period import RosterDay
from cpshift.model.staff import AllTerms
from cpshift.roster.readings import Reading

Step = Callable[[Any, Any], tuple[Hashable, float]]
_LEEWAY = 120  # minutes that clock changes may add to a rest that is due


@dataclass(frozen=True)
class StateMachine:
    """`step` turns a memory, at first None, and a day into the next memory and an amount.

    The amount is by how much that day violates the requirement, or else what it costs.
    Machines with the same `label` and `part` behave alike.
    """

    label: str  # the requirement, as the planner wrote it; empty if it is only a price
    part: Hashable
    step: Step
    price: float = math.inf  # of a unit of the amount
    reads_past: bool = True  # whether the previous shifts count
    reads_past_absences: bool = False  # otherwise, those before the period are plain days off
    covers: Callable[[Option], bool] | None = None  # it sees other shifts as days off
    reading: Reading | None = None  # what it sees of a day, if that is no `RosterDay`
    most_steps: int | None = None  # that are worth tabulating, if its steps are slow
    # For the two machines that a line model can hold as a number: that number, in minutes.
    rest: int | None = None
    start_change: int | None = None


def span_text(key: str, span: tuple[float, float | None]) -> str:
    """A term with its range, as a planner would say it."""
    least, most = span
    if most is None:
        return f"{key} at least {least:g}"
    if most == least:
        return f"{key} {least:g}"
    return f"{key} {least:g} to {most:g}"


def machines_of(terms: AllTerms, weekend: range) -> Iterator[StateMachine]:
    """`weekend` has its weekdays."""
    soft = terms.soft or {}
    for key, machine in _by_term(terms, weekend):
        if key in soft:
            # The price is in the label, by which equal machines are known. It is in the tables
            # too, so a soft machine cannot be held as a number.
            label = f"{machine.label} at {soft[key]!r}"
            yield replace(machine, label=label, price=soft[key], rest=None, start_change=None)
        else:
            yield machine


def _by_term(terms: AllTerms, weekend: range) -> Iterator[tuple[str, StateMachine]]:
    """Each machine with the key of its term."""
    if terms.shift_types is not None:
        label, step = (
            f"shift_types {', '.join(terms.shift_types)}",
            partial(_types, set(terms.shift_types)),
        )
        yield "shift_types", StateMachine(label, tuple(terms.shift_types), step)
    yield from _about_times(terms)
    yield from _about_runs(terms)
    if terms.forbidden:
        banned = frozenset(map(tuple, terms.forbidden))
        begun = {sequence[:size] for sequence in banned for size in range(len(sequence))}
        label = "the forbidden sequences"
        yield "forbidden", StateMachine(label, banned, partial(_sequence, banned, begun))
    yield from _about_weekends(terms, weekend)


def _about_runs(terms: AllTerms) -> Iterator[tuple[str, StateMachine]]:
    if span := terms.days_on:
        yield "days_on", StateMachine(span_text("days_on", span), 0, partial(_run, _works, *span))
    if span := terms.days_off:
        label, longest = span_text("days_off", span), partial(_run, _is_at_hand, 0, span[1])
        yield "days_off", StateMachine(label, 0, partial(_run, _is_off, span[0], None))
        yield "days_off", StateMachine(label, 1, longest, reads_past_absences=True)
    for name, span in (terms.runs or {}).items():
        step = partial(_run, partial(_has_type, name), *span)
        yield "runs", StateMachine(span_text(f"runs of {name}", span), 0, step)


def _about_weekends(terms: AllTerms, weekend: range) -> Iterator[tuple[str, StateMachine]]:
    if every := terms.weekend_off_every:
        step = partial(_weekends, weekend, every - 1, True)
        yield "weekend_off_every", StateMachine(f"weekend_off_every {every}", 0, step)
    if (most := terms.max_weekends) is not None:
        step = partial(_weekends, weekend, most, False)
        yield "max_weekends", StateMachine(f"max_weekends {most}", 0, step, reads_past=False)
    if terms.complete_weekends:
        step = partial(_split_weekend, weekend)
        yield "complete_weekends", StateMachine("complete_weekends", 0, step)


def _about_times(terms: AllTerms) -> Iterator[tuple[str, StateMachine]]:
    if (most := terms.max_start_change) is not None:
        label, step = f"max_start_change {most}", partial(_start_limit, most)
        yield "max_start_change", StateMachine(label, 0, step, start_change=most)
    if terms.earlier_start_cost or terms.later_start_cost:
        prices = terms.earlier_start_cost or 0, terms.later_start_cost or 0
        yield "", StateMachine("", prices, partial(_start_price, *prices), 1)
    if rest := terms.min_rest:
        yield "min_rest", StateMachine(f"min_rest {rest}", 0, partial(_rest, rest), rest=rest)
    if not rest or "min_rest" in (terms.soft or ()):
        yield "", StateMachine("shifts do not overlap", 0, partial(_rest, 0), rest=0)
    if (extra := terms.rest_over_days_off) is not None:
        step = partial(_rest_over_days_off, extra)
        yield "rest_over_days_off", StateMachine(f"rest_over_days_off {extra}", 0, step)


def _works(day: RosterDay) -> bool:
    return day.shift is not None


def _is_off(day: RosterDay) -> bool:
    return day.shift is None


def _is_at_hand(day: RosterDay) -> bool:
    """Whether it is a day off on which one could have worked."""
    return day.shift is None and not day.is_absent


def _has_type(name: str, day: RosterDay) -> bool:
    return day.shift is not None and day.shift.type == name


def _types(allowed: set[str], _: None, day: RosterDay) -> tuple[None, float]:
    return None, day.shift is not None and day.shift.type not in allowed


def _run(
    test: Callable[[RosterDay], bool],
    least: int,
    most: int | None,
    memory: tuple[int, int] | None,
    day: RosterDay,
) -> tuple[Hashable, float]:
    """Keeps each run of days that pass the `test` between `least` and `most`.

    It remembers the run's length, and the days that it still owes to reach `least`. A run that
    opens the line owes none, because it may have begun earlier.
    """
    length, owed = memory or (0, 0)
    if not test(day):
        return (0, 0), owed
    owed = max(0, (least if memory and not length else owed) - 1)
    if most is None:
        return (1, owed), 0
    return (min(length + 1, most + 1), owed), length >= most


def _sequence(
    banned: frozenset[tuple[str | None, ...]],
    begun: set[tuple[str | None, ...]],
    memory: tuple[str | None, ...] | None,
    day: RosterDay,
) -> tuple[Hashable, float]:
    """It remembers the longest tail with which a forbidden sequence begins."""
    recent = (*(memory or ()), day.shift.type if day.shift else None)
    tails = [recent[at:] for at in range(len(recent) + 1)]
    return next(tail for tail in tails if tail in begun), len(banned.intersection(tails))


def _weekends(
    weekend: range, most: int, in_a_row: bool, memory: tuple[int, bool] | None, day: RosterDay
) -> tuple[Hashable, float]:
    """It remembers how many weekends were worked, and whether this one has been so far."""
    count, has_worked = memory or (0, False)
    goes_on = day.weekday in weekend[:-1]
    if day.weekday in weekend and day.shift and not has_worked:
        return (min(count + 1, most), goes_on), count >= most
    was_off = day.weekday == weekend[-1] and not has_worked
    return (0 if in_a_row and was_off else count, has_worked and goes_on), 0


def _split_weekend(
    weekend: range, memory: frozenset[bool] | None, day: RosterDay
) -> tuple[Hashable, float]:
    """It remembers whether this weekend's days were worked, or None if it does not count."""
    if day.weekday == weekend[0]:
        memory = frozenset()
    if memory is None or day.is_absent:
        return None, 0
    memory |= {day.shift is not None}
    return (None, len(memory) > 1) if day.weekday == weekend[-1] else (memory, 0)


def _start_limit(most: int, last: int | None, day: RosterDay) -> tuple[Hashable, float]:
    if day.shift is None:
        return None, 0
    change = 0 if last is None else abs(day.shift.clock - last)
    return day.shift.clock, max(0, change - most) / 60


def _start_price(
    earlier: float, later: float, last: int | None, day: RosterDay
) -> tuple[Hashable, float]:
    if day.shift is None:
        return None, 0
    change = 0 if last is None else (day.shift.clock - last) / 60
    return day.shift.clock, max(-earlier * change, later * change)


def _rest(minutes: int, until: int | None, day: RosterDay) -> tuple[Hashable, float]:
    """It remembers until when, from midnight, the rest lasts."""
    if day.shift is None:
        return max(0, (until or 0) - day.minutes), 0
    lacking = max(0, (until or 0) - day.shift.start)
    return max(0, day.shift.end + minutes - day.minutes), lacking / 60


def _rest_over_days_off(
    extra: int, memory: tuple[int, bool] | None, day: RosterDay
) -> tuple[Hashable, float]:
    """It remembers until when the rest lasts, if there are days off, and whether there are."""
    if day.shift is None:
        until = memory and max(-_LEEWAY, min(memory[0] + DAY - day.minutes, DAY + _LEEWAY))
        return memory and (until, True), 0
    is_early = memory is not None and memory[1] and day.shift.start < memory[0]
    return (max(-_LEEWAY, day.shift.end + extra - day.minutes), False), is_early
