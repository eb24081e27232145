"""The constraint store: the kernel's objects for one search of a model."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.cp.errors import ModelError
from cpshift.kernel import Engine
from cpshift.kernel.constraints.no_overlap import NoOverlap
from cpshift.kernel.constraints.route_length import RouteLength
from cpshift.kernel.constraints.transitions import Transitions
from cpshift.kernel.constraints.visits import Visits
from cpshift.kernel.domains import Domains
from cpshift.runtime.budget import Budget

_MOST_TRAIL_PER_FIXPOINT = 15_000_000  # entries of 8 bytes


class Routing:
    """One sequence variable, with the propagators that its branching consults."""

    def __init__(self, visits: Visits) -> None:
        self.visits = visits
        self.windows: list[Transitions] = []
        self.lengths: list[RouteLength] = []


class Store:
    """Each search builds its own, so a model can be changed and solved again."""

    def __init__(
        self, lo: Sequence[int], hi: Sequence[int], with_bits: Sequence[bool], budget: Budget
    ) -> None:
        self.budget = budget
        self.engine = Engine()
        self.domains = Domains(self.engine, lo, hi, with_bits, self._poll)
        self.routings: list[Routing] = []
        self.machines: list[NoOverlap] = []  # those whose tasks the search orders in pairs
        self.starts: list[int] = []  # the start variables of all tasks on resources
        self.follow_an_order: set[int] = set()  # the starts on those machines, and on routes
        self._round = self._mark = 0

    def _poll(self) -> None:
        """Ends a propagation that outlasts the budget, or that would fill the memory."""
        self.budget.require_time()
        mark = self.engine.trail.mark()
        if self._round != self.engine.round:
            self._round, self._mark = self.engine.round, mark
        if mark - self._mark > _MOST_TRAIL_PER_FIXPOINT:
            raise ModelError(
                "bounds are creeping through a cycle of constraints in millions of small steps; "
                "the constraints may contradict each other, and tighter bounds would show that"
            )
