cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.screens cimport Screen, Screens

cdef double _INFINITE
cdef Int _UNTIMED


cdef class Anchoring(Propagator):
    cdef readonly Int price, now
    cdef readonly bint staffed_only
    cdef readonly Int[::1] usual, own_mask, public_mask, is_worked, is_sealed, is_pinned, start
    cdef readonly Cells free
    cdef readonly ObjectiveTerm moves, shifts
    cdef Board _board
    cdef Int[::1] _first_home, _homes

    cpdef bint is_move(self, Int piece, Int shift) noexcept
    @cython.locals(moves=Int)
    cpdef bint propagate(self, Int shift) except -1
    @cython.locals(price=Int)
    cdef bint _hold(self, Int lead) noexcept


cdef class AnchorScreen(Screen):
    cdef Board _board
    cdef Anchoring _anchoring

    cpdef bint begin(self, Int piece, Screens screens) except -1
    @cython.locals(is_new=bint, price=Int)
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1
