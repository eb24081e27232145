"""A linear disequation, filtered by forward checking, which may depend on a condition.

In go variables, their coefficients and a forbidden sum. Once all variables but one are fixed, the
last loses the value that would complete that sum. This is domain consistent.
"""

from __future__ import annotations

from collections.abc import Mapping

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator


class NotEqual(Propagator):
    """`sum(coefficient * variable) != total`, if the variable `condition` takes the value `when`.

    `terms` maps each variable to its coefficient, which is not 0.
    """

    def __init__(
        self, domains: Domains, terms: Mapping[int, int], total: int, condition: int, when: int
    ) -> None:
        super().__init__(domains.engine, 1, 1)
        self._domains = domains
        self._variables = ints_of(terms)
        self._coefficients = ints_of(terms.values())
        self._total = total
        self._condition = condition
        self._when = when
        domains.watch([*terms, condition], self)

    def propagate(self, key: int) -> bool:
        domains = self._domains
        if not domains.contains(self._condition, self._when):
            return True
        rest, unfixed = self._total, -1
        for at in range(len(self._variables)):
            if domains.is_fixed(self._variables[at]):
                rest -= self._coefficients[at] * domains.lo[self._variables[at]]
            elif unfixed >= 0:
                return True
            else:
                unfixed = at
        if unfixed < 0:
            return rest != 0 or domains.remove(self._condition, self._when)
        var, coefficient = self._variables[unfixed], self._coefficients[unfixed]
        if rest % coefficient or not domains.contains(var, rest // coefficient):
            return True
        return not domains.is_fixed(self._condition) or domains.remove(var, rest // coefficient)
