cimport cython

from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int


cdef class NotEqual(Propagator):
    cdef Domains _domains
    cdef Int[::1] _variables, _coefficients
    cdef Int _total, _condition, _when

    @cython.locals(rest=Int, unfixed=Int)
    cpdef bint propagate(self, Int key) except -1
