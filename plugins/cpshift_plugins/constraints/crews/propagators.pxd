cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.constraints.difference cimport DifferenceChain
from cpshift.kernel.constraints.taken_values cimport TakenValues
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.neighbourhood cimport Neighbourhood
from cpshift.planning.screens cimport Screen, Screens
from cpshift.planning.timeline cimport Timeline

cdef double _REFUSED, _RELEASE_TOGETHER, _LOOSEN_NEIGHBOURS


cdef class InStep(DifferenceChain):
    cdef readonly Board board
    cdef Int[::1] at, seats, crew_of
    cdef TakenValues shifts

    cdef Int gather(self, Int crew) noexcept
    cpdef Int least_gap(self, Int first, Int second) noexcept
    cpdef bint propagate(self, Int crew) except -1
    cpdef void widen(self, Neighbourhood neighbourhood) noexcept
    cdef void _loosen(self, Neighbourhood neighbourhood, Int crew) noexcept


cdef class CrewScreen(Screen):
    cdef InStep _crews

    cpdef bint begin(self, Int piece, Screens screens) except -1
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1


cdef class CrewTiming(Brancher):
    cdef InStep _crews
    cdef Board _board
    cdef Timeline _timeline
    cdef Cells _done
    cdef Int _first, _last

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int piece, Int start, Int c, Int d) except -1
    @cython.locals(same_task=bint)
    cdef bint _is_open(self, Int piece) noexcept
    cdef void _offer(self, Choices choices, Int piece) noexcept
    cdef void _find_free_range(self, Int piece) noexcept
