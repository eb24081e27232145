from cpshift.kernel.trail cimport Int
from cpshift.planning.order cimport Order


cdef class Shuffled(Order):
    cpdef double key(self, Int seat) except? -1


cdef class LongestFirst(Order):
    cpdef double key(self, Int seat) except? -1


cdef class TightestFirst(Order):
    cpdef double key(self, Int seat) except? -1


cdef class Forward(Order):
    cpdef double key(self, Int seat) except? -1


cdef class Backward(Order):
    cpdef double key(self, Int seat) except? -1
