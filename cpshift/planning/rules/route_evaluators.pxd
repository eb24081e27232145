cimport cython

from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.limit_evaluator cimport LimitEvaluator
from cpshift.planning.screens cimport Screen, Screens

cdef double _REFUSED


cdef class CapScreen(Screen):
    cdef Board _board
    cdef Int[::1] _shares
    cdef Cells _room
    cdef double _scale, _cap
    cdef Int _share

    cdef void note(self, Int shift, double room) noexcept
    cpdef bint begin(self, Int piece, Screens screens) except -1
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1


cdef class RouteEvaluator(LimitEvaluator):
    cdef public CapScreen screen
