cimport cython

from cpshift.api.views cimport ActivityView, Reads, ShiftView
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.fingerprint cimport Fingerprint
from cpshift.planning.rules.shift_propagators cimport TimetableRules

cdef Int _READ_OPTION, _READ_TASK_TIMES, _CACHE_SIZE, _NEWLY_TIMED


@cython.final
cdef class ShiftViews:
    cdef readonly Board board
    cdef TimetableRules _shifts
    cdef CandidateTimetable _candidate
    cdef list _views, _tasks
    cdef object _setting

    cdef CandidateTimetable timetable(self, Int shift)
    cdef void forget(self, Int shift)
    @cython.locals(view=ShiftView, activity=ActivityView, candidate=CandidateTimetable, tasks=list)
    cdef ShiftView unread(self, Int shift)
    @cython.locals(view=ShiftView, activity=ActivityView, read=Int, at=Int, tasks=list, is_all=bint)
    cdef Int read_of(self, Int shift, Int[::1] timed)


@cython.final
cdef class RuleGroups:
    cdef readonly object rule
    cdef readonly dict members, violated
    cdef readonly Int read
    cdef readonly Int[::1] timed
    cdef ShiftViews _views
    cdef Int _read_by_groups
    cdef Int[::1] _covers, _signatures, _ignored
    cdef list _groups_of, _only_group
    cdef dict _sums, _stale, _known_groups, _known_verdicts
    cdef object _find_groups
    cdef Fingerprint _print

    @cython.locals(groups=list, signature=Int)
    cdef void update(self, Int shift, CandidateTimetable candidate)
    cdef void check(self)
    @cython.locals(groups=list)
    cdef list _groups(self, Int shift, CandidateTimetable candidate)
    cdef Int _sign(self, Int shift, CandidateTimetable candidate) noexcept
    @cython.locals(shift=Int, read=Int, order=list, shown=list, option=Int)
    cdef object _verdict(self, object key)
    @cython.locals(shift=Int, signature=Int)
    cdef void _sign_again(self)
