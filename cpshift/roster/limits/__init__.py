"""Compiles the limits that roster rules declare into counters and finite-state machines.

`compiler` chooses the form. `sums` has the machines for windows, weeks, runs and the whole period,
and `rests` those for the time between two shifts.
"""
