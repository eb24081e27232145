"""The checking mode: recomputes everything after each step, and names what drifted."""

from __future__ import annotations

from cpshift.check.checker import Checker
from cpshift.model.errors import DriftError
from cpshift.planning.planner import Planner


class DriftCheck:
    def __init__(self, planner: Planner, checker: Checker) -> None:
        self._planner = planner
        self._checker = checker
        self._board = planner.board
        self._before: list[bytes] = []

    def before_step(self) -> None:
        self._before = self._board.engine.trail.snapshot()

    def after_step(self, step: str, kept: bool) -> None:
        if kept:
            drifts = self._against_checker() or self._against_propagators()
        elif self._board.engine.trail.snapshot() != self._before:
            drifts = ["undo did not restore the state"]
        else:
            drifts = []
        if drifts:
            raise DriftError(f"after {step}: " + "; ".join(drifts))

    def _against_checker(self) -> list[str]:
        verdict = self._checker.judge(self._planner.plan())
        # A hard rule may be broken on the way, as long as the search knows.
        breached = self._board.objective.breach() > 0
        rules = {use.rule for use in self._board.problem.scenario.rules} if breached else set()
        unknown = [v for v in verdict.violations if v.constraint not in rules]
        drifts = [f"{v.constraint} let a violation through ({v})" for v in unknown]
        if breached and verdict.valid:
            drifts.append("the search sees a broken rule, but the checker does not")
        scale = self._board.problem.scale
        in_search = dict.fromkeys(verdict.cost.model_dump(exclude={"total"}), 0)
        for name, term in self._board.objective.parts:
            if name != "changes":  # of replanning, and no part of a plan's cost
                in_search[name] = in_search.get(name, 0) + term.total()
        if self._board.problem.people:  # their wages and terms are not kept part by part
            in_search = {"total": sum(in_search.values())}
        for name, units in in_search.items():
            ours, theirs = units / scale, getattr(verdict.cost, name, 0)
            if abs(ours - theirs) > 1e-5 * theirs + (verdict.shifts + 1) / scale:
                drifts.append(f"cost part {name!r} is {ours:g}, but the checker finds {theirs:g}")
        return drifts

    def _against_propagators(self) -> list[str]:
        """Running every propagator again must change nothing; if it does, one was not woken."""
        board = self._board
        mark, value = board.engine.trail.mark(), board.objective.value()
        for shift in range(board.shifts):
            board.routes.changed.fire(shift)
            board.options.changed.fire(board.lead[shift])
        is_overdue, board.agenda.is_overdue = board.agenda.is_overdue, bool
        holds, changed = board.engine.fixpoint(), board.objective.value() != value
        board.agenda.is_overdue = is_overdue
        board.engine.undo(mark)
        if not holds:
            return [f"{type(board.engine.culprit).__name__} fails when it is run again"]
        return (
            ["a term of the objective changes when the propagators are run again"]
            if changed
            else []
        )
