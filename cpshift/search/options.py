"""The keyword arguments of a search for a plan of tasks. See docs/reference/python.md."""

from __future__ import annotations

from cpshift.runtime.options import StrategyOptions


class Options(StrategyOptions, total=False):
    verify: bool
