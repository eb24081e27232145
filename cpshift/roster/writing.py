"""Turns a run's best moves into a `Roster`, or says why it has none."""

from __future__ import annotations

from cpshift.check.roster_lines import Turn
from cpshift.model.roster import Roster
from cpshift.roster.deadlines import NO_TIME, STOPPED
from cpshift.roster.run import RosterRun


def roster_of(run: RosterRun) -> Roster:
    """The run's best roster, not yet checked. If there is none, it has no lines but `reasons`."""
    if run.is_impossible:
        return Roster(
            status="infeasible", lines=[], reasons=run.conflict + run.day_options.checker.barred
        )
    if run.best is None:
        return Roster(lines=[], reasons=_reasons(run))
    day_options, width = run.day_options, len(run.day_options.period.dates)
    lines: list[list[str | None]] = []
    owners, shifts, baseline = [], [], run.builder.baseline
    for tour in run.best:
        owner = run.owners[tour.owner]
        for day, (move, timing) in enumerate(zip(tour.path, tour.timings, strict=True)):
            if not day % width:
                lines.append([])
                owners.append(owner.id)
            duty = day_options.duties[move]
            lines[-1].append(duty and duty.option.shift_type.id)
            if duty:
                lengths = [rule.length for rule in duty.option.shift_type.breaks]
                breaks = list(zip(day_options.break_starts(move, timing), lengths, strict=True))
                turn = Turn(owner, day, len(lines) - 1, duty.option, breaks, None)
                kept = baseline.kept(owner, day, duty) if baseline else None
                if kept and kept.plan_shift:  # or else it could get another of the plan's alike
                    turn.plan_shift, turn.breaks = kept.plan_shift, kept.breaks
                shifts += [day_options.checker.spelt_out(turn)] * owner.crew
    first_day = None if day_options.period.cyclic else day_options.period.dates[0]
    return Roster(
        first_day=first_day, lines=lines, owners=owners if any(owners) else [], shifts=shifts
    )


def _reasons(run: RosterRun) -> list[str]:
    """Why the search has ended with neither a roster nor a proof that there is none."""
    if run.conflict:
        doubt = "that is no proof: some shifts were barred for work or breaks that could differ"
        return [*run.conflict, *run.day_options.checker.barred, doubt]
    if run.budget.stop():
        return [*run.obstacles, STOPPED]
    if run.budget.is_spent():
        return [*run.obstacles, NO_TIME]
    remedy = "try another seed" if run.budget.steps is None else "allow more steps"
    return [*run.obstacles, f"the search ended without a roster, though one may exist; {remedy}"]
