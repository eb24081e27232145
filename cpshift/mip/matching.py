"""Maximum-weight bipartite matching, as a minimum-cost flow that OR-Tools solves.

In goes the gain of each pair that may be matched. Out come the pairs that gain the most together.
"""

from __future__ import annotations

from collections.abc import Mapping

from cpshift.mip.loading import SolverError, loading, version_of

with loading("OR-Tools"):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow


def best_matching(gains: Mapping[tuple[int, int], int]) -> dict[int, int]:
    """Each side is numbered from 0. One unit flows from each on the left, matched or not."""
    if not gains:
        return {}
    lefts, rights = (1 + max(side) for side in zip(*gains, strict=True))
    flow, sink = SimpleMinCostFlow(), lefts + rights
    pairs = {
        flow.add_arc_with_capacity_and_unit_cost(left, lefts + right, 1, -gain): (left, right)
        for (left, right), gain in gains.items()
    }
    for node in range(sink):
        flow.add_arc_with_capacity_and_unit_cost(node, sink, 1, 0)
    for node in range(lefts):
        flow.set_node_supply(node, 1)
    flow.set_node_supply(sink, -lefts)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise SolverError(f"OR-Tools ({version_of('ortools')}) found no matching: {status}")
    return dict(pair for arc, pair in pairs.items() if flow.flow(arc))
