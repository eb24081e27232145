"""Reads a roster's lines and shifts into minutes, and finds what is wrong within one shift."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from cpshift.api.roster_rules import RosterViolation
from cpshift.check.roster_shifts import RosterShiftRules
from cpshift.model.calendar import Option
from cpshift.model.errors import suggestion
from cpshift.model.needs import Needs
from cpshift.model.period import Owner
from cpshift.model.roster import Roster, RosterShift


@dataclass(eq=False)
class Turn:
    """One worker's shift. `day` counts from 0 in the owner's line, and `row` in the roster's."""

    owner: Owner
    day: int
    row: int
    option: Option
    breaks: list[tuple[int, int]]  # start and length
    stated: RosterShift | None  # its entry in the roster's `shifts`, if it has one
    plan_shift: str | None = None
    serves: dict[int, int] = field(default_factory=dict)  # the curve, by step


@dataclass(eq=False)
class Line:
    """A person's days, or all the weeks of one cycle. `rows` are its places in the roster."""

    owner: Owner
    rows: list[int] = field(default_factory=list)
    options: list[Option | None] = field(default_factory=list)
    turns: list[Turn] = field(default_factory=list)


def fault(
    constraint: str, message: str, owner: Owner, day: int | None = None, amount: float = 1
) -> RosterViolation:
    return RosterViolation(
        constraint=constraint, message=message, owner=owner.id, day=day, amount=amount
    )


class LineReader:
    """Gives a `Line` for each owner in `lines`, and what cannot be read in `violations`."""

    def __init__(self, needs: Needs, roster: Roster, shift_rules: RosterShiftRules) -> None:
        self._needs, self._period, self._shift_rules = needs, needs.period, shift_rules
        self.violations: list[RosterViolation] = []
        self._stated: dict[object, list[RosterShift]] = defaultdict(list)
        for shift in roster.shifts:
            self._stated[shift.line - 1, shift.day, shift.type].append(shift)
        self._offers: dict[tuple[int, str], list[Option]] = defaultdict(list)
        for column, options in enumerate(self._period.options):
            for option in options:
                self._offers[column, option.shift_type.id].append(option)
        if roster.first_day not in (None, first := self._period.dates[0]):
            self._refuse(f"it begins on {roster.first_day}, and the scenario on {first}")
        lines = {owner.id: Line(owner) for owner in self._period.owners}
        for row, (name, types) in enumerate(zip(self._owners(roster), roster.lines, strict=False)):
            if name not in lines:
                self._refuse(f"line {row + 1}: {name!r} is unknown; {suggestion(name, lines)}")
            elif lines[name].rows and not self._period.cyclic:
                self._refuse(f"line {row + 1}: {name!r} has line {lines[name].rows[0] + 1} already")
            else:
                self._read(lines[name], row, types)
        if not roster.lines:
            self._refuse("it has no lines")
        self.lines = list(lines.values())
        if not self._period.cyclic:
            for line in self.lines:  # a person who is left out has every day off
                line.options = line.options or [None] * len(self._period.dates)

    def _refuse(self, message: str) -> None:
        self.violations.append(RosterViolation(constraint="lines", message=message))

    def _owners(self, roster: Roster) -> list[str]:
        """The owner of each line. A roster need not name them where that is plain."""
        owners, count = [owner.id for owner in self._period.owners], len(roster.lines)
        if not roster.owners and self._period.cyclic and len(owners) == 1:
            return owners * count
        if not roster.owners and not self._period.cyclic and count == len(owners):
            return owners
        if len(roster.owners) != count:
            self._refuse(f"it has {count} lines, but names {len(roster.owners)} owners")
        return roster.owners

    def _read(self, line: Line, row: int, types: list[str | None]) -> None:
        width = len(self._period.dates)
        if len(types) != width:
            self._refuse(f"line {row + 1} has {len(types)} days, not {width}")
        line.rows.append(row)
        for column, name in enumerate([*types, *[None] * width][:width]):
            day = len(line.options)
            turns = list(self._turns(line.owner, day, row, column, name)) if name else []
            line.options.append(turns[0].option if turns else None)
            line.turns += turns

    def _turns(self, owner: Owner, day: int, row: int, column: int, name: str) -> Iterator[Turn]:
        """The shift in one cell, once for each member of the crew."""
        period = self._period
        stated = self._stated.get((row, period.dates[column], name), [])

        def refuse(constraint: str, message: str) -> None:
            self.violations.append(fault(constraint, message, owner, day))

        if name not in period.types:
            return refuse(
                "shift_type", f"{name!r} is not a shift type; {suggestion(name, period.types)}"
            )
        offers = self._offers[column, name]
        if period.types[name].is_family and offers:
            spans = {
                tuple(at and period.calendar.minute(at) for at in (s.start, s.end)) for s in stated
            }
            offers = [one for one in offers if spans == {(one.start, one.end)}]
            if not offers:
                return refuse(
                    "shift_type", f"{name} is a family, and needs one of its starts and ends"
                )
        if not offers:
            return refuse("shift_type", f"{name} is not offered on this day")
        if len(stated) > owner.crew:
            refuse("crew_size", f"it has {len(stated)} shifts, for {owner.crew} to work")
        option = offers[0]
        has_breaks = bool(stated and stated[0].activities)
        breaks = together = [] if has_breaks else self._unstated_breaks(option)
        for number, shift in enumerate([*stated, *[None] * owner.crew][: owner.crew]):
            is_planned = shift is not None and shift.plan_shift is not None
            if shift and (shift.activities or is_planned):
                rests = (one for one in shift.activities if one.break_ is not None)
                breaks = sorted((period.calendar.minute(one.start), one.length) for one in rests)
            if not is_planned:  # a plan's breaks have been checked with the plan
                for problem in self._about_breaks(option, breaks):
                    refuse("breaks", problem)
            if number and breaks != together and self._needs.kind != "plan":
                refuse("breaks", "the crew does not take its breaks together")
            together = breaks
            yield Turn(owner, day, row, option, breaks, shift)

    def _unstated_breaks(self, option: Option) -> list[tuple[int, int]]:
        """On curves as early as they can be, and otherwise where the shift rules like them best."""
        if self._needs.curves is None:
            return self._shift_rules.best_timing(option).breaks
        return option.early_breaks

    def _about_breaks(self, option: Option, breaks: list[tuple[int, int]]) -> Iterator[str]:
        rules, curves = option.shift_type.breaks, self._needs.curves
        if len(breaks) != len(rules):
            yield f"it has {len(breaks)} breaks, not {len(rules)}"
            return
        end = None
        for number, ((start, length), rule) in enumerate(zip(breaks, rules, strict=True), 1):
            if length != rule.length:
                yield f"break {number} lasts {length} minutes, not {rule.length}"
            is_in_window = rule.earliest <= start - option.start <= rule.latest
            if not is_in_window or start + length > option.end:
                yield f"break {number} is outside its window"
            if end is not None and start < end + rule.gap_before:
                yield f"break {number} comes too soon after the one before"
            if curves and start % curves.step and start != option.early_breaks[number - 1][0]:
                yield f"break {number} starts within a step of the demand"
            if curves and end is not None and start - start % curves.step < end:
                yield f"break {number} shares a step with the one before"
            end = start + length
