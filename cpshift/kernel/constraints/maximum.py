"""The maximum of some variables, filtered to bounds consistency."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator


class Maximum(Propagator):
    """`max(variables) == result`, for at least one variable."""

    def __init__(self, domains: Domains, variables: Sequence[int], result: int) -> None:
        super().__init__(domains.engine, 1, 1)
        self._domains = domains
        self._variables = ints_of(variables)
        self._result = result
        domains.watch([*variables, result], self)

    def propagate(self, key: int) -> bool:
        domains, result = self._domains, self._result
        supports = 0  # how many variables can reach the result's lower bound
        support = self._variables[0]
        least, most = domains.lo[support], domains.lo[support]
        for at in range(len(self._variables)):
            var = self._variables[at]
            if not domains.at_most(var, domains.hi[result]):
                return False
            least, most = max(least, domains.lo[var]), max(most, domains.hi[var])
            if domains.hi[var] >= domains.lo[result]:
                supports += 1
                support = var
        if not domains.narrow(result, least, most):
            return False
        return supports > 1 or domains.at_least(support, domains.lo[result])
