"""What can go wrong, in words that a planner can act on."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cpshift.model.plan import Plan


class CpshiftError(Exception):
    """The base of every error that cpshift raises on purpose."""


class InputError(CpshiftError, ValueError):
    """Bad input. Each of `problems` names a place, the value there, and a remedy."""

    def __init__(self, problems: Iterable[str], source: str | None = None) -> None:
        self.problems = list(problems)
        self.source = source
        super().__init__(self.problems, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(prefix + problem for problem in self.problems)


class InputWarning(UserWarning):
    """Input that was read, but maybe not as it was meant. The message says how to settle it."""


class NoPlanError(CpshiftError):
    """The search found no plan that passes the checker."""


class OutOfTimeError(NoPlanError):
    """The time limit, or a request to stop, came before any result."""


class PluginError(CpshiftError):
    """A plugin cannot be loaded, or has failed. The message names it.

    If it failed during a search, `plan` is the best valid plan until then, where there is one.
    """

    plan: Plan | None = None


class DriftError(CpshiftError):
    """The search's own account of a plan differs from a fresh one: a fault in a propagator."""


def out_of_time(what: str) -> OutOfTimeError:
    return OutOfTimeError(f"the run ended before a first {what} was made; allow more time")


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that is likeliest to be meant. `cutoff` is the least similarity, up to 1.

    One with the same words in another order comes first: `hours_max` is never `min_hours`.
    """
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = name.casefold().strip()
    reordered = [other for other in by_folded if _words(other) == _words(folded)]
    found = difflib.get_close_matches(folded, reordered or by_folded, 1, 0 if reordered else cutoff)
    return by_folded[found[0]] if found else None


def _words(name: str) -> list[str]:
    return sorted(name.replace("_", " ").split())


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else some to choose from."""
    names = list(known)
    if (meant := nearest(name, names)) is not None:
        return f"did you mean {meant!r}?"
    if not names:
        return "there are none to choose from"
    return "choose from " + ", ".join(names[:16]) + (", ..." if len(names) > 16 else "")
