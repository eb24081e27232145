from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int


cdef class LinearRelation(Propagator):
    cdef Domains _domains
    cdef Int[::1] _variables, _coefficients
    cdef Int _constant, _condition, _when


cdef class Linear(LinearRelation):
    cpdef bint propagate(self, Int key) except -1
