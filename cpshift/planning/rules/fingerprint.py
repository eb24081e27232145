# cython: overflowcheck=False
"""A hash of a run of integers that is quick to make, and the same in both builds."""

from __future__ import annotations

_MASK = 2**62 - 1  # unsigned C arithmetic wraps; under this mask, Python's gives the same
_MULTIPLIER = 0x2545F4914F6CDD1D


class Fingerprint:
    def __init__(self) -> None:
        self._state = 1

    def restart(self) -> None:
        self._state = 1

    def add(self, number: int) -> None:
        self._state = ((self._state + number) * _MULTIPLIER) & _MASK
        self._state ^= self._state >> 29

    def value(self) -> int:
        """Never 0."""
        return self._state + 1
