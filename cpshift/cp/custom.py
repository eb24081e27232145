"""Constraints written in plain Python, and the views of the domains that they narrow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import ModelError, position, whole
from cpshift.cp.linear import var_of
from cpshift.cp.store import Store
from cpshift.cp.variables import SequenceVar, SetVar
from cpshift.kernel import Propagator, ints
from cpshift.kernel.constraints.visits import Visits
from cpshift.kernel.domains import Domains

_AFTER_THE_BUILT_INS = 4  # a priority


class _Wipeout(Exception):
    """A domain would be left empty."""


class CustomConstraint:
    """The base of a constraint of your own. Give an instance to `Model.add`.

    Pass its variables to `__init__`: integer expressions, set variables, sequence variables, or
    lists of those. Then define `propagate`, with one parameter for each. It gets their domains at
    the start and after every change, its own included. It may remove values that are in no
    solution, and returns False if the constraint cannot hold. Once all its variables are fixed, it
    must fail unless the constraint holds. Backtracking does not restore an instance's attributes.
    """

    propagate: Callable[..., bool | None]

    def __init__(self, *variables: object) -> None:
        self._scope = variables


class IntDomain:
    """The values that an integer can still take. It supports `in`, `len` and iteration.

    A method that would leave no value ends `propagate` there and then, as a failure.
    """

    def __init__(self, domains: Domains, var: int) -> None:
        self._domains = domains
        self._var = var

    @property
    def min(self) -> int:
        return self._domains.lo[self._var]

    @property
    def max(self) -> int:
        return self._domains.hi[self._var]

    @property
    def is_fixed(self) -> bool:
        return self._domains.is_fixed(self._var)

    @property
    def value(self) -> int:
        if not self.is_fixed:
            raise ModelError(f"a domain of {self!r} has no single value; ask is_fixed first")
        return self.min

    def at_least(self, value: int) -> None:
        _require(self._domains.at_least(self._var, self._clamped(value)))

    def at_most(self, value: int) -> None:
        _require(self._domains.at_most(self._var, self._clamped(value)))

    def fix(self, value: int) -> None:
        self.at_least(value)
        self.at_most(value)

    def remove(self, value: int) -> None:
        _require(self._domains.remove(self._var, self._clamped(value)))

    def __contains__(self, value: int) -> bool:
        return self._domains.contains(self._var, self._clamped(value))

    def __len__(self) -> int:
        return self._domains.size(self._var)

    def __iter__(self) -> Iterator[int]:
        """In rising order. Values may be removed on the way."""
        value = self._domains.next_from(self._var, self.min)
        while value <= self.max:
            yield value
            value = self._domains.next_from(self._var, value + 1)

    def __repr__(self) -> str:
        return f"{self.min}..{self.max}"

    def _clamped(self, value: int) -> int:
        """A number with the same effect on this domain, which fits 64 bits."""
        return max(self.min - 1, min(self.max + 1, whole(value, "a value for a domain")))


class SetDomain:
    """The sets that a set variable can still be: those between `required` and `possible`."""

    def __init__(self, domains: Domains, variable: SetVar) -> None:
        self._flags = {v: IntDomain(domains, f._number) for v, f in variable._members.items()}

    @property
    def required(self) -> set[int]:
        return {value for value, flag in self._flags.items() if flag.min}

    @property
    def possible(self) -> set[int]:
        return {value for value, flag in self._flags.items() if flag.max}

    @property
    def is_fixed(self) -> bool:
        return all(flag.is_fixed for flag in self._flags.values())

    def include(self, value: int) -> None:
        _require(whole(value, "a member") in self._flags)
        self._flags[value].fix(1)

    def exclude(self, value: int) -> None:
        if whole(value, "a member") in self._flags:
            self._flags[value].fix(0)


class SequenceDomain:
    """The routes so far. Pending nodes may yet be inserted anywhere; the order of others stays."""

    def __init__(self, visits: Visits) -> None:
        self._visits = visits

    @property
    def routes(self) -> list[list[int]]:
        return [self._visits.sequences.members(route) for route in range(self._visits.routes)]

    @property
    def pending(self) -> list[int]:
        return sorted(self._visits.pending.to_list())

    @property
    def is_fixed(self) -> bool:
        return self._visits.is_closed()

    def route_of(self, node: int) -> IntDomain:
        """The routes that a node can still be on. -1 stands for none."""
        var = self._visits.route_of[position(node, self._visits.sequences.nodes, "the node")]
        return IntDomain(self._visits.domains, var)


def _require(holds: bool) -> None:
    if not holds:
        raise _Wipeout


class _Adapter(Propagator):
    """Runs a custom constraint as a propagator of the kernel."""

    def __init__(self, store: Store, constraint: CustomConstraint, scope: list[Any]) -> None:
        super().__init__(store.engine, 1, _AFTER_THE_BUILT_INS)
        self._store = store
        self._constraint = constraint
        self._views = self._view(scope)
        self.schedule(0)

    def propagate(self, key: int) -> bool:
        self._store.budget.require_time()
        try:
            verdict = self._constraint.propagate(*self._views)
        except _Wipeout:
            return False
        return verdict is None or bool(verdict)

    def _view(self, item: Any) -> Any:
        """The domains of an item of the scope, each of which wakes this propagator."""
        domains = self._store.domains
        if isinstance(item, list):
            return [self._view(part) for part in item]
        if isinstance(item, SetVar):
            domains.watch([flag._number for flag in item._members.values()], self)
            return SetDomain(domains, item)
        if isinstance(item, SequenceVar):
            visits = self._store.routings[item._number].visits
            domains.watch(visits.route_of, self)
            visits.sequences.decided.subscribe(self, ints(item.nodes))
            return SequenceDomain(visits)
        domains.watch([item], self)
        return IntDomain(domains, item)


def add_custom(model: Declarations, constraint: CustomConstraint) -> None:
    name = type(constraint).__name__
    if not hasattr(constraint, "_scope"):
        raise ModelError(f"{name} has no variables; pass them to super().__init__(...)")
    if not hasattr(constraint, "propagate"):
        raise ModelError(f"{name} cannot filter; give it a method propagate(self, *domains)")
    scope = _checked(model, constraint._scope, f"a variable of {name}")
    model.posts.append(lambda store: _Adapter(store, constraint, scope))


def _checked(model: Declarations, item: Any, what: str) -> Any:
    """An item of a scope, with lists for iterables and the number of a variable for an integer."""
    if isinstance(item, SetVar | SequenceVar):
        model.require(item, type(item), what)
        if isinstance(item, SequenceVar):
            item._is_symmetric = False
        return item
    if isinstance(item, Iterable) and not isinstance(item, str):
        return [_checked(model, part, what) for part in item]
    return var_of(model, item, what)
