"""One search of one scenario, in one process."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import ClassVar

from cpshift.api.manager import Plugins, is_built_in
from cpshift.api.rulebook import BoundRule
from cpshift.check.checker import Checker
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from cpshift.planning.loading import Loader
from cpshift.planning.patterns import ShiftPattern, patterns_of, seated
from cpshift.planning.planner import Planner
from cpshift.planning.reasons import Reasons
from cpshift.planning.rules.blockers import Blockers
from cpshift.planning.timetable import Timetable
from cpshift.runtime.budget import Budget
from cpshift.runtime.pacing import Pace, Throttled
from cpshift.runtime.progress import Progress
from cpshift.search.drift import DriftCheck

_REPORT_EVERY = 0.1  # seconds
_LAST_CHECKS = 4  # how often the site rules go over the plan once the search has ended
_GRACE = 1.0  # seconds past the deadline that they may take


class Run:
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
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        constraints = [*plugins.provided("constraints", Constraint).values(), *more_constraints]
        self.problem = problem
        self.plugins = plugins
        self.budget = budget
        self.checker = Checker(problem.scenario, plugins, rules)
        self.planner = Planner(problem, constraints, seed, rules)
        self.reasons = Reasons(problem, constraints)
        self.drift_check = DriftCheck(self.planner, self.checker) if verify else None
        self.has_start = False  # whether the board holds a given plan
        self.lower_bound: float | None = None  # proven; see `raise_bound`
        self.round = 0  # of the strategy's `rounds`; a later one starts from the best plan of all
        self.phase = 0.0, 1.0  # where this round begins and ends, in the whole search
        self.worker = 0  # among those that search this scenario in this round
        self.is_final = False  # set by a strategy that has no use for a further round
        self.seen: dict[
            ShiftPattern, None
        ] = {}  # shifts of good plans, by any worker; oldest first
        self._gap = gap
        self.steps = 0
        self.released = 0
        self.first_plan_at = 0.0
        self.best_rank: tuple[float, ...] = (math.inf, math.inf)  # breach, cost, then tie-breaks
        self._best_shifts = 0
        self._rules = rules
        self._constraints = constraints
        self._on_progress = on_progress
        self._next_report = 0.0
        self._drafts: tuple[Pace, Callable[[], object]] | None = None
        self._drafted: tuple[float, ...] = (0, math.inf)

    def keep(self) -> bool:
        """Keeps the planner's last step, and returns whether it made the best plan so far."""
        board = self.planner.board
        hopeless = self.best_rank[0] == 0 and board.objective.cost() > self.best_rank[1]
        if hopeless or (rank := self.planner.rank()) > self.best_rank:
            self.planner.keep()
            return False
        better = rank < self.best_rank
        self.best_rank, self._best_shifts = rank, board.open_shifts()
        board.engine.trail.checkpoint()
        return better

    def best_cost(self) -> float:
        """Infinite until there is a lawful plan."""
        breach, cost = self.best_rank[:2]
        return math.inf if breach else cost / self.problem.scale

    def raise_bound(self, bound: float) -> None:
        """Only for a cost that no plan can fall below."""
        self.lower_bound = max(bound, self.lower_bound or 0)

    def is_close_enough(self, gap: float | None = None) -> bool:
        """Whether the best plan is proven to be within this gap, or the one that was asked for."""
        if self.lower_bound is None:
            return False
        share = 1 - (self._gap if gap is None else gap)
        return self.best_cost() * share <= self.lower_bound + 0.5 / self.problem.scale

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
        """Whether only the built-in constraints apply: no site rule, and no other plugin's."""
        return all(is_built_in(type(one).__module__) for one in self.planner.constraints)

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

    def send_drafts(self, send: Callable[[], object], due: float, at_once: bool) -> None:
        """From now on, `send` is called now and then, with a new best plan on the board."""
        self._drafts = Pace(due, rests_first=not at_once), send
        self._send_draft()

    def _send_draft(self) -> None:
        trail = self.planner.board.engine.trail
        if self._drafts is None or self.best_rank[:2] >= self._drafted or trail.mark():
            return
        pace, send = self._drafts

        def from_best() -> None:
            trail.exchange()
            try:
                send()
            finally:
                trail.undo(0)
                trail.exchange()

        if not self.budget.stop() and pace.attempt(from_best):
            self._drafted = self.best_rank[:2]

    def report(self) -> None:
        if self._on_progress is not None and (now := time.monotonic()) >= self._next_report:
            fraction = min(1.0, self.budget.progress(self.steps, self.first_plan_at))
            self._next_report = now + _REPORT_EVERY
            breach, cost = self.best_rank[:2]
            progress = Progress(
                fraction=fraction,
                steps=self.steps,
                cost=cost / self.problem.scale,
                shifts=self._best_shifts,
                valid=not breach,
                lower_bound=self.lower_bound,
            )
            self._on_progress(progress)
            self._send_draft()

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
