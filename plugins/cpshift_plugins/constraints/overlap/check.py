"""How far the checker lets two tasks overlap."""

from __future__ import annotations

from cpshift.features import Task


def allowed_overlap(task: Task) -> int:
    """At most half of its shortest part, so that no three tasks ever overlap."""
    shortest = min(task.min_split or task.length, task.length)
    return min(task.max_overlap, shortest // 2)
