"""The prices of a scenario's rules as text: the answer, a table, and how to read it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift.cli.summary import cost_figures, coverage
from cpshift.cli.text import aligned, labelled, section
from cpshift.questions.rule_prices import RulePrice, RulePrices
from cpshift.report.headline import Headline
from cpshift.report.numbers import money, plural

_COLUMNS = ["Dropping", "Money", "Penalties", "Uncovered work", "Total", "Noise", "Finding"]
_LOUD = 0.02  # noise above this share of the money is worth a warning
_FASTER = 1.5  # so is a search that makes this many times the steps
_MEANINGS = {
    "proven": "the lower bounds show that the total is exact.",
    "beyond noise": "a real saving, though its size is an estimate.",
    "within noise": "the seeds differ by as much, so the rule may cost nothing.",
    "noise unknown": "it takes two complete searches, with the rule and without, to tell.",
}


def price_summary(found: RulePrices) -> list[str]:
    priced = [one for one in found.prices if one.finding != "not priced"]
    priced.sort(key=lambda one: (not _is_real(one), -one.total))
    others = [f"{one.rule}: {one.reason}" for one in found.prices if one.finding == "not priced"]
    if found.verdict is None:
        lines = [f"No {found.kind} was found with all the rules: {found.reason}"]
    else:
        lines = _with_all_rules(found, Headline.of(found.verdict, found.lower_bound or None))
    if priced:
        rows = [_COLUMNS, *(_row(one, found.uncovered_unit) for one in priced)]
        lines += section("What the rules cost", [*_answers(priced, found), *_doubts(priced, found)])
        lines += section("What dropping one rule saves", aligned(rows, numbers=True))
        lines += section("How to read this", _remarks(priced))
    return lines + section("Not priced", others)


def _with_all_rules(found: RulePrices, headline: Headline) -> list[str]:
    figures = [coverage(headline), *cost_figures(headline)]
    if found.totals:
        figures.append(("Total from each seed", ", ".join(map(money, found.totals))))
        figures.append(("Steps of a search", f"up to {found.steps:,}"))
    return section(f"The best {found.kind} with all the rules", labelled(figures))[1:]


def _is_real(price: RulePrice) -> bool:
    return price.total > 0 and (price.finding == "beyond noise" or price.at_least > 0)


def _answers(priced: Sequence[RulePrice], found: RulePrices) -> Iterator[str]:
    for one in filter(_is_real, priced):
        yield f"{_with_parameters(one)} {_costs(one, found)}."
    rest = [one for one in priced if not _is_real(one)]
    for finding, answer in (
        ("proven", "Proven to cost nothing"),
        ("within noise", "No cost beyond the noise"),
        ("noise unknown", "Too few searches to tell"),
    ):
        if names := [one.rule for one in rest if one.finding == finding]:
            yield f"{answer}: {', '.join(names)}."


def _doubts(priced: Sequence[RulePrice], found: RulePrices) -> Iterator[str]:
    assert found.verdict is not None
    headline = Headline.of(found.verdict, found.lower_bound)
    noise = max((one.noise or 0 for one in priced if one.finding == "within noise"), default=0)
    if noise > _LOUD * headline.money:
        yield f"Noise of up to {money(noise)} can hide a large price. Allow more time or steps."
    elif any(one.finding == "noise unknown" for one in priced):
        yield "Allow more time, and two seeds or more."
    for one in priced:
        is_faster = one.steps > _FASTER * found.steps and not headline.is_optimal
        if is_faster and one.finding == "beyond noise":
            yield (
                f"Without {one.rule} the search made {one.steps:,} steps, so some of its price"
                " may be the search's speed. Use --steps to leave that out."
            )


def _with_parameters(price: RulePrice) -> str:
    given = ", ".join(f"{name} {value}" for name, value in price.parameters.items())
    return f"{price.rule} ({given})" if given else price.rule


def _costs(price: RulePrice, found: RulePrices) -> str:
    assert found.verdict is not None
    paid = Headline.of(found.verdict).money
    parts = ["costs no money"]
    if price.money:
        share = f" ({abs(price.money) / paid:.1%})" if paid else ""
        verb = "costs" if price.money > 0 else "saves"
        about = "" if price.finding == "proven" else "about "
        parts = [f"{verb} {about}{money(abs(price.money))} in money{share}"]
    if price.penalties:
        verb = "adds" if price.penalties > 0 else "saves"
        parts.append(f"{verb} {money(abs(price.penalties))} in penalties")
    if price.uncovered:
        work = f"{plural(abs(price.uncovered), f'more {found.uncovered_unit}')} of work"
        parts.append(f"leaves {work} uncovered" if price.uncovered > 0 else f"covers {work}")
    text = parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"
    if price.finding == "proven":
        is_all_money = not (price.penalties or price.uncovered)
        what = "that" if is_all_money else f"the total of {money(price.total)}"
        return f"{text}; {what} is proven"
    if price.at_least:
        return (
            f"{text}; the total is proven to be {money(price.at_least)} to {money(price.at_most)}"
        )
    return text


def _row(price: RulePrice, unit: str) -> list[str]:
    uncovered = plural(price.uncovered, unit) if price.uncovered else "0"
    noise = "" if price.noise is None or price.finding == "proven" else money(price.noise)
    amounts = [money(price.money), money(price.penalties), uncovered, money(price.total)]
    return [price.rule, *amounts, noise, price.finding]


def _remarks(priced: Sequence[RulePrice]) -> Iterator[str]:
    findings = {one.finding for one in priced}
    yield "The total is the money, the penalties, and uncovered work at its penalty."
    if findings & {"beyond noise", "within noise"}:
        yield "Noise is the spread of the totals between seeds. More time or steps narrow it."
    for finding, meaning in _MEANINGS.items():
        if finding in findings:
            yield f"{finding.capitalize()}: {meaning}"
    if len(priced) > 1:
        yield "Each rule is dropped alone. The prices do not add up, since rules can overlap."
