cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.engine cimport Event, Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.neighbourhood cimport Neighbourhood
from cpshift.planning.screens cimport Screen, Screens
from cpshift.planning.timeline cimport Timeline

cdef Int _FOREVER, _MOST_RIVALS, _MOST_STARTS
cdef double _WITH_RIVALS, _RELEASE_RIVAL


@cython.final
cdef class Profile:
    cdef Cells _load, _start, _end
    cdef Int[::1] load, start, end

    cdef bint covers(self, Int task, Int minute) noexcept
    cdef bint adds_to(self, Int task, Int start, Int end) noexcept
    cdef void reload(self, Int task, Int base, Int units, Int start, Int end) noexcept
    cdef void note(self, Int task, Int start, Int end) noexcept
    cdef void _add(self, Int first, Int last, Int units) noexcept


cdef class Profiles(Propagator):
    cdef readonly Board board
    cdef Profile sure, possible
    cdef Bag grown
    cdef readonly Event changed
    cdef list kinds
    cdef Int culprit
    cdef readonly Int[::1] opens, closes
    cdef Int[::1] task, units, count, roomy, base, first_rival, last_rival
    cdef Int[::1] need_at, need, task_of, piece_at, piece

    @cython.locals(sure_from=Int, sure_until=Int, may_from=Int, may_until=Int)
    cpdef bint propagate(self, Int task) except -1
    @cython.locals(is_counted=bint, load=Int)
    cdef bint has_room(self, Profile profile, Int task, Int minute) noexcept
    @cython.locals(start=Int, minute=Int)
    cdef Int first_start(self, Profile profile, Int task, Int lo, Int hi, Int length) noexcept
    @cython.locals(start=Int, minute=Int)
    cdef Int last_start(self, Profile profile, Int task, Int hi, Int length) noexcept
    @cython.locals(most=Int, cell=Int)
    cdef bint is_roomy(self, Int task) noexcept
    cdef Int room_until(self, Profile profile, Int task, Int minute, Int end) noexcept
    cpdef void widen(self, Neighbourhood neighbourhood) noexcept
    cdef Int _pick_task(self, Neighbourhood neighbourhood) noexcept
    cdef bint _move(self, Profile profile, Int task, Int start, Int end) noexcept
    @cython.locals(first=Int, last=Int)
    cdef void _wake_rivals(self, Int task) noexcept


cdef class Timetabling(Propagator):
    cdef Profiles _profiles

    cpdef bint propagate(self, Int task) except -1


cdef class EquipmentScreen(Screen):
    cdef Profiles _profiles

    cpdef bint begin(self, Int piece, Screens screens) except -1
    @cython.locals(shortest=Int, start=Int, best_start=Int, best_end=Int, is_best=bint)
    cdef void _for_part(self, Int task, Screens screens)


cdef class Resolving(Brancher):
    cdef Profiles _profiles
    cdef Board _board
    cdef Timeline _timeline

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int piece, Int lo, Int hi, Int d) except -1
    @cython.locals(best=Int, best_end=Int, is_open=bint)
    cdef Int _most_urgent(self, Int need, Int minute) noexcept
    cdef void _offer(self, Choices choices, Int piece) noexcept
    cdef void _offer_around_breaks(self, Choices choices, Int piece) noexcept
