"""Linear programmes that bound the cost from below, and plans made from their columns."""

from cpshift.columns.curve import curve_bound
from cpshift.columns.flow import flow_bounds
from cpshift.columns.generation import Columns
from cpshift.columns.recombination import recombine

__all__ = ["Columns", "curve_bound", "flow_bounds", "recombine"]
