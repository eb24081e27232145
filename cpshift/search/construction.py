"""The construction heuristic: cheapest insertion, in order of time, onto the run's board.

Each insertion is a step on the same kernel as the search's, and places one task or one crew.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from functools import partial

from cpshift.model.errors import NoPlanError
from cpshift.model.fields import DAY
from cpshift.planning.step_settings import StepSettings
from cpshift.search.adaptive_penalty import FIRST_WEIGHT
from cpshift.search.run import Run

_GRACE = 1.0  # seconds past the deadline; a plan that covers the work is worth that much
_SEATS_A_LAYER = 2500  # in a day
_ATTEMPTS = ((0, 500), (3, 2000))  # discrepancies and failures


def construct(run: Run) -> None:
    """Covers, in order of time, whatever is uncovered on the board."""
    board = run.planner.board
    board.objective.weigh_breaches(FIRST_WEIGHT * board.typical_cost)
    _meet_minimums(run)
    run.planner.abandon_steps_when(partial(run.budget.is_spent, _GRACE))
    if run.has_start:
        _retype(run)
    run.is_cut_short = not cover_what_waits(run)
    _pass_over_the_hopeless(run)
    run.keep()
    run.planner.abandon_steps_when(run.budget.is_spent)
    run.first_plan_at = time.monotonic()
    if run.drift_check:
        run.drift_check.after_step("the construction", kept=True)


def cover_what_waits(run: Run) -> bool:
    """Returns whether there was time to try every seat."""
    board = run.planner.board
    bundles: dict[int, list[int]] = {}
    for seat in sorted(board.waiting.to_list(), key=lambda s: (board.pieces.latest[s], s)):
        bundles.setdefault(board.agenda.bundle[seat], []).append(seat)
    days, is_whole = range(board.catalogue.days), True
    for layer in _layers(run, list(bundles.values())):
        for seats in layer:
            if run.budget.is_spent(_GRACE) or not _cover(run, seats):
                is_whole = False
                break
        for day in days:
            board.hidden[day] = board.leads.size[day]
    for day in days:
        board.hidden[day] = 0
    return is_whole


def _layers(run: Run, bundles: list[list[int]]) -> list[list[list[int]]]:
    """Very busy days are planned in layers that share no shift, or it would take quadratic time.

    The work is dealt out in order of time, so that no layer has sharper peaks than the whole.
    """
    pieces = run.planner.board.pieces
    by_day = Counter(pieces.latest[seat] // DAY for seats in bundles for seat in seats)
    count = 1 if run.has_start else round(max(by_day.values(), default=0) / _SEATS_A_LAYER)
    return [bundles[layer :: max(1, count)] for layer in range(max(1, count))]


def _pass_over_the_hopeless(run: Run) -> None:
    """Takes the seats that no shift could ever do out of those that steps try again."""
    board = run.planner.board
    blockers = run.blockers()
    for seat in board.waiting.to_list():
        if run.budget.is_spent(_GRACE) or board.divisible[seat]:
            continue
        if run.reasons.obstacle(seat, []) or blockers.forever(seat):
            board.waiting.discard(seat)  # no step need try it again


def _cover(run: Run, seats: list[int]) -> bool:
    """Returns False only if the time ran out over it."""
    planner = run.planner
    for discrepancies, failures in _ATTEMPTS:
        is_thorough = discrepancies > 0 and planner.rules is not None
        settings = StepSettings(thorough=is_thorough, trusts_guesses=not is_thorough)
        before = _plan_breach(run)
        if not _place(run, seats, discrepancies, failures, settings):
            continue
        if _plan_breach(run) > before or _may_be_misled(run, seats):
            planner.undo()
            asking = settings._replace(asks_plan_rules=True, trusts_guesses=False)
            if not _place(run, seats, discrepancies, failures, asking):
                continue
        run.keep()
        return True
    return not run.budget.is_spent(_GRACE)


def _place(
    run: Run, seats: list[int], discrepancies: int, failures: int, settings: StepSettings
) -> bool:
    planner = run.planner
    for seat in seats:
        planner.neighbourhood.add(seat)
    return planner.step(planner.default_order, math.inf, discrepancies, failures, settings)


def _may_be_misled(run: Run, seats: list[int]) -> bool:
    """Whether it may be for a wrong guess at a rule that one of these seats is uncovered."""
    rules, waiting = run.planner.rules, run.planner.board.waiting
    return rules is not None and rules.audit is not None and any(map(waiting.contains, seats))


def _plan_breach(run: Run) -> int:
    """Of the plan rules that a greedy step does not ask until it has placed its seats."""
    return run.planner.rules.plan_rules.breach_of_checks() if run.planner.rules else 0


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
        if board.lead[shift] == shift and board.day[shift] >= 0 and not run.budget.is_spent(_GRACE):
            planner.neighbourhood.loosen(shift)
            if planner.step(planner.default_order, 0, 0, 100):
                run.keep()
