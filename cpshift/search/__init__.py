"""The search on top of planning. These names are what strategy plugins build on."""

from cpshift.runtime.annealing import Acceptance
from cpshift.runtime.budget import Budget
from cpshift.search.lns import Lns
from cpshift.search.run import Run, Strategy

__all__ = ["Acceptance", "Budget", "Lns", "Run", "Strategy"]
