from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.neighbourhood cimport Neighbourhood
from cpshift.planning.screens cimport Screen, Screens
from cpshift.planning.timeline cimport Timeline

cdef Int _OPTION, _OPTIONS_TO_TRY


cdef class OneTeam(Propagator):
    cdef Board _board
    cdef Int[::1] group_of, _at, _pieces

    cdef Int team_of(self, Int group) noexcept
    cpdef bint propagate(self, Int group) except -1
    cpdef void widen(self, Neighbourhood neighbourhood) noexcept


cdef class TeamScreen(Screen):
    cdef OneTeam _groups

    cpdef bint begin(self, Int piece, Screens screens) except -1


cdef class SharedBreaks(Brancher):
    cdef Board _board
    cdef Timeline _timeline

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int lead, Int number, Int value, Int d) except -1
    cdef void _offer_options(self, Choices choices, Int lead) noexcept
    cdef void _offer_starts(self, Choices choices, Int lead, Int option, Int number) noexcept
