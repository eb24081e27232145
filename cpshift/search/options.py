"""The keyword arguments of the functions that search for a plan of tasks. See docs/python.md."""

from __future__ import annotations

from cpshift.runtime.options import StrategyOptions


class Options(StrategyOptions, total=False):
    verify: bool
