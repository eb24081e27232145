"""A lower bound that knows travel where tasks move: a flow through a time-space network."""

from cpshift.columns.flow.cooling import flow_bounds

__all__ = ["flow_bounds"]
