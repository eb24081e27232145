cimport cython

from cpshift.kernel.trail cimport Int

cdef Int _FOREVER

cdef class Screen


@cython.final
cdef class Screens:
    cdef public Int earliest, latest, team
    cdef public bint needs_team
    cdef list _screens

    @cython.locals(screen=Screen)
    cpdef void begin(self, Int piece)
    @cython.locals(screen=Screen)
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1


cdef class Screen:
    cdef bint _active

    cpdef bint begin(self, Int piece, Screens screens) except -1
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1
