"""A linear disequation, filtered by forward checking, which may depend on a condition.

In go variables, their coefficients and a forbidden sum. Once all variables but one are fixed, the
last loses the value that would complete that sum. This is domain consistent.
"""

from __future__ import annotations

from cpshift.kernel.constraints.linear import LinearRelation


class NotEqual(LinearRelation):
    """`sum(coefficient * variable) != constant`."""

    def propagate(self, key: int) -> bool:
        domains = self._domains
        if not domains.contains(self._condition, self._when):
            return True
        rest, unfixed = self._constant, -1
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
