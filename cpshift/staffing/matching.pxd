cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.screens cimport Screen, Screens
from cpshift.staffing.fairness cimport Fairness
from cpshift.staffing.lines cimport Lines
from cpshift.staffing.skills cimport Skills

cdef double _INFINITE
cdef Int _EFFORT_TO_IMPROVE, _EFFORT_FOR_OPTIONS, _EFFORT_TO_EJECT, _EFFORT_TO_SEE_ALL
cdef Int _EFFORT_OF_SHARES, _EFFORT_BETWEEN_LOOKS, _REACH, _NOISE, _ROUNDING


cdef class Matching(Propagator):
    cdef readonly Int[::1] usual, is_locked
    cdef readonly ObjectiveTerm changes
    cdef public Int change_price, salt, care
    cdef public bint is_loyal
    cdef public object objection
    cdef Fairness _fairness
    cdef Board _board
    cdef Lines _lines
    cdef Skills _skills
    cdef Int[::1] _move_of
    cdef double[::1] _versatility
    cdef Int _shift, _began, _next_look, _person, _option, _first_found
    cdef double _rise
    cdef bint _may_go_on

    cpdef bint propagate(self, Int lead) except -1
    cdef void _take_up(self, Int shift)
    cdef bint _is_staffed(self, Int shift, Int option) except -1
    @cython.locals(is_proposal=bint, wanted=Int, price=double)
    cdef bint _staff(self, Int shift) except -1
    cdef bint _eject_at_any_price(self, Int shift) except -1
    @cython.locals(is_seated=bint)
    cdef bint _eject_twice(self, Int shift) except -1
    cdef bint _impose(self, Int shift, Int person) except -1
    @cython.locals(best=double, rise=double, person=Int, saving=Int)
    cdef double _best_offer(
        self, Int shift, Int wanted, bint keeps_person, bint keeps_option
    ) except? -1
    @cython.locals(is_ideal=bint, best=Int, best_rise=double, best_rank=double, person=Int, turn=Int)
    cdef Int _best_person(self, Int shift, Int option, Int wanted) except -2
    @cython.locals(price=double)
    cdef double _price(self, Int shift, Int person, Int option, double below) except? -1
    @cython.locals(person=Int, turn=Int)
    cdef bint _eject_for(self, Int shift, Int option, double below, bint may_retype) except -1
    @cython.locals(reach=Int, other=Int)
    cdef bint _eject_from(
        self, Int person, Int shift, Int option, double below, bint may_retype
    ) except -1
    @cython.locals(price=double, is_seated=bint)
    cdef bint _exchange(
        self, Int shift, Int person, Int option, Int victim, double below, bint may_retype
    ) except -1
    cdef void _seat(self, Int shift, Int person, Int option)
    cdef void _unseat(self, Int shift)
    cdef bint _may_take(self, Int shift, Int person, Int option) noexcept
    cdef double _change(self, Int shift, Int person) noexcept
    @cython.locals(noise=double)
    cdef double _tie_break(self, Int person) noexcept
    cdef Int _next_option(self, Int shift, Int option) noexcept
    cdef bint _has_effort(self, Int effort) noexcept


cdef class PeopleScreen(Screen):
    cdef public bint is_hopeful
    cdef Board _board
    cdef Lines _lines
    cdef Skills _skills
    cdef Int _dearest

    cpdef bint begin(self, Int piece, Screens screens) except -1
    @cython.locals(may_save=bint, person=Int)
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1
