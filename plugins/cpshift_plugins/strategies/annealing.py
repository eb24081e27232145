"""The Metropolis criterion of simulated annealing, with geometric cooling."""

from __future__ import annotations

import math

from cpshift import hookimpl
from cpshift.search import Acceptance

_HOT = 0.05  # temperatures, in typical shift costs
_COLD = 0.003


class Annealing(Acceptance):
    """Accepts a worse plan with a chance that falls as the search goes on."""

    name = "annealing"

    def allowance(self, progress: float) -> float:
        return -_HOT * math.pow(_COLD / _HOT, progress) * math.log(self.random.uniform())


@hookimpl
def cpshift_acceptances() -> list[type[Acceptance]]:
    return [Annealing]
