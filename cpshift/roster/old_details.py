"""Gives the shifts that a repair leaves alone the breaks and the work that they had before."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from typing import TYPE_CHECKING

from cpshift.check.roster import RosterChecker
from cpshift.model.roster import Roster, RosterShift

if TYPE_CHECKING:
    from cpshift.roster.baseline import OldRoster

_ROUNDING = 1e-6
Cell = tuple[str | None, date]  # a person and a day


def with_old_details(checker: RosterChecker, found: Roster, old: OldRoster) -> Roster:
    """The search places breaks and curves anew, which nobody whose shift stays should notice.

    So such shifts get their old ones back: all, if that costs nothing, or else all but those near
    a change, or at least those that have begun.
    """
    turns = [turn for line in checker.examine(old.roster)[1] for turn in line.turns]
    before = {_cell(shift): shift for shift in map(checker.spelt_out, turns)}
    after = {_cell(shift): shift for shift in found.shifts}
    same = {cell for cell in before.keys() & after.keys() if _is_same(before[cell], after[cell])}
    past = same & {(turn.owner.id, turn.option.day) for turn in turns if old.is_pinned(turn)}
    changed_days = {day for _, day in (before.keys() | after.keys()) - same}

    def restored(cells: set[Cell]) -> Roster:
        shifts = [
            before[cell].model_copy(update={"line": shift.line}) if cell in cells else shift
            for cell, shift in after.items()
        ]
        return found.model_copy(update={"shifts": shifts})

    plain = restored(past)
    cost = checker.judge(plain).cost.total
    for cells in _ever_fewer(same, sorted(changed_days)):
        roster = restored(past | cells)
        verdict = checker.judge(roster)
        if verdict.valid and verdict.cost.total <= cost + _ROUNDING:
            return roster
    return plain


def _ever_fewer(cells: set[Cell], changed_days: Sequence[date]) -> Iterator[set[Cell]]:
    """All cells, then those on days without a change, then those not next to such a day either."""
    yield cells
    for reach in (0, 1):
        days = {day for _, day in cells}
        near = {day for day in days if any(abs((day - d).days) <= reach for d in changed_days)}
        yield {cell for cell in cells if cell[1] not in near}


def _cell(shift: RosterShift) -> Cell:
    return shift.person, shift.day


def _is_same(before: RosterShift, after: RosterShift) -> bool:
    keys = "type", "start", "end", "plan_shift"
    return all(getattr(before, key) == getattr(after, key) for key in keys)
