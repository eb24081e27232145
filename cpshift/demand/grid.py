"""A shift design problem in steps and indexes, which is all that the solvers see of a scenario.

In goes a design checker, which holds the scenario. Out come the variants of the shifts on offer,
with the steps that they serve. `Grid.plan` turns a solution, a list of patterns, into a plan.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from cpshift.check.design import DesignChecker
from cpshift.coverage.problem import CoverageProblem, curve_set
from cpshift.coverage.variants import Divider, Variant, in_time
from cpshift.model.curves import Stretch
from cpshift.model.errors import InputError
from cpshift.model.minimums import memberships
from cpshift.model.plan import Activity, Plan, Shift, Shortfall
from cpshift.model.scenario import Scenario, Task
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import common_step

MOST_VARIANTS = 1_000_000


class Pattern(NamedTuple):
    """One worker's shift."""

    variant: int
    breaks: tuple[int, ...]  # the minutes at which they start; NO_BREAK where a task stands in
    tasks: tuple[int, ...] = ()
    stretches: tuple[Stretch, ...] = ()


NO_BREAK = -(2**40)


class Grid:
    """Steps run on past the horizon's ends; see `Curves.row`.

    Variants are in order of their start. A *group* is the shift types that serve the same curves.
    A *type* is a time of day and a length. `group`, `type`, `spans` (the steps touched)
    and `active` (those in which it can serve) are by variant.

    With a budget, building it raises `OutOfTime` soon after the deadline.
    """

    def __init__(self, checker: DesignChecker, budget: Budget | None = None) -> None:
        self.checker = checker
        self.curves = curves = checker.curves
        self.scenario = scenario = checker.facts.scenario
        self.design = curves.design
        self.seats = _seats_of_alike_tasks(scenario)
        self.tasks = [
            seats[0][0].model_copy(update={"workers": len(seats)}) for seats in self.seats
        ]
        self.penalties = [
            curves.prices.unassigned_minute * task.priority * task.length for task in self.tasks
        ]
        self.limits = scenario.shift_limits
        self.groups = list(dict.fromkeys(role.curves for role in curves.roles.values()))
        self.variants: list[Variant] = []
        self.group: list[int] = []
        self.active: list[range] = []
        self.spans: list[range] = []
        self.first, self.last = 0, curves.steps  # the first step of all, and the one after the last
        divider = Divider(curves, checker.rules.on_work, bool(checker.facts.tasks), budget)
        clocks = self._add_variants(divider, budget)
        self.types = sorted(set(clocks))
        number = {clock: at for at, clock in enumerate(self.types)}
        self.type = [number[clock] for clock in clocks]
        self.memberships = memberships(self.limits, [variant.option for variant in self.variants])
        self.notes = [
            f"rule {name} forbids {count} of the {len(checker.options)} shifts on offer"
            for name, count in divider.refusals.items()
        ]
        doubts = list(self._doubts(divider))
        # Whether every lawful shift is one of some variant, at no lower cost. Bounds rest on that.
        self.is_complete = not doubts
        self.notes += [f"no lower bound is given, since {doubt}" for doubt in doubts]

    def _doubts(self, divider: Divider) -> Iterator[str]:
        """Why some lawful shift may be missing from the variants, or be too dear among them."""
        for name in self.checker.rules.approximated:
            yield f"rule {name} judges work on curves as one task from break to break"
        if divider.has_judged and self.tasks:
            yield "rules judge the shifts on offer before those have their tasks"
        has_several_breaks = any(len(kind.breaks) > 1 for kind in self.scenario.shift_types)
        if has_several_breaks and any(task.contains_break for task in self.tasks):
            yield "a task may stand in for one of a shift's several breaks"

    def _add_variants(self, divider: Divider, budget: Budget | None) -> list[tuple[int, int]]:
        """Returns each one's time of day and length."""
        curves, clocks = self.curves, []
        group_of = {name: self.groups.index(role.curves) for name, role in curves.roles.items()}
        options = sorted(self.checker.options, key=lambda option: (option.start, option.end))
        for option in in_time(options, budget):
            span, active = curves.touched(option.start, option.end), curves.active(option)
            clock = curves.type_of(option)
            for variant in divider.variants(option):
                if len(self.variants) == MOST_VARIANTS:
                    remedy = (
                        "use a larger 'step' in the families, or narrower windows for the breaks"
                    )
                    problem = f"shift_types: they make over {MOST_VARIANTS} shifts; {remedy}"
                    raise InputError([problem])
                self.variants.append(variant)
                self.group.append(group_of[option.shift_type.id])
                self.active.append(active)
                self.spans.append(span)
                clocks.append(clock)
                self.first, self.last = min(self.first, span.start), max(self.last, span.stop)
        return clocks

    def coverage(self, groups: Sequence[Sequence[int]]) -> CoverageProblem:
        """The curves and their prices, for workers in groups that serve these curves."""
        curves, design = self.curves, self.design
        under = [[curves.under] * curves.steps] * len(curves.names)
        able = [curve_set(group) for group in groups]
        return CoverageProblem(
            curves.demand, under, design.over, able, design.squared, curves.cyclic
        )

    @property
    def is_plain(self) -> bool:
        """Whether it is enough to know how many of each group are at work in each step."""
        is_free = self.design.switching == "free" or all(len(group) <= 1 for group in self.groups)
        return is_free and not self.tasks

    @property
    def counts_types(self) -> bool:
        """Whether the distinct types are capped or priced."""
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
        if self.limits:
            amounts.add(curves.prices.shift_limit)
        is_soft = any(use.model_dump().get("weight") is not None for use in self.scenario.rules)
        return 0 if is_soft else common_step(amounts)

    @cached_property
    def least_rate(self) -> float:
        """What a step of work costs on the shift that is the best value."""
        pairs = zip(self.variants, self.active, strict=True)
        return min((one.cost / len(steps) for one, steps in pairs if steps), default=0)

    def longest_twins(self, budget: Budget | None = None) -> list[int]:
        """For each variant, the longest one whose shifts, cut short, are just this one's."""
        if self.is_plain:
            return []
        curves, longest, keys = self.curves, {}, []
        for at, (option, starts, _) in enumerate(in_time(self.variants, budget)):
            is_whole = starts == tuple(map(tuple, curves.break_starts(option))) and len(starts) <= 1
            ends_evenly = not (
                option.end % curves.step or curves.roles[option.shift_type.id].wrap_up
            )
            keys.append((option.shift_type.id, option.start) if is_whole and ends_evenly else at)
            longest[keys[-1]] = at
        return [longest[key] for key in keys]

    def resting(self, variant: int, number: int, start: int) -> range:
        """The steps that a break touches."""
        length = self.variants[variant].option.shift_type.breaks[number].length
        return self.curves.touched(start, start + length)

    def free_spans(self, pattern: Pattern) -> Iterator[tuple[int, int]]:
        """The runs of steps in which a pattern without tasks serves: each first, and last + 1."""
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
        """By task, the steps that it takes from the curves, with its trips."""
        return [self.curves.touched(*self.curves.away(task)) for task in self.tasks]

    def plan(self, patterns: Sequence[Pattern]) -> Plan:
        """The shifts alone, without cost or bound."""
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
        if len(self.groups[self.group[pattern.variant]]) > 1:
            activities += map(self.curves.activity, pattern.stretches)
        return Shift(
            id=name,
            type=option.shift_type.id,
            day=option.day,
            start=instant(option.start),
            end=instant(option.end),
            activities=sorted(activities, key=lambda activity: activity.start),
        )

    def unreachable(self) -> Iterator[Shortfall]:
        """The runs of steps with demand that no shift on offer can serve."""
        curves, reached = self.curves, self._reached_rows()
        for curve, (name, demand) in enumerate(zip(curves.names, curves.demand, strict=True)):
            able = [reached[at] for at, group in enumerate(self.groups) if curve in group]
            rows = set[int]().union(*able)
            losses = [needed > 0 and step not in rows for step, needed in enumerate(demand)]
            for is_lost, run in groupby(range(curves.steps), losses.__getitem__):
                if is_lost and (lost := list(run)):
                    yield Shortfall(
                        curve=name,
                        start=curves.setting.instant(lost[0] * curves.step),
                        length=len(lost) * curves.step,
                        workers=max(demand[step] for step in lost),
                    )

    def _reached_rows(self) -> list[set[int]]:
        """By group, the steps of the demand in which some shift of it can be free."""
        marks = [bytearray(self.last - self.first) for _ in self.groups]
        for at, (variant, steps) in enumerate(zip(self.variants, self.active, strict=True)):
            line = marks[self.group[at]]
            if line.find(0, steps.start - self.first, steps.stop - self.first) < 0:
                continue
            free = set(steps)
            for number, starts in enumerate(variant.starts):
                early, late = (self.resting(at, number, starts[end]) for end in (0, -1))
                free -= set(early) & set(late)
            for step in free:
                line[step - self.first] = 1
        return [
            {
                self.curves.row(step)
                for step, is_reached in enumerate(line, self.first)
                if is_reached
            }
            for line in marks
        ]


def _seats_of_alike_tasks(scenario: Scenario) -> list[list[tuple[Task, int]]]:
    """Tasks that differ only in name are one, with the seats of all. Not so under site rules."""
    alike: dict[object, list[tuple[Task, int]]] = {}
    for task in scenario.tasks:
        places = task.location, task.last_location
        key = (
            task.start,
            task.length,
            places,
            task.priority,
            task.contains_break,
            *task.qualifications,
        )
        seats = alike.setdefault(task.id if scenario.rules else key, [])
        seats += [(task, seat) for seat in range(1, task.workers + 1)]
    return list(alike.values())
