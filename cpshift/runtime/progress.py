"""What a search says of itself while it runs."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a search is. `fraction` runs from 0 to 1; the rest describes the best plan so far."""

    fraction: float
    steps: int
    cost: float
    shifts: int
    valid: bool  # false while it still breaks a hard rule
    lower_bound: float | None
