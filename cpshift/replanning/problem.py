"""The problem of replanning: the past is closed, and a pinned shift has options of its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift.model.calendar import Option
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.replanning.pins import Commitments, OldShift


class ReplanProblem(Problem):
    """By block of old shifts, `own` has the options that it may take, and `usual` its old one.

    A pinned block's have their breaks narrowed: to when they were taken, or else to the future.
    """

    def __init__(
        self, scenario: Scenario, commitments: Commitments, change_cost: float | None
    ) -> None:
        self.commitments, self.change_cost = commitments, change_cost
        super().__init__(scenario)
        offered, now = self.options, commitments.now
        by_start: dict[tuple[object, int], list[Option]] = {}
        for option in offered:
            by_start.setdefault((option.day, option.start), []).append(option)
        private = [
            list(self._narrowed(block, by_start)) if any(s.pin for s in block) else None
            for block in commitments.blocks
        ]
        public = [option for option in offered if option.start >= now]
        options = public + [option for own in private for option in own or []]
        self.options = sorted(options, key=lambda o: (o.day, o.cost, o.start - o.end))
        self.days = sorted({option.day for option in self.options})
        place = {id(option): at for at, option in enumerate(self.options)}
        self.public = [place[id(option)] for option in public]
        self.own = [
            None if own is None else [place[id(option)] for option in own] for own in private
        ]
        by_key = {_key(self.options[at]): at for at in self.public}
        self.usual = [
            (by_key if own is None else {_key(self.options[at]): at for at in own}).get(
                _key(block[0].duty.option), -1
            )
            for block, own in zip(commitments.blocks, self.own, strict=True)
        ]

    def shifts_to_keep_ready(self) -> tuple[int, int]:
        singles, teams = super().shifts_to_keep_ready()
        old_teams = sum(len(block) > 1 for block in self.commitments.blocks)
        return singles + len(self.commitments.blocks) - old_teams, teams + old_teams

    def _narrowed(
        self, block: Sequence[OldShift], by_start: dict[tuple[object, int], list[Option]]
    ) -> Iterator[Option]:
        """A shift that has begun may still grow longer."""
        old, now = block[0].duty.option, self.commitments.now
        if old is None:
            return
        is_whole = any(shift.is_whole for shift in block)
        taken = [one for one in block[0].duty.breaks if is_whole or one.start < now]
        is_fixed = is_whole or old.end <= now or self.commitments.staffed_only
        for option in by_start.get((old.day, old.start), []):
            if _key(option) != _key(old) and (is_fixed or option.end <= old.end):
                continue
            breaks = []
            for number, rule in enumerate(option.shift_type.breaks):
                first, last = max(rule.earliest, now - old.start), rule.latest
                if number < len(taken):
                    start, end, _, _ = taken[number]
                    first, last = (
                        max(rule.earliest, start - old.start),
                        min(last, start - old.start),
                    )
                    last = last if end - start == rule.length else -1
                breaks.append(rule.model_copy(update={"earliest": first, "latest": last}))
            if len(breaks) >= len(taken) and all(one.earliest <= one.latest for one in breaks):
                yield option._replace(
                    shift_type=option.shift_type.model_copy(update={"breaks": breaks})
                )


def _key(option: Option | None) -> object:
    return option and (option.shift_type.id, option.day, option.start, option.end)
