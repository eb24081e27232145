"""What the old plan and the planner's pins ask of each old shift."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, TypeAlias

from cpshift.api.facts import Duty, Entry, Facts
from cpshift.model.errors import InputError, suggestion
from cpshift.model.scenario import Task

ALWAYS = -(2**40)  # a minute before all others


@dataclass(frozen=True, kw_only=True)
class Pins:
    """What a new plan must keep of the old one. See docs/reference/replanning.md."""

    shifts: Sequence[str] = ()  # stay as they are
    tasks: Mapping[str, str | None] = field(default_factory=dict)  # to a shift, or where they are
    before: datetime | None = None  # everything that begins earlier
    staffed_only: bool = False  # no shift is added, and none changes its type
    absent: Sequence[str] = ()  # shifts whose worker is away


class Stay(NamedTuple):
    """A seat, or a part of one, on an old shift, with its time in the changed scenario."""

    task: Task
    seat: int
    start: int
    length: int
    pin: str = ""  # what holds it on its shift, in the words of a message, if anything does
    is_timed: bool = False  # the pin holds its start too
    planned: tuple[int, int] | None = None  # its start and end in the old plan, if it was here

    @property
    def end(self) -> int:
        return self.start + self.length


@dataclass(eq=False)
class OldShift:
    """A shift of the old plan, with the work that it is to get back."""

    duty: Duty
    stays: list[Stay] = field(default_factory=list)
    pin: str = ""  # why it must be worked, if it must
    is_whole: bool = False  # it is pinned with its type and its breaks
    is_sealed: bool = False  # it takes no work but what is pinned
    has_stand_in: bool = False  # its worker is away, and another fills the place in the team
    is_absent: bool = False  # a pin says that its worker is away
    is_in_doubt: bool = False  # its person may be unable to work it
    may_shrink: bool = False  # it has begun, and its person must leave before its end

    @property
    def id(self) -> str:
        return self.duty.shift.id

    @property
    def is_bound(self) -> bool:
        """Whether a pin or an absence names this very shift, so that no other may get its id."""
        return bool(self.pin) or self.is_sealed or any(stay.pin for stay in self.stays)


Block: TypeAlias = list[OldShift]  # a whole team, or a single shift


class Commitments:
    """The old plan as `blocks`, with the pins applied. Raises `InputError` for a wrong pin.

    `now` is the minute before which all is pinned, and `past` is that pin's name in messages.
    """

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
            self._pin_shift(shift)
            shift.stays = list(self._stays(shift, taken))
        for task, target in pins.tasks.items():
            problems += self._pin_task(task, target)
        for name in pins.absent:
            problems += self._excuse(self._shifts[name])
        if problems:
            raise InputError(problems, "")
        self.blocks = list(self._blocks())

    def pinned_breaks(self, block: Block) -> list[Entry]:
        """Those that keep their time. One that a task overran is taken to follow that task."""
        breaks = block[0].duty.breaks
        if any(shift.is_whole for shift in block):
            return breaks
        past = [stay for shift in block for stay in shift.stays if stay.is_timed]
        past.sort(key=lambda stay: stay.start)
        taken = []
        for rest in breaks:
            start = rest.start
            for stay in past:
                if stay.start <= start < stay.end:
                    start = stay.end
            if start >= self.now:
                break
            taken.append(rest._replace(start=start, end=start + rest.end - rest.start))
        return taken

    def overrun_breaks(self) -> Iterator[str]:
        """A note for each break in the past that cannot have been taken as planned."""
        for block in self.blocks:
            pinned = self.pinned_breaks(block)
            for rest in block[0].duty.breaks:
                if rest.start < self.now and rest not in pinned:
                    yield (
                        f"shift {block[0].id}: its break at {self._facts.text(rest.start)} is put"
                        " off, since a task ran into it; if it was taken at another time, write"
                        " that in the old plan"
                    )

    def _unknown(self, duties: Sequence[Duty]) -> Iterator[str]:
        pins, shifts, tasks = self._pins, self._shifts, self._facts.tasks
        if len(shifts) < len(duties):
            twice = next(d.shift.id for d in duties if shifts[d.shift.id].duty is not d)
            yield f"the old plan has two shifts with the id {twice!r}; rename one"
        for name in dict.fromkeys([*pins.shifts, *pins.absent, *pins.tasks.values()]):
            if name is not None and name not in shifts:
                yield f"pins: the old plan has no shift {name!r}; {suggestion(name, shifts)}"
        for name in pins.tasks:
            if name not in tasks:
                yield f"pins: the scenario has no task {name!r}; {suggestion(name, tasks)}"
        if pins.before is not None and (doubt := self._facts.calendar.doubt(pins.before)):
            yield f"pins: {doubt}"

    def _pin_shift(self, shift: OldShift) -> None:
        option = shift.duty.option
        if shift.id in self._pins.shifts:
            shift.pin = f"the pin of shift {shift.id}"
            shift.is_whole = shift.is_sealed = True
        elif option is not None and option.start < self.now:
            shift.pin = self.past
            shift.is_sealed = option.end <= self.now  # its worker has gone home

    def _stays(self, shift: OldShift, taken: set[tuple[str, int]]) -> Iterator[Stay]:
        """A task whose window has moved is taken to start as near to its old time as it can.

        `taken` holds the whole seats that are on a shift already, so that none is given twice.
        """
        for entry in shift.duty.entries:
            task, seat = entry.task, entry.seat
            if task is None or not 1 <= seat <= task.workers or (task.id, seat) in taken:
                continue
            if task.is_splittable:
                length = min(entry.end - entry.start, task.length)
            else:
                length = task.length
                taken.add((task.id, seat))
            first, last = self._facts.window(task)
            start = max(first, min(entry.start, last + task.length - length))
            pin = ""
            if shift.is_whole:
                pin = shift.pin
            elif start < self.now:
                pin = self.past
            yield Stay(task, seat, start, length, pin, bool(pin), (entry.start, entry.end))

    def _pin_task(self, name: str, target: str | None) -> Iterator[str]:
        """Pins it where it is, or else moves one seat to the target. Yields what is wrong."""
        task = self._facts.tasks[name]
        pin = f"the pin of task {name}" + (f" to shift {target}" if target else "")
        held = [(s, stay) for s in self._shifts.values() for stay in s.stays if stay.task is task]
        in_place = [(shift, stay) for shift, stay in held if target in (None, shift.id)]
        for shift, stay in in_place:
            shift.stays[shift.stays.index(stay)] = stay._replace(pin=stay.pin or pin)
        if in_place:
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
        covered = {stay.seat for _, stay in held}
        seat = min(free, key=lambda number: number in covered)
        for holder, stay in held:
            if stay.seat == seat:
                holder.stays.remove(stay)
        shift.stays.append(Stay(task, seat, self._facts.window(task)[0], task.length, pin))
        shift.stays.sort(key=lambda stay: stay.start)

    def _excuse(self, shift: OldShift) -> Iterator[str]:
        """A team goes on with a stand-in, if one may be had. Yields what is wrong.

        Where the plan has people, a shift that has not begun may go to another of them as it is.
        """
        for pin in sorted({shift.pin, *(stay.pin for stay in shift.stays)} - {"", self.past}):
            yield f"the absence of shift {shift.id} contradicts {pin}; remove one"
        shift.is_absent = True
        if shift.duty.shift.person and self._facts.scenario.staff:
            shift.is_sealed |= bool(shift.pin)
        elif shift.duty.shift.team and not (self.staffed_only or shift.is_sealed):
            shift.has_stand_in = True
        else:
            shift.is_sealed = True

    def _blocks(self) -> Iterator[Block]:
        """A team that is not of the scenario's size is taken apart."""
        teams: dict[str | None, Block] = defaultdict(list)
        for shift in self._shifts.values():
            teams[shift.duty.shift.team].append(shift)
        for label, team in teams.items():
            if label is not None and len(team) == self._facts.scenario.team_size:
                yield team
            else:
                yield from ([shift] for shift in team)
