cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.staffing.lines cimport Lines


cdef class Filling(Brancher):
    cdef Board _board
    cdef Lines _lines
    cdef object _options

    cpdef bint branch(self, Choices choices) except -1
    @cython.locals(day=Int, option=Int, shift=Int, move=Int)
    cpdef bint apply(self, Int person, Int b, Int c, Int d) except -1
