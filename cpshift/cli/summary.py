"""Results, as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from cpshift.api.manager import Offer
from cpshift.check.roster import RosterVerdict
from cpshift.check.verdict import COST_PARTS, Verdict
from cpshift.model.plan import Plan, Shortfall, Stats, Unassigned

_MOST_LISTED = 20


def money(amount: float) -> str:
    return f"{amount:.2f}".removesuffix(".00") if amount >= 1 else f"{amount:.3g}"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def aligned(
    rows: Sequence[Sequence[str]], indent: str = "", numbers: bool = False
) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        pairs = zip(others, widths[1:], strict=True)
        cells = [cell.rjust(width) if numbers else cell.ljust(width) for cell, width in pairs]
        yield (indent + "  ".join([first.ljust(widths[0]), *cells])).rstrip()


def violations(verdict: Verdict | RosterVerdict) -> str:
    what = "plan" if isinstance(verdict, Verdict) else "roster"
    if verdict.valid:
        return f"The {what} is valid."
    lines = [f"The {what} has {plural(len(verdict.violations), 'violation')}:"]
    return "\n  ".join(lines + [str(violation) for violation in verdict.violations])


def starting_point(verdict: Verdict) -> str:
    if verdict.valid:
        return f"Starting from a valid plan that costs {money(verdict.cost.total)}."
    return f"{violations(verdict)}\nRepairing it."


def summary(verdict: Verdict, solved: Plan | None = None) -> str:
    """A plan that was just solved adds its bound, its reasons and its statistics."""
    lines = [f"{label:<24}{value}" for label, value in _figures(verdict, solved)]
    lines += ["", *verdict.notes] if verdict.notes else []
    if solved and solved.unreachable:
        lines += [
            "",
            "No shift can reach:",
            *listed(list(map(_shortfall, solved.unreachable)), bool(solved)),
        ]
    if verdict.priced:
        lines += ["", "Charged for:", *listed([str(one) for one in verdict.priced], bool(solved))]
    if uncovered := (solved or verdict).unassigned:
        lines += ["", "Uncovered:", *listed([_uncovered(item) for item in uncovered], bool(solved))]
    return "\n".join(lines)


def _shortfall(item: Shortfall) -> str:
    span = f"{plural(item.length, 'minute')} from {item.start:%Y-%m-%d %H:%M}"
    return f"curve {item.curve}, {span}, up to {plural(item.workers, 'worker')}"


def _uncovered(item: Unassigned) -> str:
    line = f"task {item.task}, seat {item.seat}, {plural(item.length, 'minute')}"
    return f"{line}: {item.reason}" if item.reason else line


def listed(items: list[str], is_brief: bool) -> list[str]:
    """`check` lists everything; a solving command only the beginning."""
    if is_brief and len(items) > _MOST_LISTED:
        items = [*items[:_MOST_LISTED], f"and {len(items) - _MOST_LISTED} more"]
    return [f"  {item}" for item in items]


def _figures(verdict: Verdict, solved: Plan | None) -> Iterator[tuple[str, str]]:
    yield "Total cost", money(verdict.cost.total)
    for part, label in COST_PARTS.items():
        if (amount := getattr(verdict.cost, part)) or part == "shifts":
            yield f"  {label}", money(amount)
    if solved and solved.lower_bound is not None:
        yield "Proven lower bound", bound_text(solved.lower_bound, verdict.cost.total)
    yield "Shifts", str(verdict.shifts)
    yield "Utilisation", f"{verdict.utilisation:.1%}"
    minutes = plural(sum(item.length for item in verdict.unassigned), "minute")
    seats = plural(len(verdict.unassigned), "seat")
    if verdict.unassigned or not verdict.staffing:
        yield "Uncovered work", f"{minutes} in {seats}" if verdict.unassigned else "none"
    if verdict.staffing:
        yield "Distinct shift types", str(verdict.shift_types)
    for one in verdict.staffing:
        yield f"Curve {one.curve} ", f"{one.under} worker-steps short, {one.over} over"
    if verdict.overlap:
        yield "Overlap", plural(verdict.overlap, "minute")
    if solved and solved.stats:
        yield "Search", search_text(solved.stats)


def bound_text(bound: float, total: float) -> str:
    return f"{money(bound)} ({f'a gap of {1 - bound / total:.2%}' if bound < total else 'optimal'})"


def search_text(stats: Stats) -> str:
    build = "compiled" if stats.compiled else "uncompiled"
    return f"{stats.steps:,} steps in {stats.seconds:.1f} s, {build}"


def offers(found: Sequence[Offer]) -> str:
    width = max((len(offer.name) for offer in found), default=0) + 2
    sections = []
    for kind, group in groupby(found, lambda offer: offer.kind):
        rows = [f"{offer.name:<{width}}{offer.summary}  [{offer.plugin}]" for offer in group]
        sections.append("\n  ".join([f"{kind.capitalize()}:", *rows]))
    return "\n\n".join(sections)
