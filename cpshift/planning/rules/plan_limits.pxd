cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport breach_of, price_of
from cpshift.planning.rules.profile cimport Profile
from cpshift.planning.rules.shift_propagators cimport TimetableRules

cdef Int _TASK, _BREAK, _DUTY, _OPTION, _DOING, _START, _LENGTH, _FIELDS, _NOWHERE
cdef Int _COUNTS, _SETTLED, _THAWED, _VERSION, _GUESSING
cdef double _BREACH_PER_UNIT, _LARGEST_BREACH

cpdef Int plan_breach_of(double amount) noexcept


@cython.final
cdef class Bookings:
    cdef readonly list profiles
    cdef readonly Int[::1] is_tracked
    cdef Board board
    cdef Int[::1] _doing
    cdef Int _width
    cdef bint _has_tasks, _has_breaks
    cdef Cells _pieces, _shifts

    cdef Int option(self, Int shift) noexcept
    cdef Int doing(self, Int shift) noexcept
    cdef Int break_start(self, Int shift, Int number) noexcept
    cdef Int start(self, Int piece) noexcept
    cdef Int length(self, Int piece) noexcept
    @cython.locals(doing=Int)
    cdef Int doing_of_route(self, Int shift) noexcept
    cdef void book(self, Int shift, CandidateTimetable candidate, bint in_trial) noexcept
    cdef void unbook(self, Int shift, bint in_trial) noexcept
    cdef void retype(self, Int shift, Int option) noexcept
    cdef bint is_blamed(self, Profile profile, Int shift, Int kind, Int item) noexcept
    @cython.locals(profile=Profile, is_alike=bint, has_moved=bint)
    cdef void put_piece(self, Int piece, Int option, Int doing, Int start, Int length) noexcept
    @cython.locals(profile=Profile)
    cdef void put_break(self, Int shift, Int number, Int start) noexcept
    @cython.locals(profile=Profile)
    cdef void put_duty(self, Int shift, Int option, Int doing, bint in_trial) noexcept


cdef class PlanLimits(Propagator):
    cdef readonly Bookings bookings
    cdef readonly ObjectiveTerm price, breach
    cdef readonly bint steers
    cdef Int[::1] before
    cdef readonly Int[::1] is_guess, is_dropped
    cdef Board _board
    cdef TimetableRules _shifts
    cdef CandidateTimetable _candidate
    cdef Cells _state
    cdef Int _versions
    cdef double _dearest

    cpdef bint propagate(self, Int key) except -1
    @cython.locals(profile=Profile)
    cpdef void begin_step(self, bint steers, bint counts)
    cpdef void settle(self)
    cpdef void end_guessing(self)
    cdef bint is_waived(self, Int profile) noexcept
    cpdef bint is_settled(self) noexcept
    cdef Int version(self) noexcept
    cdef void thaw(self, Int lead) noexcept
    cdef bint is_frozen(self, Int lead) noexcept
    cdef double worth(self, Profile profile, double amount) noexcept
    cdef double charge_of(self, Profile profile) noexcept
    @cython.locals(profile=Profile, counts=bint)
    cdef void _charge(self) noexcept
