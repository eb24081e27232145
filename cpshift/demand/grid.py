"""A design problem in steps and indexes, and the shifts that solve it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cpshift.check.design import DesignChecker
from cpshift.demand.variants import Divider, Variant
from cpshift.model.errors import InputError
from cpshift.model.minimums import memberships
from cpshift.model.plan import Activity, Plan, Shift, Shortfall
from cpshift.model.scenario import Task
from cpshift.runtime.gap import common_step

MOST_VARIANTS = 1_000_000


class Pattern(NamedTuple):
    """One worker's shift. `stretches` are each a curve, a first step and the step after."""

    variant: int
    breaks: tuple[int, ...]  # the minutes at which they start; NO_BREAK where a task stands in
    tasks: tuple[int, ...] = ()
    stretches: tuple[tuple[int, int, int], ...] = ()


NO_BREAK = -(2**40)


class Grid:
    """Steps run on past the horizon's ends: `row` says which step of the demand each is, if any.

    Variants are in order of their start. A *group* is the shift types that serve the same curves.
    """

    def __init__(self, checker: DesignChecker) -> None:
        self.checker = checker
        self.curves = curves = checker.curves
        self.scenario = scenario = checker.facts.scenario
        self.design = curves.design
        alike: dict[object, list[Task]] = {}
        for task in scenario.tasks:
            key = task.start, task.length, task.location, task.contains_break, *task.qualifications
            alike.setdefault(task.id if scenario.rules else key, []).append(task)
        # Tasks that differ only in name are one, with the seats of all.
        self.seats = [
            [(t, n) for t in tasks for n in range(1, t.workers + 1)] for tasks in alike.values()
        ]
        self.tasks = [
            seats[0][0].model_copy(update={"workers": len(seats)}) for seats in self.seats
        ]
        divider = Divider(checker.curves, checker.rules.on_work, bool(checker.facts.tasks))
        self.variants: list[Variant] = []
        for option in sorted(checker.options, key=lambda option: (option.start, option.end)):
            self.variants += divider.variants(option)
            if len(self.variants) > MOST_VARIANTS:
                remedy = "use a larger 'step' in the families, or narrower windows for the breaks"
                raise InputError([f"shift_types: they make over {MOST_VARIANTS} shifts; {remedy}"])
        self.notes = [
            f"rule {name} forbids {count} of the {len(checker.options)} shifts on offer"
            for name, count in divider.refusals.items()
        ]
        has_several_breaks = any(len(kind.breaks) > 1 for kind in scenario.shift_types)
        # Whether every lawful shift is one of some variant, at no lower cost. Bounds rest on that.
        self.is_complete = not (divider.has_judged and self.tasks) and not (
            has_several_breaks and any(task.contains_break for task in self.tasks)
        )
        options = [variant.option for variant in self.variants]
        self.groups = list(dict.fromkeys(role.curves for role in curves.roles.values()))
        group_of = {name: self.groups.index(role.curves) for name, role in curves.roles.items()}
        self.group = [group_of[option.shift_type.id] for option in options]
        self.active = [curves.active(option) for option in options]
        self.spans = [curves.touched(option.start, option.end) for option in options]
        self.first = min([0, *(span.start for span in self.spans)])
        self.last = max([curves.steps, *(span.stop for span in self.spans)])
        clocks = [curves.type_of(option) for option in options]
        self.types = sorted(set(clocks))
        number = {clock: at for at, clock in enumerate(self.types)}
        self.type = [number[clock] for clock in clocks]
        self.limits = scenario.shift_limits
        self.memberships = memberships(self.limits, options)
        self.penalties = [curves.prices.unassigned_minute * task.length for task in self.tasks]

    @property
    def is_plain(self) -> bool:
        """Whether it is enough to know how many of each group are at work in each step."""
        is_free = self.design.switching == "free" or all(len(group) <= 1 for group in self.groups)
        return is_free and not self.tasks

    @property
    def counts_types(self) -> bool:
        return bool(self.design.shift_type_cost) or self.most_types < len(self.types)

    @property
    def most_types(self) -> int:
        return self.design.max_shift_types or len(self.types)

    @cached_property
    def variants_of_type(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.types]
        for variant, kind in enumerate(self.type):
            found[kind].append(variant)
        return found

    @cached_property
    def cost_step(self) -> float:
        """Every total is a multiple of this; 0 if there is no such step."""
        curves, design = self.curves, self.design
        amounts = {variant.cost for variant in self.variants} | set(self.penalties)
        amounts |= {curves.under, design.over, design.shift_type_cost}
        amounts |= {curves.prices.shift_limit} if self.limits else set()
        is_soft = any(use.model_dump().get("weight") is not None for use in self.scenario.rules)
        return 0 if is_soft else common_step(amounts)

    @cached_property
    def least_rate(self) -> float:
        """What a step of work costs on the shift that is the best value."""
        pairs = zip(self.variants, self.active, strict=True)
        return min((one.cost / len(steps) for one, steps in pairs if steps), default=0)

    def longest_twins(self) -> list[int]:
        """For each variant, the longest one whose shifts, cut short, are just this one's."""
        if self.is_plain:
            return []
        curves, longest, keys = self.curves, {}, []
        for at, (option, starts, _) in enumerate(self.variants):
            is_whole = starts == tuple(map(tuple, curves.break_starts(option))) and len(starts) <= 1
            ends_evenly = not (
                option.end % curves.step or curves.roles[option.shift_type.id].wrap_up
            )
            keys.append((option.shift_type.id, option.start) if is_whole and ends_evenly else at)
            longest[keys[-1]] = at
        return [longest[key] for key in keys]

    def row(self, step: int) -> int:
        steps = self.curves.steps
        return step % steps if self.curves.cyclic or 0 <= step < steps else -1

    def resting(self, variant: int, number: int, start: int) -> range:
        """The steps that a break touches."""
        length = self.variants[variant].option.shift_type.breaks[number].length
        return self.curves.touched(start, start + length)

    def free_spans(self, pattern: Pattern) -> Iterator[tuple[int, int]]:
        """Of a pattern without tasks: the first step of each, and the one after its last."""
        active = self.active[pattern.variant]
        free = active.start
        for number, start in enumerate(pattern.breaks):
            rest = self.resting(pattern.variant, number, start)
            if free < min(rest.start, active.stop):
                yield free, min(rest.start, active.stop)
            free = max(free, rest.stop)
        if free < active.stop:
            yield free, active.stop

    @cached_property
    def task_steps(self) -> list[range]:
        return [self.curves.touched(*self.curves.away(task)) for task in self.tasks]

    def plan(self, patterns: Sequence[Pattern]) -> Plan:
        seats = [0] * len(self.tasks)
        return Plan(
            shifts=[self.shift(one, f"S{n}", seats) for n, one in enumerate(sorted(patterns), 1)]
        )

    def shift(self, pattern: Pattern, name: str, seats: list[int]) -> Shift:
        """`seats` counts those of each task that earlier shifts have taken."""
        option, instant = self.variants[pattern.variant].option, self.curves.setting.instant
        pairs = zip(pattern.breaks, option.shift_type.breaks, strict=True)
        taken = [(start, rule) for start, rule in pairs if start != NO_BREAK]
        activities = [
            Activity(break_=number, start=instant(start), length=rule.length)
            for number, (start, rule) in enumerate(taken, 1)
        ]
        for at in pattern.tasks:
            task, seat = self.seats[at][seats[at]]
            seats[at] += 1
            start = instant(self.curves.setting.calendar.minute(task.start))
            activities.append(Activity(task=task.id, seat=seat, start=start, length=task.length))
        step = self.curves.step
        for curve, first, last in (
            pattern.stretches if len(self.groups[self.group[pattern.variant]]) > 1 else ()
        ):
            name_of_curve, length = self.curves.names[curve], (last - first) * step
            activities.append(
                Activity(curve=name_of_curve, start=instant(first * step), length=length)
            )
        return Shift(
            id=name,
            type=option.shift_type.id,
            day=option.day,
            start=instant(option.start),
            end=instant(option.end),
            activities=sorted(activities, key=lambda activity: activity.start),
        )

    def unreachable(self) -> Iterator[Shortfall]:
        curves = self.curves
        reached = np.zeros((len(self.groups), self.last - self.first), bool)
        for at, (variant, steps) in enumerate(zip(self.variants, self.active, strict=True)):
            line = reached[self.group[at]]
            if not line[steps.start - self.first : steps.stop - self.first].all():
                free = set(steps)
                for number, starts in enumerate(variant.starts):
                    early, late = (self.resting(at, number, starts[end]) for end in (0, -1))
                    free -= set(early) & set(late)
                line[[step - self.first for step in free]] = True
        for curve, (name, demand) in enumerate(zip(curves.names, curves.demand, strict=True)):
            able = [at for at, group in enumerate(self.groups) if curve in group]
            rows = {
                self.row(int(at) + self.first) for at in np.flatnonzero(reached[able].any(axis=0))
            }
            losses = [needed > 0 and step not in rows for step, needed in enumerate(demand)]
            for is_lost, run in groupby(range(curves.steps), losses.__getitem__):
                if is_lost and (lost := list(run)):
                    yield Shortfall(
                        curve=name,
                        start=curves.setting.instant(lost[0] * curves.step),
                        length=len(lost) * curves.step,
                        workers=max(demand[step] for step in lost),
                    )


def stretches_of(curves_by_step: Sequence[tuple[int, int]]) -> tuple[tuple[int, int, int], ...]:
    """From pairs of a step and its curve, in order of time."""
    found: list[tuple[int, int, int]] = []
    for step, curve in curves_by_step:
        if found and (found[-1][0], found[-1][2]) == (curve, step):
            found[-1] = curve, found[-1][1], step + 1
        else:
            found.append((curve, step, step + 1))
    return tuple(found)
