"""Plans and rosters as text. Each summary leads with whether the work is covered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift.check.roster import RosterVerdict
from cpshift.check.verdict import Verdict
from cpshift.cli.text import labelled, section
from cpshift.model.plan import Plan, RuleTime, Shortfall, Stats, Unassigned
from cpshift.model.roster import Roster
from cpshift.report.headline import CUT_SHORT, Headline, is_cut_short, uncovered_tasks
from cpshift.report.numbers import money, plural

Figure = tuple[str, str]  # a label and its value
COST_COLUMNS = ("Uncovered work", "Money", "Penalties", "Total cost", "Proven bound", "Shifts")
_SLOW_SHARE, _SLOW_SECONDS = 0.2, 0.25  # a rule is named if it takes more than both


def judgement(verdict: Verdict | RosterVerdict) -> list[str]:
    """Whether the result is valid and covers the work, with every violation."""
    headline = Headline.of(verdict)
    warning = "It leaves work uncovered." if headline.uncovered else "It covers all the work."
    if verdict.valid:
        return [f"The {headline.what} is valid. {warning}"]
    faults = f"The {headline.what} has {plural(len(verdict.violations), 'violation')}:"
    lead = "Some work is uncovered. " if headline.uncovered else ""
    return [lead + faults, *(f"  {violation}" for violation in verdict.violations)]


def coverage(headline: Headline) -> Figure:
    return "Uncovered work", headline.uncovered or "none"


def plan_summary(verdict: Verdict, solved: Plan | None = None) -> list[str]:
    """A plan that was just solved adds its bound, reasons and statistics, and has short lists."""
    is_brief = solved is not None
    lines = labelled(_plan_figures(verdict, solved)) + _cut_short(solved)
    if solved:
        lines += section("No shift can reach", map(_unreachable, solved.unreachable), is_brief)
    lines += section("Uncovered", map(_uncovered, (solved or verdict).unassigned), is_brief)
    return lines + section("Charged for", verdict.priced, is_brief) + _slow_rules(solved)


def roster_summary(verdict: RosterVerdict, solved: Roster | None = None) -> list[str]:
    is_brief = solved is not None
    return [
        *labelled(_roster_figures(verdict, solved)),
        *section("Uncovered in the plan", verdict.plan_gaps, is_brief),
        *section("Left to outsourcing", verdict.missing, is_brief),
        *section("Charged for", verdict.priced, is_brief),
        *_slow_rules(solved),
    ]


def notes_section(*notes: Sequence[str]) -> list[str]:
    """All that was not applied, each once. This list is never shortened."""
    return section("Notes", dict.fromkeys(note for some in notes for note in some))


def cost_cells(verdict: Verdict, bound: float | None) -> list[str]:
    """A plan's row in a table of several, under `COST_COLUMNS`."""
    headline = Headline.of(verdict, bound)
    amounts = (headline.money, headline.penalties, headline.total, headline.shown_bound)
    cells = ["" if amount is None else money(amount) for amount in amounts]
    return [headline.uncovered or "none", *cells, str(verdict.shifts)]


def unchecked_summary(result: Plan | Roster, uncovered: str = "") -> list[str]:
    """From a result's own figures, when there is no time left to check it again.

    `uncovered` is what the caller knows to be left undone besides.
    """
    if result.cost is None:
        return []
    if isinstance(result, Plan):
        pay = (getattr(result.cost, name, 0) for name in ("shifts", "wages", "overtime"))
        paid, tasks = sum(pay), uncovered_tasks(result.unassigned)
        is_short = bool(result.cost.under)
    else:
        paid, tasks = result.cost.shifts + result.cost.wages + result.cost.overtime, ""
        is_short = bool(result.cost.outsourcing)
    gaps = filter(None, [tasks, "some of the demand" if is_short else "", uncovered])
    figures = [
        ("Uncovered work", "; ".join(gaps) or "none that is charged for"),
        ("Total cost", money(result.cost.total)),
        ("  shifts and pay", money(paid)),
        ("  penalties and others", money(round(result.cost.total - paid, 6))),
    ]
    return [*labelled(figures), *_cut_short(result)]


def _cut_short(result: Plan | Roster | None) -> list[str]:
    return ["", CUT_SHORT] if is_cut_short(result) else []


def _plan_figures(verdict: Verdict, solved: Plan | None) -> Iterator[Figure]:
    headline = Headline.of(verdict, solved.lower_bound if solved else None)
    yield coverage(headline)
    yield from cost_figures(headline)
    yield "Shifts", str(verdict.shifts)
    yield "Utilisation", f"{verdict.utilisation:.1%}"
    if verdict.staffing:
        yield "Distinct shift types", str(verdict.shift_types)
    for one in verdict.staffing:
        yield f"Curve {one.curve}", f"{one.under} worker-steps short, {one.over} over"
    if verdict.overlap:
        yield "Overlap", plural(verdict.overlap, "minute")
    if solved and solved.stats:
        yield _search(solved.stats)


def _roster_figures(verdict: RosterVerdict, solved: Roster | None) -> Iterator[Figure]:
    headline = Headline.of(verdict, solved.lower_bound if solved else None)
    if verdict.is_covered:
        yield "Demand", "all met"
    else:
        yield coverage(headline)
    yield from cost_figures(headline)
    if solved:
        yield "People" if solved.first_day else "Weeks", str(len(solved.lines))
    yield "Shifts", str(verdict.shifts)
    if solved and solved.stats:
        yield _search(solved.stats)


def cost_figures(headline: Headline) -> Iterator[Figure]:
    """Where there are penalties, money and penalties each have a sum of their own."""
    yield "Total cost", money(headline.total)
    if headline.penalties:
        for title, subtotal, parts in (
            ("Money", headline.money, headline.money_parts),
            ("Penalties", headline.penalties, headline.penalty_parts),
        ):
            yield f"  {title}", money(subtotal)
            yield from ((f"    {part.label}", money(part.amount)) for part in parts if part.amount)
    else:
        yield from ((f"  {one.label}", money(one.amount)) for one in headline.parts if one.amount)
    if (bound := headline.shown_bound) is not None:
        yield "Proven lower bound", f"{money(bound)} ({_proof(headline, bound)})"


def _proof(headline: Headline, bound: float) -> str:
    if headline.is_optimal:
        return headline.optimality
    if headline.penalties:  # they swell the total, and so make the share look small
        return f"a gap of {money(headline.total - bound)}, or {headline.gap} with the penalties"
    return f"a gap of {headline.gap}"


def _search(stats: Stats) -> Figure:
    build = "compiled" if stats.compiled else "uncompiled"
    return "Search", f"{stats.steps:,} steps in {stats.seconds:.1f} s, {build}"


def _slow_rules(solved: Plan | Roster | None) -> list[str]:
    """Each that takes much of the time. If none does alone but they do together, the slowest."""
    times = solved.stats.rule_times if solved and solved.stats else []
    times = sorted(times, key=lambda one: -one.seconds)
    share, seconds = sum(one.share for one in times), sum(one.seconds for one in times)
    if share <= _SLOW_SHARE or seconds <= _SLOW_SECONDS:
        return []
    if slow := [one for one in times if one.share > _SLOW_SHARE]:
        return section("Slow rules", map(_slow_rule, slow))
    together = f"{len(times)} rules took {share:.0%} of the time together. The slowest:"
    return section("Slow rules", [together, _slow_rule(times[0])])


def _slow_rule(time: RuleTime) -> str:
    if time.declared:
        remedy = "its limits are evaluated in Python here, so allow more time"
    else:
        remedy = "declare its `limits` in place of its `check`, so that the search can compile it"
    return f"{time.rule} took {time.share:.0%} of the time of all workers; {remedy}"


def _unreachable(item: Shortfall) -> str:
    span = f"{plural(item.length, 'minute')} from {item.start:%Y-%m-%d %H:%M}"
    return f"curve {item.curve}, {span}, up to {plural(item.workers, 'worker')}"


def _uncovered(item: Unassigned) -> str:
    line = f"task {item.task}, seat {item.seat}, {plural(item.length, 'minute')}"
    return f"{line}: {item.reason}" if item.reason else line
