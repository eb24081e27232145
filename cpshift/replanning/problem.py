"""The problem of replanning: the past is closed, and a pinned shift has options of its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.replanning.pins import Block, Commitments


class BlockOptions(NamedTuple):
    """What a block of old shifts may become, as indexes of the problem's options."""

    own: list[int] | None  # None if it is not pinned, and may take any public option
    usual: int  # the one that it had; -1 if that is not on offer


class ReplanProblem(Problem):
    """`public` are the options that start in the future. `of_block` follows the old plan's blocks.

    A pinned block's own options have their breaks narrowed: to when they were taken, or else to
    the future. So no choice of an option can change the past.
    """

    def __init__(
        self, scenario: Scenario, commitments: Commitments, change_cost: float | None
    ) -> None:
        self.commitments, self.change_cost = commitments, change_cost
        super().__init__(scenario)
        by_start: dict[tuple[date, int], list[Option]] = defaultdict(list)
        for option in self.options:
            by_start[option.day, option.start].append(option)
        public = [option for option in self.options if option.start >= commitments.now]
        own = {
            at: list(self._own_options(block, by_start))
            for at, block in enumerate(commitments.blocks)
            if any(shift.pin for shift in block)
        }
        options = public + [option for options in own.values() for option in options]
        self.options = sorted(options, key=self._rank)
        self.days = sorted({option.day for option in self.options})
        index = {id(option): at for at, option in enumerate(self.options)}

        def by_hours(options: Iterable[Option]) -> dict[object, int]:
            return {_hours(option): index[id(option)] for option in options}

        open_to_all = by_hours(public)
        self.public = list(open_to_all.values())
        self.of_block: list[BlockOptions] = []
        for at, block in enumerate(commitments.blocks):
            allowed = by_hours(own[at]) if at in own else open_to_all
            usual = allowed.get(_hours(block[0].duty.option), -1)
            self.of_block.append(BlockOptions([*allowed.values()] if at in own else None, usual))

    def shifts_to_keep_ready(self) -> tuple[int, int]:
        singles, teams = super().shifts_to_keep_ready()
        old_teams = sum(len(block) > 1 for block in self.commitments.blocks)
        return singles + len(self.commitments.blocks) - old_teams, teams + old_teams

    def _own_options(
        self, block: Block, by_start: dict[tuple[date, int], list[Option]]
    ) -> Iterator[Option]:
        """Its old option and, unless its hours are pinned, any longer one with the same start.

        It may become shorter only if its person has to leave.
        """
        old = block[0].duty.option
        if old is None:
            return
        may_grow = not (self.commitments.staffed_only or any(shift.is_whole for shift in block))
        may_shrink = any(shift.may_shrink for shift in block)
        for option in by_start[old.day, old.start]:
            is_allowed = _hours(option) == _hours(old) or (may_grow and option.end > old.end)
            is_allowed |= may_shrink and option.end < old.end
            if is_allowed and (narrowed := self._with_breaks_of(block, option)):
                yield narrowed

    def _with_breaks_of(self, block: Block, option: Option) -> Option | None:
        """None if the option's breaks cannot be those that are taken, and the rest still ahead."""
        now, rules = self.commitments.now, option.shift_type.breaks
        taken = self.commitments.pinned_breaks(block)
        if len(taken) > len(rules):
            return None
        breaks = []
        for number, rule in enumerate(rules):
            first, last = max(rule.earliest, now - option.start), rule.latest
            if number < len(taken):
                start, end, _, _ = taken[number]
                first = last = start - option.start
                if end - start != rule.length:
                    return None
            if not rule.earliest <= first <= last <= rule.latest:
                return None
            breaks.append(rule.model_copy(update={"earliest": first, "latest": last}))
        return option._replace(shift_type=option.shift_type.model_copy(update={"breaks": breaks}))


def _hours(option: Option | None) -> object:
    """What tells one option from another, whatever its breaks' windows."""
    return option and (option.shift_type.id, option.day, option.start, option.end)
