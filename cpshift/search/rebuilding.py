"""Puts a plan that was found off the board, such as by an LP, onto it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from cpshift.planning.loading import Loader
from cpshift.planning.patterns import ShiftPattern, Visit, seated
from cpshift.planning.step_settings import StepSettings
from cpshift.runtime.budget import OutOfTime
from cpshift.search.construction import cover_what_waits
from cpshift.search.run import Run


def rebuild(run: Run, patterns: Sequence[ShiftPattern], needed: Mapping[Visit, int]) -> None:
    """Replaces the plan on the board with these shifts, less the visits that are not `needed`.

    What the constraints or the rules refuse is placed anew. The result is kept if it is the best.
    """
    planner, board = run.planner, run.planner.board
    patterns = list(seated(run.problem, _trimmed(run, patterns, needed)))
    for shift in range(board.shifts):
        planner.neighbourhood.add_shift(shift)
    emptying = StepSettings(give_up=True, partial=True)
    cleared = planner.step(planner.default_order, math.inf, 0, 1000, emptying)
    with suppress(OutOfTime):
        if cleared:
            planner.keep()
            Loader(planner).load_patterns(patterns)
            if planner.complete():
                run.keep()
                cover_what_waits(run)
                run.keep()
    planner.undo()
    run.return_to_best()


def _trimmed(
    run: Run, patterns: Sequence[ShiftPattern], needed: Mapping[Visit, int]
) -> Iterator[ShiftPattern]:
    """Takes spare visits off shifts, but only off those that stay legal.

    A shift can need a task: its break is taken there, and may be too far from the next one without.
    """
    spare = Counter(visit for pattern in patterns for visit in pattern.visits())
    spare.subtract(needed)
    for pattern in patterns:
        for visit, count in Counter(pattern.visits()).items():
            if spare[visit] >= count:
                routes = (tuple(v for v in route if v != visit) for route in pattern.routes)
                if run.admits(fewer := pattern._replace(routes=tuple(routes))):
                    pattern = fewer
                    spare[visit] -= count
        yield pattern
