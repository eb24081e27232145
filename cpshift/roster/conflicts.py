"""Names the requirements that make a roster impossible, by a deletion filter.

Each requirement is left out in turn, and stays out if there is still no roster. What remains is an
irreducible infeasible set, or a larger one if the time does not suffice.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from cpshift.roster.arcs import arcs_of
from cpshift.roster.flow import FlowModel, cycle_labels, weekly_minutes
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.pricing import LinePricing
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget, OutOfTime

_MOST_ARCS = 50_000
_Test = Callable[[set[str], Budget], bool]


def of_person(builder: LineModelBuilder, person: int, budget: Budget) -> list[str]:
    """Why this person has no lawful line. Only call it once that is proven."""
    owner = builder.owners[person]

    def is_impossible(without: set[str], share: Budget) -> bool:
        (line_model,) = builder.line_models([owner], without, priced=False)
        return (
            LinePricing(builder.moves, share).find(line_model, line_model.price).least == math.inf
        )

    labels = builder.labels(owner)
    if owner.past:
        labels.append(builder.PAST)
    return [f"{owner.id}: {_conflict(labels, is_impossible, budget)}"]


def of_cycles(run: RosterRun) -> list[str]:
    """Why there is no cyclic roster. Only call it once that is proven."""
    builder, needs = run.builder, run.builder.needs
    labels = [
        cap.label for owner in run.owners for cap in builder.caps(owner) if cap.price == math.inf
    ]
    labels += [
        label for o in run.owners for label in (*builder.labels(o), *cycle_labels(o).values())
    ]
    if math.inf in (needs.surplus, *(need.price for need in needs.needs)):
        labels += [needs.label_of(name) for name in needs.period.types]
    return [
        _conflict(
            list(dict.fromkeys(labels)), lambda *a: _are_cycles_impossible(run, *a), run.budget
        )
    ]


def _are_cycles_impossible(run: RosterRun, without: set[str], budget: Budget) -> bool:
    """False if that is not proven in time."""
    line_models = run.builder.line_models(run.owners, without, priced=False)
    arcs = [arcs_of(run.day_options, line_model) for line_model in line_models]
    for at, owner in enumerate(run.owners):
        if span := weekly_minutes(owner, without):
            arcs[at] = arcs[at].within(run.day_options, span, _MOST_ARCS, budget) or arcs[at]
    try:
        model = FlowModel(run.builder, line_models, arcs, without, priced=False, budget=budget)
    except OutOfTime:  # only this requirement's share of the time
        return False
    return model.solve_whole(budget).least == math.inf


def _conflict(labels: Sequence[str], is_impossible: _Test, budget: Budget) -> str:
    without = set[str]()
    with suppress(OutOfTime):
        for done, label in enumerate(labels):
            budget.require_time()
            share = budget.share(min(1, 3 / (len(labels) - done + 2)))
            if is_impossible(without | {label}, share):
                without.add(label)
    kept = [label for label in labels if label not in without]
    if len(kept) == 1:
        return f"this cannot be met with the shifts on offer: {kept[0]}"
    return f"these cannot all hold: {'; '.join(kept)}" if kept else "no shift is on offer"
