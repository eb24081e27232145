"""A cumulative resource over optional tasks, kept up to date as the search takes them on and off.

While a placed task's start is still a range, it *surely* holds its equipment from its latest start
to its earliest end, which is its compulsory part. It *may* hold it from its earliest start to its
latest end, which is its envelope. `Profiles` sums both for each kind and minute.

`Timetabling` moves tasks clear of the sure profile. `Resolving` then narrows starts until even the
envelopes fit, so that each shift can be timed on its own. Where equipment is ample it narrows none.

The kernel's `Cumulative` does not serve here: it has no optional tasks, and visits all on each run.
"""

from __future__ import annotations

from cpshift.kernel import ints, ints_of, packed
from cpshift.kernel.bag import Bag
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.engine import Event, Propagator
from cpshift.kernel.trail import Cells, Trail
from cpshift.planning.board import Board
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.screens import Screen, Screens
from cpshift.planning.timeline import Timeline
from cpshift_plugins.constraints.equipment.needs import NeedTable

_FOREVER = 2**40
_WITH_RIVALS = 0.5  # the share of steps that reach out to tasks which compete for equipment
_MOST_RIVALS = 6  # that such a step takes along
_RELEASE_RIVAL = 0.5  # or else only its shift is timed anew
_MOST_STARTS = 240  # that a thorough step offers for one task


class Profile:
    """The units that are held in each cell. Task t counts from `start[t]` until before `end[t]`."""

    def __init__(self, trail: Trail, cells: int, tasks: int) -> None:
        self._load = Cells(trail, ints(cells))
        self._start = Cells(trail, ints(tasks))
        self._end = Cells(trail, ints(tasks))
        self.load = self._load.values
        self.start = self._start.values
        self.end = self._end.values

    def covers(self, task: int, minute: int) -> bool:
        return self.start[task] <= minute < self.end[task]

    def adds_to(self, task: int, start: int, end: int) -> bool:
        """Whether this span has a minute at which the task does not count yet."""
        return start < end and (start < self.start[task] or end > self.end[task])

    def reload(self, task: int, base: int, units: int, start: int, end: int) -> None:
        """Moves one need from the task's span to this one. Minutes in both stay as they are."""
        old_start, old_end = self.start[task], self.end[task]
        self._add(base + old_start, base + min(old_end, start), -units)
        self._add(base + max(old_start, end), base + old_end, -units)
        self._add(base + start, base + min(end, old_start), units)
        self._add(base + max(start, old_end), base + end, units)

    def note(self, task: int, start: int, end: int) -> None:
        self._start.set(task, start)
        self._end.set(task, end)

    def _add(self, first: int, last: int, units: int) -> None:
        for cell in range(first, last):
            self._load.add(cell, units)


class Profiles(Propagator):
    """Keeps the profiles `sure` and `possible` in step with the board. A key is a task.

    It prunes nothing and goes first, so that no other propagator reads a task that has left.
    The needs of task t are `need[need_at[t] : need_at[t + 1]]`, and its pieces are listed alike.
    """

    def __init__(self, board: Board, table: NeedTable) -> None:
        tasks, trail, needs = len(table.opens), board.engine.trail, table.needs
        super().__init__(board.engine, tasks, 0)
        self.board = board
        self.sure = Profile(trail, table.cells, tasks)
        self.possible = Profile(trail, table.cells, tasks)
        self.grown = Bag(trail, tasks)  # tasks whose envelope has grown since it was seen to fit
        self.changed = Event()  # fires for a task that may no longer fit the sure profile
        self.opens, self.closes = ints_of(table.opens), ints_of(table.closes)
        self.kinds = [need.kind for need in needs]
        self.task = ints_of([need.task for need in needs])
        self.units = ints_of([need.units for need in needs])
        self.count = ints_of([need.kind.count for need in needs])
        self.roomy = ints_of([need.roomy for need in needs])
        self.base = ints_of([need.base for need in needs])
        self.first_rival = ints_of([need.rivals.start for need in needs])
        self.last_rival = ints_of([need.rivals.stop for need in needs])
        self.culprit = 0  # the need that last found no room
        needs_by_task: list[list[int]] = [[] for _ in range(tasks)]
        for number in range(len(needs)):
            needs_by_task[self.task[number]].append(number)
        self.need_at, self.need = packed(needs_by_task)
        self.task_of = ints(len(board.starts.lo), -1)  # by piece, if its task has a need
        pieces_by_task: list[list[int]] = [[] for _ in range(tasks)]
        for piece in range(board.pieces.count):
            if needs_by_task[board.pieces.task[piece]]:
                self.task_of[piece] = board.pieces.task[piece]
                pieces_by_task[board.pieces.task[piece]].append(piece)
        self.piece_at, self.piece = packed(pieces_by_task)
        board.starts.changed.subscribe(self, self.task_of)
        board.routes.decided.subscribe(self, self.task_of)

    def propagate(self, task: int) -> bool:
        starts, length = self.board.starts, self.board.pieces.length
        sure_from = may_from = _FOREVER
        sure_until = may_until = -_FOREVER
        for at in range(self.piece_at[task], self.piece_at[task + 1]):
            piece = self.piece[at]
            if self.board.routes.owner[piece] >= 0:
                sure_from = min(sure_from, starts.hi[piece])
                sure_until = max(sure_until, starts.lo[piece] + length[piece])
                may_from = min(may_from, starts.lo[piece])
                may_until = max(may_until, starts.hi[piece] + length[piece])
        if self._move(self.possible, task, may_from, may_until):
            self.grown.add(task)
        if self._move(self.sure, task, sure_from, sure_until):
            self._wake_rivals(task)
        self.changed.fire(task)
        return True

    def has_room(self, profile: Profile, task: int, minute: int) -> bool:
        """Whether the task can hold all that it needs at this minute, beside the others."""
        if not self.opens[task] <= minute < self.closes[task]:
            return False
        is_counted = profile.covers(task, minute)
        for at in range(self.need_at[task], self.need_at[task + 1]):
            need = self.need[at]
            load = profile.load[self.base[need] + minute] + (0 if is_counted else self.units[need])
            if load > self.count[need]:
                self.culprit = need
                return False
        return True

    def is_roomy(self, task: int) -> bool:
        """A quick test, after which the task surely fits at every start that it has left."""
        start, end = self.possible.start[task], self.possible.end[task]
        for at in range(self.need_at[task], self.need_at[task + 1]):
            need = self.need[at]
            base, most = self.base[need], self.count[need] - self.units[need]
            for cell in range(base + start, base + end):
                if self.sure.load[cell] > most:
                    return False
        return True

    def first_start(self, profile: Profile, task: int, lo: int, hi: int, length: int) -> int:
        """The first start from `lo` with room for so many minutes. It is above `hi` if none is."""
        start = minute = max(lo, self.opens[task])
        while start <= hi and minute < start + length:
            if minute >= self.closes[task]:
                return hi + 1
            if not self.has_room(profile, task, minute):
                start = minute + 1
            minute += 1
        return start

    def last_start(self, profile: Profile, task: int, hi: int, length: int) -> int:
        """The last start up to `hi` with room for so many minutes. There must be one."""
        start = min(hi, self.closes[task] - length)
        minute = start + length - 1
        while minute >= start:
            if not self.has_room(profile, task, minute):
                start = minute - length
            minute -= 1
        return start

    def room_until(self, profile: Profile, task: int, minute: int, end: int) -> int:
        """The first minute from this one on that has no room for the task, or else `end`."""
        while minute < end and self.has_room(profile, task, minute):
            minute += 1
        return minute

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """A task gets equipment at another time only if those that hold it then can give way."""
        random, size = self.board.random, neighbourhood.pieces.size()
        if not size or not random.chance(_WITH_RIVALS):
            return
        task = self._pick_task(neighbourhood)
        if task < 0:
            return
        need = self.need[
            self.need_at[task] + random.below(self.need_at[task + 1] - self.need_at[task])
        ]
        if (
            self.room_until(self.sure, task, self.opens[task], self.closes[task])
            == self.closes[task]
        ):
            return
        rivals = self.last_rival[need] - self.first_rival[need]
        for _ in range(1 + random.below(_MOST_RIVALS)):
            rival = self.task[self.first_rival[need] + random.below(rivals)]
            is_released = random.chance(_RELEASE_RIVAL)
            for at in range(self.piece_at[rival], self.piece_at[rival + 1]):
                shift = self.board.routes.owner[self.piece[at]]
                if is_released:
                    neighbourhood.add(self.piece[at])
                elif shift >= 0:
                    neighbourhood.loosen(shift)

    def _pick_task(self, neighbourhood: Neighbourhood) -> int:
        """The seed's, or else that of some other released piece with a need, or -1."""
        pieces, seed = neighbourhood.pieces, neighbourhood.seed
        if seed < 0 or not pieces.contains(seed):
            return -1  # it is no step of LNS, and should release only what it names
        if self.task_of[seed] >= 0:
            return self.task_of[seed]
        return self.task_of[pieces.items[self.board.random.below(pieces.size())]]

    def _move(self, profile: Profile, task: int, start: int, end: int) -> bool:
        """Gives the task this span in a profile. Returns whether it has gained a minute."""
        start, end = max(start, self.opens[task]), min(end, self.closes[task])
        if start >= end:
            start = end = 0
        if start == profile.start[task] and end == profile.end[task]:
            return False
        has_gained = profile.adds_to(task, start, end)
        for at in range(self.need_at[task], self.need_at[task + 1]):
            need = self.need[at]
            profile.reload(task, self.base[need], self.units[need], start, end)
        profile.note(task, start, end)
        return has_gained

    def _wake_rivals(self, task: int) -> None:
        """Those that can still move, and may meet a minute that the task helps to fill."""
        sure, possible = self.sure, self.possible
        for at in range(self.need_at[task], self.need_at[task + 1]):
            need = self.need[at]
            base, roomy = self.base[need], self.roomy[need]
            first, last = sure.start[task], sure.end[task]
            while first < last and sure.load[base + first] <= roomy:
                first += 1
            if first == last:
                continue
            while sure.load[base + last - 1] <= roomy:
                last -= 1
            for other in range(self.first_rival[need], self.last_rival[need]):
                rival = self.task[other]
                start, end = possible.start[rival], possible.end[rival]
                if start < last and first < end and sure.adds_to(rival, start, end):
                    self.changed.fire(rival)


class Timetabling(Propagator):
    """Moves a task's earliest and latest start clear of the others' compulsory parts."""

    def __init__(self, profiles: Profiles) -> None:
        super().__init__(profiles.engine, len(profiles.opens), 1)
        self._profiles = profiles
        profiles.changed.subscribe(self)

    def propagate(self, task: int) -> bool:
        profiles, board, sure = self._profiles, self._profiles.board, self._profiles.sure
        profiles.culprit = profiles.need[profiles.need_at[task]]
        if profiles.is_roomy(task):
            return True
        if profiles.room_until(sure, task, sure.start[task], sure.end[task]) < sure.end[task]:
            return False
        for at in range(profiles.piece_at[task], profiles.piece_at[task + 1]):
            piece = profiles.piece[at]
            if board.routes.owner[piece] < 0 or board.starts.is_fixed(piece):
                continue
            lo, hi, length = (
                board.starts.lo[piece],
                board.starts.hi[piece],
                board.pieces.length[piece],
            )
            if not board.starts.at_least(piece, profiles.first_start(sure, task, lo, hi, length)):
                return False
            board.starts.at_most(piece, profiles.last_start(sure, task, hi, length))
        return True

    def reason(self) -> str:
        need = self._profiles.culprit
        kind, units = self._profiles.kinds[need], self._profiles.units[need]
        if units > kind.count:
            return f"it needs {units} of the equipment {kind.id}, whose count is {kind.count}"
        return f"too little of the equipment {kind.id} is free at that time"


class EquipmentScreen(Screen):
    """Offers a piece only the starts from the first to the last at which its equipment is free."""

    def __init__(self, profiles: Profiles) -> None:
        super().__init__()
        self._profiles = profiles

    def begin(self, piece: int, screens: Screens) -> bool:
        profiles, pieces = self._profiles, self._profiles.board.pieces
        task = profiles.task_of[piece]
        if task < 0:
            return False
        if piece >= pieces.seats:
            self._for_part(task, screens)
            return False
        latest, length = pieces.latest[piece], pieces.length[piece]
        first = profiles.first_start(profiles.sure, task, pieces.earliest[piece], latest, length)
        screens.earliest = max(screens.earliest, first)
        if first <= latest:
            screens.latest = min(
                screens.latest, profiles.last_start(profiles.sure, task, latest, length)
            )
        return False

    def _for_part(self, task: int, screens: Screens) -> None:
        """A split task keeps its equipment between its parts, so all lie in one free stretch."""
        profiles, sure = self._profiles, self._profiles.sure
        shortest, closes = profiles.board.problem.tasks[task].min_split or 1, profiles.closes[task]
        best_start = best_end = start = profiles.opens[task]
        while start < closes:
            end = profiles.room_until(sure, task, start, closes)
            if sure.start[task] < sure.end[task]:
                is_best = start <= sure.start[task] < end
            else:
                is_best = end - start > best_end - best_start
            if is_best:
                best_start, best_end = start, end
            start = end + 1
        screens.earliest = max(screens.earliest, best_start)
        screens.latest = min(screens.latest, best_end - shortest)


class Resolving(Brancher):
    """While envelopes exceed a count, narrows the start of the most urgent task involved."""

    def __init__(self, profiles: Profiles) -> None:
        self._profiles = profiles
        self._board = profiles.board
        self._timeline = Timeline(profiles.board)

    def branch(self, choices: Choices) -> bool:
        profiles, possible = self._profiles, self._profiles.possible
        while profiles.grown.size():
            task = profiles.grown.items[profiles.grown.size() - 1]
            minute = profiles.room_until(possible, task, possible.start[task], possible.end[task])
            if minute < possible.end[task]:
                piece = self._most_urgent(profiles.culprit, minute)
                if piece >= 0:
                    self._offer(choices, piece)
                return True
            profiles.grown.discard(task)
        return False

    def apply(self, piece: int, lo: int, hi: int, d: int) -> bool:
        return self._board.starts.at_least(piece, lo) and self._board.starts.at_most(piece, hi)

    def _most_urgent(self, need: int, minute: int) -> int:
        """Of the pieces that could keep clear of this minute, the one that must end first."""
        profiles, board = self._profiles, self._board
        best, best_end = -1, _FOREVER
        for rival in range(profiles.first_rival[need], profiles.last_rival[need]):
            task = profiles.task[rival]
            if profiles.sure.covers(task, minute) or not profiles.possible.covers(task, minute):
                continue
            for at in range(profiles.piece_at[task], profiles.piece_at[task + 1]):
                piece = profiles.piece[at]
                end = board.starts.hi[piece] + board.pieces.length[piece]
                is_open = board.routes.owner[piece] >= 0 and not board.starts.is_fixed(piece)
                if is_open and end < best_end:
                    best, best_end = piece, end
        return best

    def _offer(self, choices: Choices, piece: int) -> None:
        """First the ranges that trouble no other task, and then single starts."""
        profiles, board = self._profiles, self._board
        task, length = profiles.task_of[piece], board.pieces.length[piece]
        lo, hi = board.starts.lo[piece], board.starts.hi[piece]
        if board.agenda.thorough:
            for start in range(
                lo, hi + 1, 1 if board.agenda.exhaustive else 1 + (hi - lo) // _MOST_STARTS
            ):
                choices.add(0.0, 4.0, piece, start, start)
        if board.agenda.exhaustive:
            return
        first = profiles.first_start(profiles.possible, task, lo, hi, length)
        while first <= hi:
            last = (
                profiles.room_until(profiles.possible, task, first + length, hi + length) - length
            )
            if last - first < hi - lo:
                choices.add(0.0, board.random.uniform(), piece, first, last)
            first = profiles.first_start(profiles.possible, task, last + length + 1, hi, length)
        previous = board.previous_start[piece]
        if lo < previous <= hi:
            choices.add(0.0, 0.5 + board.random.uniform(), piece, previous, previous)
        # The two ends of each free stretch waste none of it. The earliest leaves others most.
        first = profiles.first_start(profiles.sure, task, lo, hi, length)
        while first <= hi:
            last = profiles.room_until(profiles.sure, task, first + length, hi + length) - length
            choices.add(
                0.0, (1.0 if first == lo else 1.5) + board.random.uniform(), piece, first, first
            )
            if last > first:
                choices.add(0.0, 1.8 + board.random.uniform(), piece, last, last)
            first = profiles.first_start(profiles.sure, task, last + length + 1, hi, length)
        self._offer_around_breaks(choices, piece)

    def _offer_around_breaks(self, choices: Choices, piece: int) -> None:
        """The first and last starts between breaks at which its shift keeps its cheapest option."""
        board, line = self._board, self._timeline
        shift = board.routes.owner[piece]
        option = board.cheapest(board.lead[shift])
        line.load(shift, piece)
        if not line.span(option):
            return
        for taken in range(board.catalogue.breaks(option) + 1):
            first, last = line.first_start[taken], line.last_start[taken]
            if board.starts.lo[piece] < first <= last:
                choices.add(0.0, 1.5 + board.random.uniform(), piece, first, first)
            if first < last < board.starts.hi[piece]:
                choices.add(0.0, 2.0 + board.random.uniform(), piece, last, last)
