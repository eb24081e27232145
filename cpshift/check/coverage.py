"""Checks across shifts: each seat's cover, and crews and teams in step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from cpshift.check.facts import Duty, Facts
from cpshift.model.plan import Unassigned
from cpshift.model.scenario import Task
from cpshift.model.violation import Violation


class _Part(NamedTuple):
    start: int
    end: int
    task: Task
    seat: int
    duty: Duty

    def fault(self, constraint: str, message: str) -> Violation:
        shift = self.duty.shift.id
        return Violation(constraint=constraint, message=message, shift=shift, task=self.task.id)

    def __str__(self) -> str:
        return f"task {self.task.id} (seat {self.seat}) on shift {self.duty.shift.id}"


class Coverage:
    def __init__(self, facts: Facts, duties: Sequence[Duty]) -> None:
        self._facts = facts
        self._duties = duties
        self._seats: dict[tuple[str, int], list[_Part]] = {}
        for duty in duties:
            for start, end, task, seat in duty.entries:
                if task is not None:
                    part = _Part(start, end, task, seat, duty)
                    self._seats.setdefault((task.id, seat), []).append(part)
        for parts in self._seats.values():
            parts.sort(key=lambda part: part.start)

    def violations(self) -> Iterator[Violation]:
        for parts in self._seats.values():
            yield from self._seat(parts)
        yield from self._crews()
        yield from self._team_seats()
        yield from self._teams()

    def unassigned(self) -> Iterator[Unassigned]:
        for task in self._facts.scenario.tasks:
            for seat in range(1, task.workers + 1):
                parts = self._seats.get((task.id, seat), [])
                missing = task.length - sum(part.end - part.start for part in parts)
                if missing > 0:
                    yield Unassigned(task=task.id, seat=seat, length=missing)

    def split_parts(self) -> int:
        return sum(len(parts) for parts in self._seats.values() if parts[0].task.min_split)

    def _seat(self, parts: list[_Part]) -> Iterator[Violation]:
        first, task, at = parts[0], parts[0].task, self._facts.calendar.text
        if not 1 <= first.seat <= task.workers:
            yield first.fault("seats", f"has seats 1 to {task.workers}, and no seat {first.seat}")
        shortest = min(task.min_split or task.length, task.length)
        for part in parts:
            if not shortest <= (minutes := part.end - part.start) <= task.length:
                needed = f"{shortest} to {task.length}" if shortest < task.length else task.length
                yield part.fault("length", f"lasts {minutes} minutes, but must last {needed}")
        for earlier, later in pairwise(parts):
            if task.min_split is None or later.start < earlier.end:
                message = f"seat {later.seat} is covered twice, here and on {earlier.duty.shift.id}"
                yield later.fault("seats", message)
        earliest, latest = self._facts.window(task)
        for part in parts:
            if part.start < earliest or part.end > latest + task.length:
                window = f"{at(earliest)} to {at(latest + task.length)}"
                message = (
                    f"runs from {at(part.start)} to {at(part.end)}, outside its window {window}"
                )
                yield part.fault("window", message)
        if task.min_split and len(parts) > 1 and parts[-1].end - first.start > task.length:
            message = f"its parts spread over {parts[-1].end - first.start} minutes"
            yield parts[-1].fault("window", f"{message}, but must lie within {task.length}")

    def _crews(self) -> Iterator[Violation]:
        crews: dict[tuple[bool, str], list[tuple[int, int, _Part]]] = defaultdict(list)
        for part, *_ in self._seats.values():
            task = part.task
            if task.min_split is None and (task.crew or task.workers > 1):
                delay = part.start - self._facts.window(task)[0]
                crews[bool(task.crew), task.crew or task.id].append((task.length, delay, part))
        for members in crews.values():
            members.sort(key=lambda member: -member[0])
            for (long, long_delay, a), (short, short_delay, b) in combinations(members, 2):
                if a.duty is b.duty:
                    yield b.fault("crews", f"seat {b.seat} must not share a shift with {a}")
                if not 0 <= short_delay - long_delay <= long - short:
                    allowed = f"{long_delay} to {long_delay + long - short}"
                    message = (
                        f"seat {b.seat} starts {short_delay} minutes into its window, but to be in"
                        f" step with {a} it needs {allowed if long > short else long_delay}"
                    )
                    yield b.fault("crews", message)

    def _team_seats(self) -> Iterator[Violation]:
        size = self._facts.scenario.team_size
        leaders: dict[str | tuple[str, int], _Part] = {}
        for parts in self._seats.values() if size > 1 else ():
            task = parts[0].task
            if not (task.subcrew or (task.workers > 1 and task.min_split is None)):
                continue
            for part in parts:
                leader = leaders.setdefault(
                    task.subcrew or (task.id, (part.seat - 1) // size), part
                )
                if part.duty.shift.team is None:
                    yield part.fault("teams", f"seat {part.seat} needs a shift that is in a team")
                elif part.duty.shift.team != leader.duty.shift.team:
                    yield part.fault("teams", f"seat {part.seat} must be in one team with {leader}")

    def _teams(self) -> Iterator[Violation]:
        size = self._facts.scenario.team_size
        teams: dict[str, list[Duty]] = defaultdict(list)
        for duty in self._duties:
            if duty.shift.team is not None:
                teams[duty.shift.team].append(duty)
        for team, (lead, *others) in teams.items():
            if len(others) + 1 != size:
                message = f"team {team} has {len(others) + 1} shifts, but needs {size}"
                yield Violation(constraint="teams", message=message, shift=lead.shift.id)
            for duty in others:
                if duty.option != lead.option:
                    difference = "type, day or hours"
                elif duty.breaks != lead.breaks:
                    difference = "breaks"
                else:
                    continue
                message = f"differs in its {difference} from shift {lead.shift.id} of team {team}"
                yield Violation(constraint="teams", message=message, shift=duty.shift.id)
