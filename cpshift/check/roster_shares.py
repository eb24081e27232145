"""How far each line of a roster is from its fair share of nights, weekends, holidays and hours."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cpshift.api.roster_rules import RosterViolation
from cpshift.check.roster_lines import Line, fault
from cpshift.model.claims import Burden, Claim, Claims

_ROUNDING = 1e-7  # a distance so near to a whole number is that number


def unfair_shares(claims: Claims, lines: Sequence[Line]) -> Iterator[tuple[RosterViolation, float]]:
    """A charge, with its price, for each line and priced burden with a share that is not fair."""
    for burden in claims.priced:
        pairs = zip(lines, claims.of(burden), strict=True)
        among = [(line, claim) for line, claim in pairs if claim.weight]
        counts = [sum(burden.amount(turn.option) for turn in line.turns) for line, _ in among]
        if claims.goes_by_shifts(burden):
            own = [Claim(len(line.turns)) for line, _ in among]
        else:
            own = [claim for _, claim in among]
        shares = fair_shares(sum(counts), own)
        for (line, _), count, share in zip(among, counts, shares, strict=True):
            if away := math.floor(abs(count - share) / burden.unit + _ROUNDING):
                text = _said(burden, count, share, away)
                yield fault("fairness", text, line.owner, None, away), burden.price


def fair_shares(total: float, claims: Sequence[Claim]) -> list[float]:
    """Divides the total so that each share, with what its owner is ahead, goes by the weight.

    Whoever is so far ahead that the share would be negative gets none, and the rest divide anew.
    """
    sharing = {at: claim for at, claim in enumerate(claims) if claim.weight}
    shares: dict[int, float] = {}
    while sharing:
        whole = total + math.fsum(claim.ahead for claim in sharing.values())
        rate = whole / math.fsum(claim.weight for claim in sharing.values())
        shares = {at: rate * claim.weight - claim.ahead for at, claim in sharing.items()}
        if min(shares.values()) >= 0:
            break
        sharing = {at: claim for at, claim in sharing.items() if shares[at] >= 0}
    return [max(0, shares.get(at, 0)) for at in range(len(claims))]


def _said(burden: Burden, count: int, share: float, away: int) -> str:
    own, fair = (f"{round(amount / burden.unit, 1):g}" for amount in (count, share))
    return f"{burden.name}: {own}, which is {away} from a fair share of {fair}"
