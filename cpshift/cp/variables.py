"""Variables whose value is a set, or some sequences."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cpshift.cp.errors import position, whole
from cpshift.cp.expressions import Expression, IntVar


class SetVar:
    """A variable whose value is a subset of `universe`. `Model.set_var` makes one.

    It is a 0-1 variable for each possible member, so its domain is all sets between the members
    that are required and those that are possible. `size` is its cardinality, as an expression.
    """

    def __init__(self, owner: object, members: Mapping[int, IntVar], name: str) -> None:
        self._owner = owner
        self._members = members
        self.name = name
        self.universe = tuple(members)
        self.size = Expression(owner, {flag._number: 1 for flag in members.values()})

    def contains(self, value: int) -> Expression:
        """1 if this number is a member, and else 0. For a variable, see `Model.member`."""
        return self._members.get(whole(value, "a member"), Expression(self._owner, {}))

    def __repr__(self) -> str:
        return self.name


class SequenceVar:
    """A variable that deals `nodes` nodes to `routes` ordered lists. Both are numbered from 0.

    `Model.sequence_var` makes one. Each node is on one route, or on none if it is optional.
    """

    def __init__(
        self,
        owner: object,
        number: int,
        routes: int,
        route_of: Sequence[IntVar],
        visited: Sequence[Expression],
        name: str,
    ) -> None:
        self._owner = owner
        self._number = number
        self._route_of = route_of
        self._visited = visited
        self._is_symmetric = True  # no constraint can tell its routes apart
        self.nodes = len(route_of)
        self.routes = routes
        self.name = name

    def route_of(self, node: int) -> IntVar:
        """The number of the node's route, or -1 if it is left out."""
        self._is_symmetric = False
        return self._route_of[position(node, self.nodes, "the node")]

    def visited(self, node: int) -> Expression:
        """1 if the node is on a route, and 0 if it is left out."""
        return self._visited[position(node, self.nodes, "the node")]

    def __repr__(self) -> str:
        return self.name
