"""How one step searches: a value that whoever takes the step passes in."""

from __future__ import annotations

from typing import NamedTuple


class StepSettings(NamedTuple):
    """The defaults make a plain greedy step. Branchers and propagators read them on the agenda."""

    exhaustive: bool = False  # offer every alternative, not just the promising ones
    thorough: bool = False  # spare no effort on times, for the sake of site rules
    give_up: bool = False  # leave every released seat uncovered
    lenient: bool = False  # allow routes that only a later insertion makes legal
    cover_first: bool = True  # cover a task even where leaving it looks cheaper
    partial: bool = False  # more shifts are to come, so judge no count of them yet
    may_sample: bool = False  # on a crowded day, try only some of the shifts
    skip: float = 0.0  # the chance of overlooking a position
    asks_plan_rules: bool = False  # run even a plan rule's `check` for every position tried
    defers_plan_rules: bool = False  # place as if there were no plan rules, and mend them after
    hasty: bool = False  # try only a few timetables on a shift rule's `check`
    trusts_guesses: bool = False  # run a check that has a guess only on the step's result


GREEDY = StepSettings()
LOADING = StepSettings(partial=True)  # for putting given shifts on the board, one at a time
THOROUGH = StepSettings(thorough=True)
EXHAUSTIVE = StepSettings(exhaustive=True, thorough=True, lenient=True)
