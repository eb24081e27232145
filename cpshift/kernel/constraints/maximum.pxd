cimport cython

from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int


cdef class Maximum(Propagator):
    cdef Domains _domains
    cdef Int[::1] _variables
    cdef Int _result

    @cython.locals(supports=Int)
    cpdef bint propagate(self, Int key) except -1
