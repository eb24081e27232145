"""An evaluator is a shift rule as the search sees it: by how much a timetable violates the rule."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cpshift.api import views
from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import floats_of, ints_of
from cpshift.model.violation import Violation
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable

_READ_OPTION = views.READ_OPTION
_ASPECTS = views.READ_WORK - 1  # the flags that another option or timetable can change
_CACHE_SIZE = 200_000
_EFFORT_OF_PYTHON = 4
_TINY = 1e-12
_DEAREST = 1e18  # money units, for all violations together; any more could overflow
_BREACH_UNITS = 1000


def breach_of(amount: float) -> int:
    """How heavily a violation of a hard rule weighs while the search is curing it.

    It is concave, so that it pays to finish curing one shift rather than to share the violation.
    """
    return int(_BREACH_UNITS * (1 + amount**0.5)) if amount > 0 else 0


def price_of(amount: float, unit_price: float, dearest: float) -> int:
    return int(min(amount * unit_price + 0.5, dearest))


def total_amount(violations: Iterable[Violation]) -> float:
    """Above 0 if there is any."""
    return sum([max(violation.amount, _TINY) for violation in violations])


def refusal_by(evaluator: RuleEvaluator | None) -> str:
    return f"the rule {evaluator.rule.label} forbids it" if evaluator else "a rule forbids it"


def dearest_on(board: Board) -> float:
    """The most that one rule charges one shift. The checker's cost knows no such cap."""
    return _DEAREST / (board.shifts * max(1, len(board.problem.scenario.rules)))


class RuleEvaluator:
    """`aspects` are what the last amount depended on: the `READ_...` flags of the views.

    A *firm* evaluator fails a shift outright. Violating any other hard one is a breach, which later
    insertions may cure. `scope` is `READ_OPTION` if the rule binds only some shift types.

    One that `steers` only guides the choice among timetables and options, by its amount times
    `unit_price`. It refuses nothing, and adds to neither the price nor the breach.
    """

    def __init__(self, board: Board, rule: BoundRule, aspects: int, firm: bool) -> None:
        self.board = board
        self.rule = rule
        self.aspects = aspects
        self.suspect = -1  # the task that the last violation named
        self.effort = 0  # of one `amount`, in trials of a timetable
        self.enabled = True
        self.steers = False
        self.spaces_tasks = False  # whether what it requires holds whatever the option and breaks
        self.hard = rule.is_hard
        self.monotone = rule.rule.monotone
        self.firm = rule.is_hard and (firm or rule.rule.monotone)
        self.unit_price = (rule.rule.weight or 0) * board.problem.scale
        self.dearest = dearest_on(board)
        self.covers = ints_of([rule.covers(option) for option in board.problem.options])
        self.scope = 0 if rule.rule.shift_types is None else _READ_OPTION

    def amount(self, candidate: CandidateTimetable) -> float:
        raise NotImplementedError

    def request_times(self, candidate: CandidateTimetable) -> None:
        """May have the candidate `require` or `wish` for the times that would obey it."""


class OptionEvaluator(RuleEvaluator):
    """Its amounts are known before the search, so `TimetableRules` folds them into prices."""

    def __init__(self, board: Board, rule: BoundRule, amounts: Sequence[float]) -> None:
        super().__init__(board, rule, _READ_OPTION, True)
        self.monotone = True
        pairs = zip(amounts, self.covers, strict=True)
        self.amounts = floats_of([amount if covers else 0 for amount, covers in pairs])

    def amount(self, candidate: CandidateTimetable) -> float:
        return self.amounts[candidate.option]


class CheckEvaluator(RuleEvaluator):
    """Calls the rule's `check`, unless it has answered for a shift that agrees in all it read."""

    def __init__(self, board: Board, rule: BoundRule) -> None:
        super().__init__(board, rule, 0, False)
        self.effort = _EFFORT_OF_PYTHON
        self._known: dict[int, tuple[float, int, int]] = {}
        self._readings: list[int] = []  # each combination of flags that a call has read
        self._task_index = {task.id: at for at, task in enumerate(board.problem.tasks)}

    def amount(self, candidate: CandidateTimetable) -> float:
        known = None
        for read in self._readings:
            known = self._known.get(candidate.fingerprint(read))
            if known is not None:
                break
        if known is None:
            known = self._check(candidate)
        self.aspects, self.suspect = known[1], known[2]
        return known[0]

    def _check(self, candidate: CandidateTimetable) -> tuple[float, int, int]:
        self.board.agenda.require_time()
        view, amount, suspect = candidate.view(), 0.0, -1
        if violations := self.rule.check(view):
            amount = total_amount(violations)
            for violation in violations:
                suspect = self._task_index.get(violation.task or "", suspect)
        read = view._all_read()
        if read not in self._readings:
            self._readings.append(read)
        if len(self._known) > _CACHE_SIZE:
            self._known.clear()
        known = self._known[candidate.fingerprint(read)] = amount, read & _ASPECTS, suspect
        return known
