"""A design run without a portfolio, to test one method at a time."""

from cpshift.check.design import DesignChecker
from cpshift.demand import DesignRun
from cpshift.demand.grid import Grid
from cpshift.runtime.budget import Budget
from cpshift.runtime.options import StrategyOptions, settings_of


def run_of(case, steps=None):
    plugins = settings_of({}, StrategyOptions).plugins
    return DesignRun(Grid(DesignChecker(case, plugins)), Budget(steps))
