cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class Moves:
    cdef readonly Int days, count, weekday
    cdef Int[::1] first, type, minutes, start, end, first_row, last_row
    cdef Int[::1] first_window, first_rest, rest_from, rest_until
    cdef Int[::1] clock, day_minutes

    cpdef Int amount(self, Int measure, Int move) noexcept
    @cython.locals(low=Int, high=Int, middle=Int)
    cdef Int near(self, Int day, Int start, Int end) noexcept
