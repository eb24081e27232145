cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.min_conflicts cimport MinConflicts
from cpshift.planning.rules.plan_limits cimport Bookings, PlanLimits
from cpshift.planning.rules.profile cimport Profile

cdef Int _TASK, _BREAK, _DUTY, _RETYPE, _ADD_SHIFT, _RETIME
cdef Int _TRIALS, _SUSPECTS, _OPTIONS, _NEW_SHIFTS, _KEPT
cdef double _OLD_VIOLATION


cdef class LimitRepair(MinConflicts):
    cdef PlanLimits _limits
    cdef Bookings _bookings
    cdef Int[::1] _leads, _ranked
    cdef double[::1] _worths
    cdef Int _care

    cpdef bint has_begun(self) except -1
    cpdef void begin(self)
    cpdef bint is_mended(self, Int subject) except -1
    cpdef void retime(self, Int lead)
    @cython.locals(profile=Profile, at=Int, suspects=Int, count=Int)
    cpdef Int propose(self)
    @cython.locals(profile=Profile, at=Int, found=Int, seen=Int, is_fresh=bint, found_fresh=bint)
    cdef Int _pick_limit(self) noexcept
    @cython.locals(count=Int, touched=Int, position=Int)
    cdef Int _list_leads(self) noexcept
    cdef bint _is_suspect(self, Profile profile, Int lead) noexcept
    cdef void _offer_any_times(self, Profile profile, Int lead) noexcept
    cdef void _rank_retypes(self, Profile profile, Int lead) noexcept
    cdef void _rank_new_shifts(self, Profile profile, Int day) noexcept
    @cython.locals(at=Int)
    cdef void _rank(self, Int gain, Int rise, Int action, Int subject, Int value) noexcept
