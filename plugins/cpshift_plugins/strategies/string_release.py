"""String removal, a destroy operator for LNS: runs of tasks from several neighbouring shifts."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning.neighbourhood import Neighbourhood, Release

_REACH = 60  # minutes
_MOST_STRINGS = 7


class StringRelease(Release):
    """Runs of consecutive tasks from several shifts, around one moment."""

    name = "string"

    def choose(self, neighbourhood: Neighbourhood, size: int) -> None:
        board, random = self.board, self.board.random
        strings = 2 + random.below(_MOST_STRINGS - 1)
        longest = max(1, 2 * size // strings)
        own = board.routes.owner[neighbourhood.seed]
        if own >= 0:
            self._add_string(neighbourhood, neighbourhood.seed, 1 + random.below(longest))
        for at in range(neighbourhood.find_nearby(_REACH)):
            shift = neighbourhood.nearby[at]
            if strings > 1 and (own < 0 or board.lead[shift] != board.lead[own]):
                middle = self._nearest(neighbourhood, shift)
                self._add_string(neighbourhood, middle, 1 + random.below(longest))
                strings -= 1

    def _nearest(self, neighbourhood: Neighbourhood, shift: int) -> int:
        routes = self.board.routes
        piece = routes.first(shift)
        while routes.next[piece] < routes.nodes:
            if neighbourhood.distance(routes.next[piece]) > neighbourhood.distance(piece):
                break
            piece = routes.next[piece]
        return piece

    def _add_string(self, neighbourhood: Neighbourhood, middle: int, length: int) -> None:
        routes, piece = self.board.routes, middle
        for _ in range(self.board.random.below(length)):
            if routes.prev[piece] < routes.nodes:
                piece = routes.prev[piece]
        while length and piece < routes.nodes:
            neighbourhood.add(piece)
            piece, length = routes.next[piece], length - 1


@hookimpl
def cpshift_releases() -> list[type[Release]]:
    return [StringRelease]
