"""Takes a `Roster` from outside the search, such as another solver's, into a run."""

from __future__ import annotations

from cpshift.check.roster import RosterVerdict
from cpshift.check.roster_lines import Line
from cpshift.model.roster import Roster
from cpshift.roster.day_options import ABSENT, OFF, DayOptions
from cpshift.roster.local_search import RosterLocalSearch
from cpshift.roster.run import RosterRun, Tour


def offer_roster(run: RosterRun, roster: Roster) -> RosterVerdict:
    """Has the checker judge the roster. If it is valid and the cheapest so far, the run keeps it.

    Breaks that cover no demand, and who serves which curve, are chosen anew. A roster with a shift
    that the search does not know, because it tried only some of its breaks' times, is not kept.
    """
    verdict, lines = run.day_options.checker.examine(roster)
    if verdict.valid:
        tours = [_tour(run.day_options, at, line) for at, line in enumerate(lines) if line.options]
        if all(tours):
            RosterLocalSearch(run, [tour for tour in tours if tour])  # which offers it
    return verdict


def _tour(day_options: DayOptions, owner: int, line: Line) -> Tour | None:
    width = len(day_options.period.dates)
    days = range(len(line.options))
    path = [
        day_options.first[day % width] + (ABSENT if day in line.owner.absent else OFF)
        for day in days
    ]
    timings = [0] * len(path)
    for turn in line.turns:
        for move in day_options.moves(turn.day % width):
            duty = day_options.duties[move]
            if duty and (timing := day_options.timing_of(duty, turn)) is not None:
                path[turn.day], timings[turn.day] = move, timing
                break
        else:
            return None
    return Tour(owner, path, timings)
