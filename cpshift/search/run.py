"""One search of one scenario, in one process."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import ClassVar

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule
from cpshift.check.checker import Checker
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.planning.constraint import Constraint, all_constraints
from cpshift.planning.loading import Loader
from cpshift.planning.patterns import ShiftPattern, patterns_of, seated
from cpshift.planning.planner import Planner
from cpshift.planning.reasons import Reasons
from cpshift.planning.rules.blockers import Blockers
from cpshift.planning.timetable import Timetable
from cpshift.runtime.budget import Budget
from cpshift.runtime.incumbent import NO_RANK
from cpshift.runtime.pacing import Throttled
from cpshift.runtime.run import SolverRun
from cpshift.search.drift import DriftCheck

_LAST_CHECKS = 4  # how often the site rules go over the plan once the search has ended
_GRACE = 1.0  # seconds past the deadline that they may take


class Run(SolverRun):
    """What a strategy works with. The best plan is the checkpoint of the planner's trail."""

    def __init__(
        self,
        problem: Problem,
        plugins: Plugins,
        rules: Sequence[BoundRule],
        budget: Budget,
        seed: int,
        *,
        more_constraints: Sequence[type[Constraint]] = (),
        gap: float = 0,
        verify: bool = False,
    ) -> None:
        super().__init__(budget, gap)
        constraints = [*all_constraints(problem.scenario, plugins), *more_constraints]
        self.problem = problem
        self.plugins = plugins
        self.checker = Checker(problem.scenario, plugins, rules)
        self.planner = Planner(
            problem, [*problem.constraints, *constraints], seed, rules, guesses=True
        )
        self.reasons = Reasons(problem, constraints)
        self.drift_check = DriftCheck(self.planner, self.checker) if verify else None
        self.has_start = False  # whether the board holds a given plan
        self.round = 0  # of the strategy's `rounds`; a later one starts from the best plan of all
        self.phase = 0.0, 1.0  # where this round begins and ends, in the whole search
        self.is_final = False  # set by a strategy that has no use for a further round
        self.seen: dict[ShiftPattern, None] = {}  # shifts of any worker's good plans, oldest first
        self.released = 0
        self.first_plan_at = 0.0
        self.best_rank = NO_RANK  # as `rank`, but in the board's units, and with the tie-breaks
        self._best_shifts = 0
        self._rules = rules
        self._constraints = constraints

    def keep(self) -> bool:
        """Keeps the planner's last step, and returns whether it made the best plan so far."""
        board = self.planner.board
        hopeless = self.best_rank[0] == 0 and board.objective.cost() > self.best_rank[1]
        if hopeless or (rank := self.planner.rank()) > self.best_rank:
            self.planner.keep()
            return False
        better = rank < self.best_rank
        self._note_best(rank)
        board.engine.trail.checkpoint()
        return better

    @contextmanager
    def aside(self) -> Iterator[None]:
        """The plan that steps make meanwhile replaces the best, and the board goes back.

        Keep those steps with the planner's `keep`.
        """
        trail = self.planner.board.engine.trail
        trail.checkpoint()
        self._note_best(self.planner.rank())
        yield
        self._note_best(self.planner.rank())
        trail.exchange()

    def _note_best(self, rank: tuple[float, ...]) -> None:
        self.best_rank, self._best_shifts = rank, self.planner.board.open_shifts()
        self.rank = rank[0], rank[1] / self.problem.scale

    def load(self, plan: Plan) -> bool:
        """Puts a given plan on the board. Returns whether every constraint let it stay as it is."""
        self.has_start = True
        is_kept = Loader(self.planner).load(self.checker.read(plan))
        if not (is_kept and self.has_unchecked_constraints):
            return is_kept
        # Counts of shifts are judged only on the whole plan, and may add or change a shift.
        board = self.planner.board
        before = board.open_shifts(), board.wages.total()
        is_kept = self.planner.complete() and (board.open_shifts(), board.wages.total()) == before
        self.planner.undo()
        return is_kept

    def return_to_best(self) -> None:
        self.planner.board.engine.trail.rewind()

    def patterns(self) -> list[ShiftPattern]:
        """The plan on the board."""
        return list(patterns_of(Timetable(self.planner.board, self.planner.constraints)))

    sketches = patterns  # its name in release 0.1.0

    def remember(self) -> None:
        """Adds the shifts on the board to `seen`."""
        for pattern in self.patterns():
            self.seen.pop(pattern, None)
            self.seen[pattern] = None

    def admits(self, pattern: ShiftPattern) -> bool:
        """Whether every constraint and hard shift rule allows it, on an otherwise empty board."""
        return self._trial.admits(next(seated(self.problem, [pattern])))

    @cached_property
    def _trial(self) -> Loader:
        return Loader(Planner(self.problem, self._constraints, 0, self._rules))

    @property
    def knows_every_constraint(self) -> bool:
        """Whether the exact methods model all that is posted, as they do the built-in features."""
        modelled = self.checker.features.modelled_constraints()
        return all(type(one) in modelled for one in self.planner.constraints)

    @property
    def has_unchecked_constraints(self) -> bool:
        """Whether a constraint is loaded that the checker knows nothing of."""
        return bool(self.plugins.plain_constraints)

    def raise_bound(self, bound: float) -> None:
        """It is passed over if a feature may let plans cost less than the bound assumes."""
        if self.checker.features.bounds_hold:
            super().raise_bound(bound)

    def check_seconds(self) -> float:
        """How long the site rules take over the plan on the board, by what they have taken."""
        shifts, days = self.planner.board.open_shifts(), len(self.problem.days)
        return sum(r.mean_seconds * (shifts if r.is_about_shifts else days) for r in self._rules)

    def leave_time_for_rules(self, due: float, weight: float = 1) -> None:
        """Ends the budget while slow rules can still check a plan `weight` times as large."""
        if self._rules and due < math.inf:
            stop, checks = self.budget.stop, _LAST_CHECKS * weight
            is_late = Throttled(
                lambda: time.monotonic() + checks * self.check_seconds() > due + _GRACE
            )
            self.budget.stop = lambda: stop() or is_late()

    @contextmanager
    def at_best(self) -> Iterator[bool]:
        """Puts the best plan on the board meanwhile. Gives False in mid-step, where it cannot."""
        trail = self.planner.board.engine.trail
        if trail.mark():
            yield False
            return
        trail.exchange()
        try:
            yield True
        finally:
            trail.undo(0)
            trail.exchange()

    def _count_shifts(self) -> int:
        return self._best_shifts

    def blockers(self) -> Blockers:
        """For an empty plan."""
        return Blockers(self.problem, self._constraints, self._rules, [], bool)


class Strategy:
    """A whole search. It finds a first plan on the board, and calls `run.keep` for better ones."""

    name: ClassVar[str]
    # Shares of the budget. After each, the workers pool their plans, bounds and shifts.
    rounds: ClassVar[Sequence[float]] = (1.0,)
    divides: ClassVar[bool] = False  # whether independent parts get searches of their own

    def search(self, run: Run) -> None:
        raise NotImplementedError
