"""What a search returns: solutions, and what is proven about them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from cpshift.cp.errors import ModelError
from cpshift.cp.expressions import expression_of, require_owner
from cpshift.cp.variables import SequenceVar, SetVar


class Status(StrEnum):
    """What a search has shown. Each compares equal to its word."""

    OPTIMAL = "optimal"  # there is a solution, and proof that none is better
    FEASIBLE = "feasible"  # there is a solution, and either no such proof or no objective
    INFEASIBLE = "infeasible"  # proof that there is no solution
    UNKNOWN = "unknown"  # a limit was reached with neither a solution nor that proof


class Solution:
    """A value for every variable. `solution[x]` reads it.

    An expression gives an `int`, a set variable a `set`, and a sequence variable a list of routes.
    A list of those gives a list of their values.
    """

    def __init__(
        self, owner: object, values: Sequence[int], routes: Sequence[Sequence[Sequence[int]]]
    ) -> None:
        self._owner = owner
        self._values = values
        self._routes = routes  # by sequence variable

    def __getitem__(self, item: Any) -> Any:
        if isinstance(item, SetVar):
            require_owner(item._owner, self._owner, item.name)
            return {value for value in item.universe if self[item.contains(value)]}
        if isinstance(item, SequenceVar):
            require_owner(item._owner, self._owner, item.name)
            return [list(route) for route in _entry(self._routes, item._number)]
        if isinstance(item, Iterable) and not isinstance(item, str):
            return [self[part] for part in item]
        expression = expression_of(item, self._owner, "the variable")
        terms = expression._terms.items()
        return expression._constant + sum(c * _entry(self._values, var) for var, c in terms)

    __iter__ = None  # Python would else call `__getitem__` with 0, 1, 2 and so on for ever


def _entry(values: Sequence[Any], number: int) -> Any:
    if number >= len(values):
        raise ModelError("the variable was made after this solution was found; solve again")
    return values[number]


@dataclass(frozen=True)
class Result:
    """The outcome of `Model.solve`. It is true if it has a solution, and `result[x]` reads that.

    `bound` is proven: no solution has a better objective. `nodes` counts the decisions tried.
    """

    status: Status
    solution: Solution | None
    objective: int | None
    bound: int | None
    nodes: int

    def __bool__(self) -> bool:
        return self.solution is not None

    def __getitem__(self, item: Any) -> Any:
        if self.solution is None:
            raise ModelError(f"there is no solution to read: the status is {self.status}")
        return self.solution[item]

    __iter__ = None


@dataclass(frozen=True)
class Enumeration:
    """The outcome of `Model.solutions` or `Model.count`. Iterating gives the solutions kept.

    `is_complete` says that there are no others: no limit ended the search.
    """

    status: Status
    count: int
    is_complete: bool
    solutions: Sequence[Solution]
    nodes: int

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)
