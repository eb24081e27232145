cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.sequences cimport Sequences
from cpshift.kernel.trail cimport Int


cdef class Visits(Propagator):
    cdef readonly Domains domains
    cdef readonly Sequences sequences
    cdef readonly Bag pending
    cdef readonly Int routes
    cdef readonly Int[::1] route_of

    cpdef bint is_closed(self) noexcept
    @cython.locals(route=Int)
    cpdef bint propagate(self, Int node) except -1
