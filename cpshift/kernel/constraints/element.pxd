from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int


cdef class Element(Propagator):
    cdef Domains _domains
    cdef Int[::1] _entries
    cdef Int _index, _result

    cpdef bint propagate(self, Int key) except -1
    cdef bint _can_be_result(self, Int entry) noexcept
