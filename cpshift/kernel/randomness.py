"""Random numbers that are cheap when compiled, and the same for a seed in both builds."""

from __future__ import annotations

import random


class Random:
    """L'Ecuyer's combination of two congruential generators, with a period of about 2**61."""

    def __init__(self, seed: int) -> None:
        source = random.Random(str(seed))
        self._a = source.randrange(1, 2147483563)
        self._b = source.randrange(1, 2147483399)

    def uniform(self) -> float:
        """Strictly between 0 and 1."""
        self._a = self._a * 40014 % 2147483563
        self._b = self._b * 40692 % 2147483399
        return ((self._a - self._b) % 2147483562 + 1) * (1.0 / 2147483563.0)

    def below(self, bound: int) -> int:
        return int(self.uniform() * bound)

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability
