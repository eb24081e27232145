"""What a model gives the search: decisions to choose from, and a value to minimise."""

from __future__ import annotations

from cpshift.kernel.arrays import doubled_floats, doubled_ints, floats, ints

_FIELDS = 4


class Choices:
    """The untried alternatives of every open node, as one stack.

    An alternative is four integers, whose meaning only the brancher that offered it knows.
    """

    def __init__(self) -> None:
        self.size = 0
        self._fields = ints(64 * _FIELDS)
        self._rise = floats(64)
        self._rank = floats(64)

    def add(self, rise: float, bias: float, a: int, b: int = 0, c: int = 0, d: int = 0) -> None:
        """Offers the decision `apply(a, b, c, d)`. The lowest `rise + bias` is tried first.

        `rise` is the least by which the decision raises the objective. It also prunes, so a search
        is exact only if it is never too high. `bias` only orders.
        """
        if self.size == len(self._rise):
            self._fields = doubled_ints(self._fields)
            self._rise = doubled_floats(self._rise)
            self._rank = doubled_floats(self._rank)
        at = self.size * _FIELDS
        self._fields[at] = a
        self._fields[at + 1] = b
        self._fields[at + 2] = c
        self._fields[at + 3] = d
        self._rise[self.size] = rise
        self._rank[self.size] = rise + bias
        self.size += 1

    def field(self, choice: int, field: int) -> int:
        """One of an alternative's four integers, counted from 0."""
        return self._fields[choice * _FIELDS + field]

    def rank(self, choice: int) -> float:
        """Its `rise + bias`."""
        return self._rank[choice]

    def best(self, start: int) -> int:
        """The alternative to try next, among those from `start` to the top of the stack."""
        best = start
        for choice in range(start + 1, self.size):
            if self._rank[choice] < self._rank[best]:
                best = choice
        return best

    def discard(self, choice: int) -> None:
        """Withdraws an alternative. The one on top of the stack takes its number."""
        self.size -= 1
        self._rise[choice] = self._rise[self.size]
        self._rank[choice] = self._rank[self.size]
        for field in range(_FIELDS):
            self._fields[choice * _FIELDS + field] = self.field(self.size, field)


class Brancher:
    """One kind of decision. The search asks its branchers in order, at every node."""

    def branch(self, choices: Choices) -> bool:
        """Offers the alternatives for the next decision, or returns False if none is due.

        True with no alternative is a dead end.
        """
        raise NotImplementedError

    def apply(self, a: int, b: int, c: int, d: int) -> bool:
        """Takes a decision. It may depend only on the arguments and on earlier decisions."""
        raise NotImplementedError


class Objective:
    """What the search minimises. This base is constant, for problems that only need a solution."""

    def value(self) -> float:
        """The value of the decisions so far. At a solution it is the solution's value."""
        return 0.0

    def hope(self) -> float:
        """The most by which further decisions can lower the value: `value - hope` is a bound."""
        return 0.0
