"""A first plan: steps on the same kernel, each of which places one task or crew."""

from __future__ import annotations

import math
import time

from cpshift.model.errors import NoPlanError
from cpshift.search.run import Run

_GRACE = 1.0  # seconds past the deadline; a plan that covers the work is worth that much
_ATTEMPTS = ((0, 500), (3, 2000))  # discrepancies and failures


def construct(run: Run) -> None:
    """Covers, in order of time, whatever is uncovered on the board."""
    planner, board = run.planner, run.planner.board
    board.agenda.cover_first = True
    _meet_minimums(run)
    if run.has_start:
        _retype(run)
    bundles: dict[int, list[int]] = {}
    for seat in sorted(board.waiting.to_list(), key=lambda s: (board.pieces.latest[s], s)):
        bundles.setdefault(board.agenda.bundle[seat], []).append(seat)
    for seats in bundles.values():
        if _out_of_time(run):
            break
        for discrepancies, failures in _ATTEMPTS:
            for seat in seats:
                planner.neighbourhood.add(seat)
            if planner.step(planner.default_order, math.inf, discrepancies, failures):
                run.keep()
                break
    for seat in board.waiting.to_list():
        if not _out_of_time(run) and not board.divisible[seat] and run.reasons.obstacle(seat, []):
            board.waiting.discard(seat)  # no step need try it again
    run.keep()
    run.first_plan_at = time.monotonic()
    if run.drift_check:
        run.drift_check.after_step("the construction", kept=True)


def _meet_minimums(run: Run) -> None:
    planner = run.planner
    if not planner.complete():
        # The shifts that were kept from a given plan may leave no way; an empty plan always does.
        for shift in range(planner.board.shifts):
            planner.neighbourhood.add_shift(shift)
        if not planner.step(planner.default_order, math.inf, 3, 10_000):
            raise NoPlanError("found no mix of shifts that meets every minimum in 'shift_limits'")
    run.keep()


def _retype(run: Run) -> None:
    """Frees each given shift of its type and times, and keeps the result if it costs no more."""
    planner, board = run.planner, run.planner.board
    for shift in range(board.shifts):
        if board.lead[shift] == shift and board.day[shift] >= 0 and not _out_of_time(run):
            planner.neighbourhood.loosen(shift)
            if planner.step(planner.default_order, 0, 0, 100):
                run.keep()


def _out_of_time(run: Run) -> bool:
    return run.budget.stop() or time.monotonic() > run.budget.deadline + _GRACE
