cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable


cdef class Band:
    cdef Int[::1] opens, closes

    @cython.locals(low=Int, high=Int)
    cdef Int first_on(self, Int start, Int end) noexcept


cdef class BandOfShift(Band):
    cdef Int _begins, _ends
    cdef bint _ends_from_start

    cdef Int first_on(self, Int start, Int end) noexcept


cdef class Selector:
    cdef Int size
    cdef Int[::1] start, length, opener, closer, task, named, travel, overlap
    cdef Board _board
    cdef list _bands

    @cython.final
    @cython.locals(band=Band)
    cdef void select(self, CandidateTimetable candidate) noexcept
    cdef void _collect(self, CandidateTimetable candidate) noexcept
    @cython.final
    cdef Int _add(self, Int start, Int end, Int opener, Int closer) noexcept
    @cython.final
    cdef void _cut(self, Band band, CandidateTimetable candidate) noexcept
    @cython.final
    cdef void _copy(self, Int source, Int at, Int start, Int length) noexcept


cdef class TaskSelector(Selector):
    cdef Int[::1] _picked

    cdef void _collect(self, CandidateTimetable candidate) noexcept


cdef class BreakSelector(Selector):
    cdef Int _shortest

    cdef void _collect(self, CandidateTimetable candidate) noexcept


cdef class DutySelector(Selector):
    cdef void _collect(self, CandidateTimetable candidate) noexcept


cdef class TripSelector(Selector):
    cdef void _collect(self, CandidateTimetable candidate) noexcept


cdef class WaitSelector(Selector):
    cdef bint _at_start, _at_end, _in_middle
    cdef Int _shortest

    @cython.locals(first=Int, last=Int)
    cdef void _collect(self, CandidateTimetable candidate) noexcept


cdef class GapSelector(Selector):
    cdef Int[::1] _after, _before
    cdef bint _is_direct

    cdef void _collect(self, CandidateTimetable candidate) noexcept
    cdef Int _following(self, CandidateTimetable candidate, Int stop) noexcept


cdef class DetourSelector(Selector):
    cdef Int[::1] _there, _back
    cdef Int _shortest

    @cython.locals(is_away=bint, place=Int, depot=Int)
    cdef void _collect(self, CandidateTimetable candidate) noexcept
    cdef void _add_detour(self, CandidateTimetable candidate, Int stop, Int travel) noexcept
