cimport cython

from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.fingerprint cimport Fingerprint


@cython.final
cdef class Support:
    cdef Board _board
    cdef Int _width
    cdef Cells _cells
    cdef Int[::1] _noted

    cdef void note(self, CandidateTimetable candidate) noexcept
    cdef void keep(self, Int shift, Int twin, Int option) noexcept
    cdef bint recall_gaps(self, CandidateTimetable candidate, Int option) noexcept
    @cython.locals(number=Int)
    cdef void recall_starts(self, CandidateTimetable candidate) noexcept
    cpdef void restore(self, CandidateTimetable candidate, Int shift, Int option) noexcept
    cdef Int _slot(self, Int shift, Int number) noexcept
    cdef void describe(self, Int shift, Int option, Fingerprint fingerprint) noexcept
