"""Constraint programming with objects, on the kernel that the planner runs on.

Start from `Model`. docs/tutorials/modelling.md is the tutorial, and docs/how-to/propagators.md says
how to write a constraint of your own.
"""

from cpshift.cp.custom import CustomConstraint, IntDomain, SequenceDomain, SetDomain
from cpshift.cp.errors import ModelError
from cpshift.cp.expressions import Comparison, Expression, IntVar
from cpshift.cp.model import Model
from cpshift.cp.results import Enumeration, Result, Solution, Status
from cpshift.cp.variables import SequenceVar, SetVar

__all__ = [
    "Comparison",
    "CustomConstraint",
    "Enumeration",
    "Expression",
    "IntDomain",
    "IntVar",
    "Model",
    "ModelError",
    "Result",
    "SequenceDomain",
    "SequenceVar",
    "SetDomain",
    "SetVar",
    "Solution",
    "Status",
]
