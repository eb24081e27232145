"""Teams: seats that belong together go to one team, whose shifts take their breaks together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from cpshift.kernel import ints, packed
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.engine import Propagator
from cpshift.planning import Constraint, Link, Problem, Timetable
from cpshift.planning.board import Board
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.screens import Screen, Screens
from cpshift.planning.timeline import Timeline

_OPTION = -1  # in place of a break's number
_OPTIONS_TO_TRY = 8


def _groups(board: Board) -> list[list[int]]:
    """The pieces of each set of seats that goes to one team."""
    groups: dict[tuple[str, int], list[int]] = {}
    for piece in range(board.pieces.count):
        group = board.problem.team_group(board.pieces.seat[piece])
        if group is not None:
            groups.setdefault(group, []).append(piece)
    return list(groups.values())


class OneTeam(Propagator):
    """The placed pieces of a group are all on the shifts of one team. A key is a group."""

    def __init__(self, board: Board, groups: list[list[int]]) -> None:
        super().__init__(board.engine, len(groups), 0)
        self._board = board
        self._at, self._pieces = packed(groups)
        self.group_of = ints(board.pieces.count, -1)
        for group, pieces in enumerate(groups):
            for piece in pieces:
                self.group_of[piece] = group
        board.routes.decided.subscribe(self, self.group_of)

    def team_of(self, group: int) -> int:
        """The lead of the shift that has one of the group's pieces, or -1."""
        for at in range(self._at[group], self._at[group + 1]):
            shift = self._board.routes.owner[self._pieces[at]]
            if shift >= 0:
                return self._board.lead[shift]
        return -1

    def propagate(self, group: int) -> bool:
        board, team = self._board, self.team_of(group)
        for at in range(self._at[group], self._at[group + 1]):
            shift = board.routes.owner[self._pieces[at]]
            if shift >= 0 and (board.lead[shift] != team or board.members[shift] == 1):
                return False
        return True

    def reason(self) -> str:
        return "it must stay with the other seats of its team"

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """A seat that is released alone could only go back to the same team."""
        for position in range(neighbourhood.pieces.size()):
            group = self.group_of[neighbourhood.pieces.items[position]]
            if group >= 0:
                for at in range(self._at[group], self._at[group + 1]):
                    neighbourhood.add(self._pieces[at])


class TeamScreen(Screen):
    """Offers a piece of a group only teams, and only its own once the group has one."""

    def __init__(self, groups: OneTeam) -> None:
        super().__init__()
        self._groups = groups

    def begin(self, piece: int, screens: Screens) -> bool:
        group = self._groups.group_of[piece]
        if group >= 0:
            screens.needs_team = True
            screens.team = self._groups.team_of(group)
        return False


class SharedBreaks(Brancher):
    """Where a team's shifts do different things, fixes its option and then each break's start."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._timeline = Timeline(board)

    def branch(self, choices: Choices) -> bool:
        board = self._board
        for at in range(board.touched.size()):
            lead = board.touched.items[at]
            option = board.cheapest(lead)
            if board.members[lead] == 1 or option < 0:
                continue
            for number in range(board.catalogue.breaks(option)):
                if board.is_pinned(lead, number):
                    continue
                if board.in_lockstep(lead):
                    break
                if board.options.is_fixed(lead):
                    self._offer_starts(choices, lead, option, number)
                else:
                    self._offer_options(choices, lead)
                return True
        return False

    def apply(self, lead: int, number: int, value: int, d: int) -> bool:
        if number == _OPTION:
            return self._board.options.fix(lead, value)
        self._board.pin_break(lead, number, value)
        return True

    def _offer_options(self, choices: Choices, lead: int) -> None:
        board, offered = self._board, 0
        first = board.catalogue.first[board.day[lead]]
        value = board.options.first(lead)
        while value >= 0 and (offered < _OPTIONS_TO_TRY or board.agenda.exhaustive):
            wage = board.catalogue.cost[first + value] * board.members[lead]
            choices.add(wage - board.wages.entries[lead], 0.0, lead, _OPTION, value)
            value, offered = board.options.first_from(lead, value + 1), offered + 1

    def _offer_starts(self, choices: Choices, lead: int, option: int, number: int) -> None:
        """If any start suits everyone, so does one at which some member has just become free."""
        board, line = self._board, self._timeline
        rule = board.catalogue.first_break[option] + number
        latest = board.catalogue.break_latest[rule]
        earliest = board.catalogue.break_earliest[rule]
        if board.agenda.thorough:
            for start in range(earliest, latest + 1):
                choices.add(0.0, 2.0, lead, number, start)
        if board.agenda.exhaustive:
            return
        for shift in range(lead, lead + board.members[lead]):
            if shift > lead and board.are_twins(shift - 1, shift):
                continue
            previous = board.previous_break[shift * board.catalogue.most_breaks + number]
            if earliest <= previous <= latest:
                choices.add(0.0, board.random.uniform() - 0.5, lead, number, previous)
            line.load(shift)
            line.reach(option)
            last = latest + 1
            for gap in range(line.size + 1):
                start = line.earliest_break(number, gap)
                if start <= latest and start != last:
                    choices.add(0.0, board.random.uniform(), lead, number, start)
                    last = start


class Teams(Constraint):
    """Teams of equal shifts, and subcrews."""

    name = "teams"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.scenario.team_size > 1

    def post(self) -> None:
        self._one_team = OneTeam(self.board, _groups(self.board))
        self.board.screens.add(TeamScreen(self._one_team))

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        return [(self.TIMING + 1, SharedBreaks(self.board))]

    def widen(self, neighbourhood: Neighbourhood) -> None:
        self._one_team.widen(neighbourhood)

    def links(self, timetable: Timetable) -> Iterator[Link]:
        for shift, other in pairwise(timetable.stops):
            if self.board.lead[shift] == self.board.lead[other]:
                ours = [stop for stop in timetable.stops[shift] if stop.piece < 0]
                theirs = [stop for stop in timetable.stops[other] if stop.piece < 0]
                for a, b in zip(ours, theirs, strict=True):
                    yield Link(a, b, 0)
                    yield Link(b, a, 0)
