"""Related removal, a destroy operator for LNS: tasks that could take one another's places."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.kernel import floats, ints, ints_of
from cpshift.planning.board import Board
from cpshift.planning.neighbourhood import Neighbourhood, Release

_REACH = 180
# How unrelated two tasks are, in minutes apart.
_TRAVEL_MINUTE = 3.0
_OTHER_QUALIFICATIONS = 60.0
_NOISE = 60.0


class RelatedRelease(Release):
    """Tasks that are close to one another in time, place and qualifications."""

    name = "related"

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        known: dict[frozenset[str], int] = {}
        needs = [frozenset(task.qualifications) for task in board.problem.tasks]
        self._profile = ints_of([known.setdefault(need, len(known)) for need in needs])
        self._pieces = ints(board.pieces.count + 1)  # the closest so far, closest first
        self._distances = floats(board.pieces.count + 1)

    def choose(self, neighbourhood: Neighbourhood, size: int) -> None:
        routes, kept = self.board.routes, 0
        neighbourhood.add(neighbourhood.seed)
        for at in range(neighbourhood.find_nearby(_REACH)):
            piece = routes.first(neighbourhood.nearby[at])
            while piece < routes.nodes:
                minutes = neighbourhood.distance(piece)
                if minutes <= _REACH and (kept < size or minutes < self._distances[kept - 1]):
                    self._file(piece, minutes + self._unlikeness(neighbourhood.seed, piece), kept)
                    kept = min(size, kept + 1)
                piece = routes.next[piece]
        for at in range(kept):
            neighbourhood.add(self._pieces[at])

    def _unlikeness(self, seed: int, piece: int) -> float:
        pieces = self.board.pieces
        alike = self._profile[pieces.task[seed]] == self._profile[pieces.task[piece]]
        minutes = _TRAVEL_MINUTE * pieces.trip(seed, piece) + _NOISE * self.board.random.uniform()
        return minutes if alike else minutes + _OTHER_QUALIFICATIONS

    def _file(self, piece: int, distance: float, hole: int) -> None:
        while hole > 0 and self._distances[hole - 1] > distance:
            self._pieces[hole] = self._pieces[hole - 1]
            self._distances[hole] = self._distances[hole - 1]
            hole -= 1
        self._pieces[hole] = piece
        self._distances[hole] = distance


@hookimpl
def cpshift_releases() -> list[type[Release]]:
    return [RelatedRelease]
