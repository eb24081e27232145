"""A run's outcome as a roster, not yet checked."""

from __future__ import annotations

from cpshift.check.roster_lines import Turn
from cpshift.model.roster import Roster
from cpshift.roster.run import RosterRun


def roster_of(run: RosterRun) -> Roster:
    if run.conflict:
        return Roster(status="infeasible", lines=[], reasons=run.conflict)
    if run.best is None:
        return Roster(lines=[], reasons=["the time ran out first; allow more"])
    menu, width = run.menu, len(run.menu.period.dates)
    lines: list[list[str | None]] = []
    owners, shifts = [], []
    for tour in run.best:
        owner = run.owners[tour.owner]
        for day, (move, timing) in enumerate(zip(tour.path, tour.timings, strict=True)):
            if not day % width:
                lines.append([])
                owners.append(owner.id)
            duty = menu.duties[move]
            lines[-1].append(duty and duty.option.shift_type.id)
            if duty:
                lengths = [rule.length for rule in duty.option.shift_type.breaks]
                breaks = list(zip(menu.break_starts(move, timing), lengths, strict=True))
                turn = Turn(owner, day, len(lines) - 1, duty.option, breaks, None)
                shifts += [menu.checker.spelt_out(turn)] * owner.crew
    first_day = None if menu.period.cyclic else menu.period.dates[0]
    return Roster(
        first_day=first_day, lines=lines, owners=owners if any(owners) else [], shifts=shifts
    )
