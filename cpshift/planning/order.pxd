from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board


cdef class Order:
    cdef readonly Board board

    cpdef double key(self, Int seat) except? -1
