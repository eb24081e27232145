"""The flow relaxation's dual, made smooth by an entropy term.

In go duals and a temperature. Each path then carries a flow of exp(-its reduced cost /
temperature), and the gradient is what the rows still lack. As the temperature falls, the best duals
approach those of the LP.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from cpshift.columns.flow.network import Network
from cpshift.columns.flow.rows import Rows
from cpshift.mip.ascent import Slope
from cpshift.mip.lp import Vector

_LEAST_CURVATURE = 0.03  # of a row that next to no flow touches


class SmoothDual:
    """`most_flow` is more than any network's at the optimum."""

    def __init__(
        self, rows: Rows, networks: Sequence[Network], temperature: float, most_flow: float
    ) -> None:
        self._rows, self._networks, self._temperature = rows, networks, temperature
        self._least, self._grain = rows.field("least"), rows.field("grain")
        self._lowest, self._highest = rows.field("lowest"), rows.field("highest")
        self._most_flow = most_flow

    def __call__(self, duals: Vector) -> Slope:
        rows, temperature = self._rows, self._temperature
        reward = rows.rewards(duals)
        flows, value = np.zeros(len(reward)), float(self._least @ duals)
        for network in self._networks:
            exponent = network.paths.soft_best(reward.data, temperature) / temperature
            # Beyond the most flow the exponential goes on as its tangent, and so cannot overflow.
            beyond = max(0.0, exponent - math.log(self._most_flow))
            flow = math.exp(min(exponent, math.log(self._most_flow)))
            value -= temperature * flow * (1 + beyond)
            network.paths.spread(flow, flows.data)
        # A dual outside its range pays a square: its row then has a surplus, or goes short.
        outside = duals - duals.clip(self._lowest, self._highest)
        stiffness = np.maximum(1, np.abs(self._least)) / temperature
        value -= float(stiffness @ outside**2) / 2
        gradient = self._least - rows.activity(flows) - stiffness * outside
        curvature = (rows.activity(flows, 2) + np.abs(self._least)) / 2 + _LEAST_CURVATURE
        curvature = self._grain * curvature / temperature + stiffness * (outside != 0)
        return Slope(value, gradient, curvature)

    def shortfall(self, slope: Slope) -> float:
        """What the rows lack or have too much, as a share of what they ask for."""
        asked = float(np.abs(self._least) @ (1 / self._grain))
        return float(np.abs(slope.gradient) @ (1 / self._grain)) / max(1, asked)
