cimport cython

from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.screens cimport Screen, Screens


cdef class OptionPrices(Screen):
    cdef Int[::1] price
    cdef Cells markup
    cdef readonly bint is_flat
    cdef Board _board
    cdef Int[::1] _by_price, _rank

    cpdef bint begin(self, Int piece, Screens screens) except -1
    cdef Int following(self, Int lead, Int option) noexcept
    @cython.locals(spans=bint, is_better=bint)
    cdef Int least(self, Int shift, Int day, Int cheapest, Int leave, Int back) noexcept
