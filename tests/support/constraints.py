"""Plugins with a plain constraint: one that binds the search, but brings no check."""

from cpshift import hookimpl
from cpshift.kernel import Propagator
from cpshift.planning import Constraint


class _OnRoutes(Propagator):
    def __init__(self, board):
        super().__init__(board.engine, board.shifts)
        self.board = board
        board.routes.changed.subscribe(self)


class AtMostTwo(_OnRoutes):
    def propagate(self, shift):
        return self.board.routes.size[shift] <= 2


class FromTen(_OnRoutes):
    def propagate(self, shift):
        board = self.board
        pieces = [p for p in board.routes.members(shift) if board.pieces.task[p] == 0]
        return all(board.starts.at_least(piece, 10 * 60) for piece in pieces)


class TwoTasks(Constraint):
    """A shift has at most two tasks."""

    name = "two_tasks"

    def post(self):
        AtMostTwo(self.board)


class LateStart(Constraint):
    """The scenario's first task does not start before 10:00."""

    name = "late_start"

    def post(self):
        FromTen(self.board)


class Offering:
    def __init__(self, *constraints):
        self.constraints = list(constraints)

    @hookimpl
    def cpshift_constraints(self):
        return self.constraints
