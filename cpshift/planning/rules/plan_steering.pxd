cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator
from cpshift.planning.rules.plan_limits cimport Bookings, PlanLimits
from cpshift.planning.rules.profile cimport Profile
from cpshift.planning.screens cimport Screen, Screens

cdef Int _TASK, _BREAK, _NOWHERE, _EFFORT, _TIMES, _READ_OPTION, _READ_BREAKS
cdef double _ROUNDING


@cython.final
cdef class BestStarts:
    cdef list profiles
    cdef Int first, last
    cdef double least
    cdef PlanLimits _limits
    cdef Int _origin, _end
    cdef double[::1] _rises

    @cython.locals(profile=Profile)
    cdef bint is_needed(self, Int kind, Int item) noexcept
    @cython.locals(profile=Profile, rise=double, start=Int, minute=Int)
    cdef void find(self, Int kind, Int item, Int option, Int doing, Int lo, Int hi, Int length, Int copies) noexcept
    @cython.locals(profile=Profile)
    cdef void add(self, Int kind, Int item, Int option, Int doing, Int start, Int length, Int copies) noexcept


cdef class LimitSteering(RuleEvaluator):
    cdef PlanLimits _limits
    cdef Bookings _bookings
    cdef BestStarts _best
    cdef bint _is_timed
    cdef Int _based_shift, _based_version
    cdef double[::1] _base
    cdef Int[::1] _item, _number

    @cython.locals(profile=Profile, worth=double, at=Int)
    cpdef double amount(self, CandidateTimetable candidate) except? -1
    @cython.locals(at=Int, is_frozen=bint)
    cpdef void request_times(self, CandidateTimetable candidate) noexcept
    cdef bint _is_active(self) noexcept
    cdef Int _copies(self, Int shift) noexcept
    @cython.locals(profile=Profile, is_clean=bint, at=Int)
    cdef void _find_base(self, Int shift) noexcept
    @cython.locals(number=Int)
    cdef void _list_items(self, CandidateTimetable candidate) noexcept
    cdef Int _booked(self, CandidateTimetable candidate, Int at) noexcept
    @cython.locals(profile=Profile)
    cdef bint _is_blamed(self, CandidateTimetable candidate, Int at) noexcept
    cdef void _take_out(self, CandidateTimetable candidate, Int at, Int copies) noexcept
    cdef void _wish(self, CandidateTimetable candidate, Int at, Int start) noexcept


cdef class LimitScreen(Screen):
    cdef Board _board
    cdef PlanLimits _limits
    cdef BestStarts _best
    cdef bint _narrows
    cdef double _surcharge

    cpdef bint begin(self, Int piece, Screens screens) except -1
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1
    @cython.locals(profile=Profile, total=double)
    cdef double _charges(self) noexcept
