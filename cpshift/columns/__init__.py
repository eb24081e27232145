"""Linear programmes that bound the cost from below, and plans made from their columns."""

from cpshift.columns.curve import curve_bound
from cpshift.columns.generation import can_generate_columns, generate_columns

__all__ = ["can_generate_columns", "curve_bound", "generate_columns"]
