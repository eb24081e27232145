cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board

cdef Int _BEGIN, _LEAVE, _RETYPE, _ADD_SHIFT, _MOVE_TASK, _MOVE_BREAK, _RETIME, _HAND_OVER
cdef Int _MOST_MOVES, _MOST_TRIALS, _SMALL_PLAN
cdef double _LEAST_SUCCESS


cdef class MinConflicts(Brancher):
    cdef readonly Board board
    cdef Cells _left
    cdef double[::1] _success
    cdef Int[::1] _moves
    cdef Int _offered, _room

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int action, Int subject, Int value, Int number) except -1
    cpdef bint has_begun(self) except -1
    cpdef void begin(self)
    cpdef Int propose(self)
    cpdef bint is_mended(self, Int subject) except -1
    cpdef void note_success(self, Int subject, tuple move)
    cpdef void retime(self, Int lead)
    cpdef Int care(self) noexcept
    cpdef bint allow_trials(self, Int subject, double trials) noexcept
    cpdef bint has_room(self) noexcept
    cpdef void offer(self, Int action, Int subject, Int value, Int number) noexcept
    cpdef void offer_any_start(self, Int piece) noexcept
    cpdef void offer_any_break(self, Int lead, Int number) noexcept
    cpdef Int any_minute(self, Int lo, Int hi) noexcept
    @cython.locals(holds=bint, done=bint, best=Int, best_rise=Int, worth=double, best_worth=double, at=Int)
    cdef Int _best_move(self, Int subject)
