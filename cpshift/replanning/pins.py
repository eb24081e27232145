"""What the old plan and the planner's pins ask of each old shift."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from cpshift.check.facts import Duty, Facts
from cpshift.model.errors import InputError, suggestion
from cpshift.model.scenario import Task

ALWAYS = -(2**40)


@dataclass(frozen=True, kw_only=True)
class Pins:
    """What a new plan must keep of the old one. See docs/replanning.md."""

    shifts: Sequence[str] = ()  # stay as they are
    tasks: Mapping[str, str | None] = field(default_factory=dict)  # to a shift, or where they are
    before: datetime | None = None  # everything that begins earlier
    staffed_only: bool = False  # no shift is added, and none changes its type
    absent: Sequence[str] = ()  # shifts whose worker is away


class Stay(NamedTuple):
    """A seat or a part on an old shift. With a `pin` it stays, if `is_timed` at its time."""

    task: Task
    seat: int
    start: int
    length: int
    pin: str = ""
    is_timed: bool = False


@dataclass(eq=False)
class OldShift:
    duty: Duty
    stays: list[Stay] = field(default_factory=list)
    pin: str = ""  # why it must be worked, if it must
    is_whole: bool = False  # it is pinned with its type and its breaks
    is_sealed: bool = False  # it takes no further work
    has_stand_in: bool = False

    @property
    def id(self) -> str:
        return self.duty.shift.id


class Commitments:
    """`blocks` are the old plan's teams and single shifts. Raises `InputError` for a wrong pin."""

    def __init__(self, facts: Facts, duties: Sequence[Duty], pins: Pins) -> None:
        self._facts, self._pins = facts, pins
        self.staffed_only = pins.staffed_only
        self._shifts = {duty.shift.id: OldShift(duty) for duty in duties}
        if problems := list(self._unknown(duties)):
            raise InputError(problems, "")
        self.now = ALWAYS if pins.before is None else facts.calendar.minute(pins.before)
        self.past = f"the pin before {pins.before:%Y-%m-%d %H:%M}" if pins.before else ""
        taken = set[tuple[str, int]]()
        for shift in self._shifts.values():
            self._read(shift, taken)
        problems = [
            text for task, name in pins.tasks.items() for text in self._pin_task(task, name)
        ]
        problems += [text for name in pins.absent for text in self._excuse(self._shifts[name])]
        if problems:
            raise InputError(problems, "")
        self.blocks = list(self._blocks())

    def _unknown(self, duties: Sequence[Duty]) -> Iterator[str]:
        pins, shifts, tasks = self._pins, self._shifts, self._facts.tasks
        if len(shifts) < len(duties):
            twice = next(d.shift.id for d in duties if shifts[d.shift.id].duty is not d)
            yield f"the old plan has two shifts with the id {twice!r}; rename one"
        for name in dict.fromkeys([*pins.shifts, *pins.absent, *pins.tasks.values()]):
            if name is not None and name not in shifts:
                yield f"pins: the old plan has no shift {name!r}; {suggestion(name, shifts)}"
        for name in (name for name in pins.tasks if name not in tasks):
            yield f"pins: the scenario has no task {name!r}; {suggestion(name, tasks)}"
        if pins.before is not None and (doubt := self._facts.calendar.doubt(pins.before)):
            yield f"pins: {pins.before.isoformat(timespec='minutes')} {doubt}"

    def _read(self, shift: OldShift, taken: set[tuple[str, int]]) -> None:
        """A task whose window has moved is taken to start as near to its old time as it can."""
        option, whole = shift.duty.option, f"the pin of shift {shift.id}"
        shift.is_whole = shift.is_sealed = shift.id in self._pins.shifts
        shift.pin = (
            whole if shift.is_whole else self.past if option and option.start < self.now else ""
        )
        for start, end, task, seat in shift.duty.entries:
            if task is None or not 1 <= seat <= task.workers or (task.id, seat) in taken:
                continue
            taken.update([] if task.is_splittable else [(task.id, seat)])
            first, last = self._facts.window(task)
            length = min(end - start, task.length) if task.is_splittable else task.length
            start = max(first, min(start, last + task.length - length))
            pin = whole if shift.is_whole else self.past if start < self.now else ""
            shift.stays.append(Stay(task, seat, start, length, pin, bool(pin)))

    def _pin_task(self, name: str, target: str | None) -> Iterator[str]:
        task, pin = (
            self._facts.tasks[name],
            f"the pin of task {name}" + (f" to shift {target}" if target else ""),
        )
        held = [(s, stay) for s in self._shifts.values() for stay in s.stays if stay.task is task]
        own = [(shift, stay) for shift, stay in held if target in (None, shift.id)]
        for shift, stay in own:
            shift.stays[shift.stays.index(stay)] = stay._replace(pin=stay.pin or pin)
        if own:
            return
        if target is None:
            yield f"{pin}: the old plan does not cover it; name a shift, as in {name}=S1"
            return
        shift, tied = self._shifts[target], {stay.seat: stay.pin for _, stay in held if stay.pin}
        free = [seat for seat in range(1, task.workers + 1) if seat not in tied]
        if shift.is_sealed or not free:
            other = shift.pin if shift.is_sealed else next(iter(tied.values()))
            yield f"{pin} contradicts {other}; remove one"
            return
        seat = min(free, key=lambda number: any(stay.seat == number for _, stay in held))
        for other_shift, stay in (pair for pair in held if pair[1].seat == seat):
            other_shift.stays.remove(stay)
        shift.stays.append(Stay(task, seat, self._facts.window(task)[0], task.length, pin))
        shift.stays.sort(key=lambda stay: stay.start)

    def _excuse(self, shift: OldShift) -> Iterator[str]:
        """A team goes on with a stand-in, if one may be had."""
        pins = {shift.pin, *(stay.pin for stay in shift.stays)} - {"", self.past}
        yield from (
            f"the absence of shift {shift.id} contradicts {pin}; remove one" for pin in pins
        )
        shift.has_stand_in = bool(shift.duty.shift.team) and not self.staffed_only
        shift.is_sealed = not shift.has_stand_in

    def _blocks(self) -> Iterator[list[OldShift]]:
        teams: dict[str | None, list[OldShift]] = defaultdict(list)
        for shift in self._shifts.values():
            teams[shift.duty.shift.team].append(shift)
        for label, team in teams.items():
            is_whole = label is not None and len(team) == self._facts.scenario.team_size
            yield from [team] if is_whole else ([shift] for shift in team)
