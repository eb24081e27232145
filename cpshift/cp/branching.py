"""The order in which a search takes its decisions.

1. The variables of each `Model.branch_on`.
2. The nodes of the sequence variables, by insertion.
3. If there are resources: the 0-1 variables, the order of pairs of tasks, and then the starts,
   earliest first.
4. The other variables that the user made, by first-fail.
5. Whatever is left, and the objective last.
"""

from __future__ import annotations

from cpshift.cp.declarations import Declarations, Phase
from cpshift.cp.store import Store
from cpshift.kernel import Brancher, Random
from cpshift.kernel.branchers.cheapest_insertion import CheapestInsertion
from cpshift.kernel.branchers.labelling import Labelling
from cpshift.kernel.branchers.precedences import Precedences


def branchers_of(
    model: Declarations, store: Store, random: Random, keeps_every_solution: bool
) -> list[Brancher]:
    goal = model.goal
    slope = goal.minimised._terms if goal else {}

    def labelling(phase: Phase) -> Brancher:
        downwards = [
            slope.get(var, 0) < 0 if phase.downwards is None else phase.downwards
            for var in phase.variables
        ]
        return Labelling(store.domains, phase.variables, downwards, phase.select, random)

    # Fixing the objective first would try one hopeless value after another.
    last = {goal.var} if goal else set()
    decisions = [var for var in model.decisions if var not in last]
    branchers = [labelling(phase) for phase in model.phases]
    for sequence, routing in zip(model.sequences, store.routings, strict=True):
        breaks_symmetry = sequence._is_symmetric and not keeps_every_solution
        branchers.append(
            CheapestInsertion(
                routing.visits, routing.windows, routing.lengths, breaks_symmetry, random
            )
        )
    if store.starts:
        switches = [var for var in decisions if (model.lo[var], model.hi[var]) == (0, 1)]
        branchers.append(labelling(Phase(switches, "first_fail")))
        branchers.append(Precedences(store.domains, store.machines, random))
        branchers.append(labelling(Phase(list(dict.fromkeys(store.starts)), "smallest")))
    branchers.append(labelling(Phase(decisions, "first_fail")))
    rest = sorted(range(len(model.lo)), key=last.__contains__)
    return [*branchers, labelling(Phase(rest, "in_order"))]
