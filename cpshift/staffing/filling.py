"""The brancher that puts a line's fillers on the board, as shifts without tasks.

Until then they are only priced. On the board, shift limits and site rules see them, and a later
step can give them tasks at no cost.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.branching import Brancher, Choices
from cpshift.planning.board import Board
from cpshift.staffing.lines import Lines


class Filling(Brancher):
    def __init__(self, board: Board, lines: Lines, options: Sequence[tuple[int, int]]) -> None:
        """`options` has, by move, the board's day and option."""
        self._board, self._lines, self._options = board, lines, options

    def branch(self, choices: Choices) -> bool:
        if not self._lines.unfilled.size() or self._board.agenda.partial:
            return False
        choices.add(0.0, 0.0, self._lines.unfilled.items[0])
        return True

    def apply(self, person: int, b: int, c: int, d: int) -> bool:
        board, lines = self._board, self._lines
        moves = lines.fillers_due(person)
        if moves is None:
            return False
        for move in moves:
            (day, option), shift = self._options[move], board.spare(False)
            if option < 0 or shift < 0:
                return False
            board.open(shift, day)
            while board.cheapest(shift) != option:
                board.options.remove(shift, board.options.first(shift))
            lines.give_filler(shift, person, move, board.catalogue.cost[option])
            board.set_person(shift, person)
        lines.unfilled.discard(person)
        return True
