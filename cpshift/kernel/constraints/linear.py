"""A linear inequality, filtered to bounds consistency, which may depend on a condition.

In go variables, their coefficients and a limit. The slack is the limit less the least possible sum,
and no term may exceed its own least value by more than that. An equation is two of these.
"""

from __future__ import annotations

from collections.abc import Mapping

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator


class LinearRelation(Propagator):
    """Compares a weighted sum with `constant`, if the variable `condition` takes the value `when`.

    `terms` maps each variable to its coefficient, which is not 0.
    """

    def __init__(
        self, domains: Domains, terms: Mapping[int, int], constant: int, condition: int, when: int
    ) -> None:
        super().__init__(domains.engine, 1, 1)
        self._domains = domains
        self._variables = ints_of(terms)
        self._coefficients = ints_of(terms.values())
        self._constant = constant
        self._condition = condition
        self._when = when
        domains.watch([*terms, condition], self)


class Linear(LinearRelation):
    """`sum(coefficient * variable) <= constant`."""

    def propagate(self, key: int) -> bool:
        domains = self._domains
        if not domains.contains(self._condition, self._when):
            return True
        slack = self._constant
        for at in range(len(self._variables)):
            var, coefficient = self._variables[at], self._coefficients[at]
            slack -= coefficient * (domains.lo[var] if coefficient > 0 else domains.hi[var])
        if slack < 0:
            return domains.remove(self._condition, self._when)
        if not domains.is_fixed(self._condition):
            return True
        # Neither call can fail, since each keeps the bound that the slack was computed from.
        for at in range(len(self._variables)):
            var, coefficient = self._variables[at], self._coefficients[at]
            if coefficient > 0:
                domains.at_most(var, domains.lo[var] + slack // coefficient)
            else:
                domains.at_least(var, domains.hi[var] - slack // -coefficient)
        return True
