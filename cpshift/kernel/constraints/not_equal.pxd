cimport cython

from cpshift.kernel.constraints.linear cimport LinearRelation
from cpshift.kernel.trail cimport Int


cdef class NotEqual(LinearRelation):
    @cython.locals(rest=Int, unfixed=Int)
    cpdef bint propagate(self, Int key) except -1
