"""Each shift's support: the timetable that the rules have passed. It is the one that is written."""

from __future__ import annotations

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.fingerprint import Fingerprint

_UNKNOWN = -(2**40)


class Support:
    """A start for each piece, and for each break its start and the piece before it.

    Entries outlive a release, and so hint at what may pass again. A candidate is first `note`d,
    which is not reversible, and stored by `keep` once it is known to be its whole team's best.
    """

    def __init__(self, board: Board) -> None:
        self._board = board
        self._width = board.catalogue.most_breaks
        size = board.pieces.count + 2 * board.shifts * self._width
        self._cells = Cells(board.engine.trail, ints(size, _UNKNOWN))
        self._noted = ints_of(self._cells.values)

    def note(self, candidate: CandidateTimetable) -> None:
        number, before = 0, -1
        for at in range(candidate.size):
            if candidate.piece[at] >= 0:
                before = candidate.piece[at]
                self._noted[before] = candidate.start[at]
            else:
                self._noted[self._slot(candidate.shift, number)] = candidate.start[at]
                self._noted[self._slot(candidate.shift, number) + 1] = before
                number += 1

    def keep(self, shift: int, twin: int, option: int) -> None:
        """Stores for `shift` what was noted for `twin`, which is itself or does the same."""
        board, routes = self._board, self._board.routes
        breaks = board.catalogue.breaks(option)
        for number in range(breaks):
            start = self._noted[self._slot(twin, number)]
            self._cells.set(self._slot(shift, number), start)
            if self._noted[self._slot(twin, number) + 1] < 0:
                self._cells.set(self._slot(shift, number) + 1, -1)
            board.previous_break[shift * self._width + number] = start
        piece, other = routes.first(shift), routes.first(twin)
        while piece < routes.nodes:
            self._cells.set(piece, self._noted[other])
            board.previous_start[piece] = self._noted[other]
            for number in range(breaks):
                if self._noted[self._slot(twin, number) + 1] == other:
                    self._cells.set(self._slot(shift, number) + 1, piece)
            piece, other = routes.next[piece], routes.next[other]

    def describe(self, shift: int, option: int, fingerprint: Fingerprint) -> None:
        board, cells = self._board, self._cells
        fingerprint.add(option)
        fingerprint.add(board.person[shift])
        for number in range(board.catalogue.breaks(option)):
            fingerprint.add(cells.values[self._slot(shift, number)])
        piece = board.routes.first(shift)
        while piece < board.pieces.count:
            fingerprint.add(piece * 1048573 + board.pieces.length[piece])
            fingerprint.add(cells.values[piece])
            piece = board.routes.next[piece]

    def recall_gaps(self, candidate: CandidateTimetable, option: int) -> bool:
        """Puts each break after the piece that it followed. False if that is not known."""
        line = candidate.line
        for number in range(self._board.catalogue.breaks(option)):
            before = self._cells.values[self._slot(candidate.shift, number) + 1]
            gap = 0
            if before != -1:
                while gap < line.size and line.piece[gap] != before:
                    gap += 1
                gap += 1
            if gap > line.size:
                return False
            candidate.gaps[number] = gap
        return True

    def recall_starts(self, candidate: CandidateTimetable) -> None:
        """They need not be legal any more."""
        number = 0
        for at in range(candidate.size):
            candidate.start[at] = self._cells.values[
                candidate.piece[at]
                if candidate.piece[at] >= 0
                else self._slot(candidate.shift, number)
            ]
            number += candidate.piece[at] < 0

    def restore(self, candidate: CandidateTimetable, shift: int, option: int) -> None:
        """Makes the candidate the stored timetable of an open shift."""
        candidate.load(shift)
        self.recall_gaps(candidate, option)
        candidate.lay_out(option)
        self.recall_starts(candidate)

    def _slot(self, shift: int, number: int) -> int:
        return self._board.pieces.count + 2 * (shift * self._width + number)
