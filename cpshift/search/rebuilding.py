"""Puts a plan that was found off the board onto it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from cpshift.check.facts import Duty, Entry
from cpshift.model.plan import Shift
from cpshift.planning.agenda import Overdue
from cpshift.planning.loading import Loader
from cpshift.search.construction import cover_what_waits
from cpshift.search.run import Run


def rebuild(run: Run, shifts: Sequence[tuple[int, Sequence[int]]]) -> None:
    """Replaces the plan on the board with these shifts, each an option with its tasks in order.

    What the constraints or the rules refuse is placed anew. The result is kept if it is the best.
    """
    planner, board = run.planner, run.planner.board
    for shift in range(board.shifts):
        planner.neighbourhood.add_shift(shift)
    board.agenda.give_up = board.agenda.partial = board.agenda.cover_first = True
    board.agenda.lenient, board.agenda.skip = False, 0
    cleared = planner.step(planner.default_order, math.inf, 0, 1000)
    board.agenda.give_up = board.agenda.partial = False
    with suppress(Overdue):
        if cleared:
            planner.keep()
            Loader(planner).load(list(_duties(run, shifts)))
            if planner.complete():
                planner.keep()
                cover_what_waits(run)
                run.keep()
    planner.undo()
    run.return_to_best()


def _duties(run: Run, shifts: Sequence[tuple[int, Sequence[int]]]) -> Iterator[Duty]:
    problem, taken = run.problem, Counter[int]()
    for option, tasks in shifts:
        entries = []
        for task in tasks:
            taken[task] += 1
            start = problem.earliest_start[task]
            entries.append(
                Entry(start, start + problem.tasks[task].length, problem.tasks[task], taken[task])
            )
        offered = problem.options[option]
        yield Duty(Shift(id="?", type=offered.shift_type.id, day=offered.day), entries, offered)
