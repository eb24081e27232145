"""What a model has been told: its variables, how to post each constraint, and its objective."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cpshift.cp.errors import ModelError, within_64_bits
from cpshift.cp.expressions import Expression, IntVar, Operand, expression_of, require_owner
from cpshift.cp.store import Store
from cpshift.cp.variables import SequenceVar, SetVar
from cpshift.runtime.budget import Budget

# Holes are kept in a bit set up to this many values, and beyond that in a list of gaps.
_BIT_SET_WIDTH = 4096
_BIT_SET_WIDTH_FOR_MANY_HOLES = 2**20


@dataclass(frozen=True)
class Phase:
    """Variables that a search fixes together, and how. See `Labelling`."""

    variables: Sequence[int]
    select: str
    downwards: bool | None = None  # None: whichever way improves the objective


@dataclass(frozen=True)
class Goal:
    """The search minimises the variable `var`, which is `sign` times the user's objective."""

    var: int
    sign: int
    minimised: Expression


class Declarations:
    """Variables are numbered from 0. `decisions` are the user's; the others follow from those."""

    def __init__(self) -> None:
        self.lo: list[int] = []
        self.hi: list[int] = []
        self.decisions: list[int] = []
        self.many_holes: set[int] = set()
        self.sequences: list[SequenceVar] = []
        self.posts: list[Callable[[Store], object]] = []
        self.phases: list[Phase] = []
        self.goal: Goal | None = None
        self._constants: dict[int, int] = {}

    def new_var(self, lo: int, hi: int, name: str | None = None) -> IntVar:
        name = name or f"x{len(self.lo)}"
        if lo > hi:
            raise ModelError(f"{name} has no value from {lo} to {hi}; give the lower bound first")
        within_64_bits(max(lo, hi, key=abs), name)
        self.lo.append(lo)
        self.hi.append(hi)
        return IntVar(self, len(self.lo) - 1, name)

    def new_var_of(self, values: Iterable[int], name: str | None = None) -> IntVar:
        members = sorted(set(values))
        if not members:
            raise ModelError(f"{name or 'a variable'} has no values; give at least one")
        var = self.new_var(members[0], members[-1], name)
        self.many_holes.add(var._number)

        def post(store: Store) -> None:
            for below, above in pairwise(members):
                if above - below > 1:
                    store.domains.cut_out(var._number, below + 1, above - 1)

        self.posts.append(post)
        return var

    def constant(self, value: int) -> int:
        """The number of a variable that is fixed at this value."""
        if value not in self._constants:
            self._constants[value] = self.new_var(value, value, "a constant")._number
        return self._constants[value]

    def expression(self, value: Operand, what: str) -> Expression:
        """Checks that it is this model's, and that no sum of its terms can overflow."""
        expression = expression_of(value, self, what)
        reach = abs(expression._constant)
        for var, coefficient in expression._terms.items():
            reach += abs(coefficient) * max(1, abs(self.lo[var]), abs(self.hi[var]))
        within_64_bits(reach, what)
        return expression

    def bounds(self, expression: Expression) -> tuple[int, int]:
        lo = hi = expression._constant
        for var, coefficient in expression._terms.items():
            ends = coefficient * self.lo[var], coefficient * self.hi[var]
            lo, hi = lo + min(ends), hi + max(ends)
        return lo, hi

    def require(self, variable: SetVar | SequenceVar, kind: type, what: str) -> None:
        if not isinstance(variable, kind):
            raise ModelError(f"{what} is {variable!r}; give a {kind.__name__}")
        require_owner(variable._owner, self, what)

    def build(self, budget: Budget) -> Store:
        with_bits = [
            hi - lo < (_BIT_SET_WIDTH_FOR_MANY_HOLES if var in self.many_holes else _BIT_SET_WIDTH)
            for var, (lo, hi) in enumerate(zip(self.lo, self.hi, strict=True))
        ]
        store = Store(self.lo, self.hi, with_bits, budget)
        for post in self.posts:
            budget.require_time()
            post(store)
        return store
