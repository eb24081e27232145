cimport cython

from cpshift.kernel.branching cimport Brancher, Choices, Objective
from cpshift.kernel.engine cimport Engine
from cpshift.kernel.trail cimport Int

cdef double _TOLERANCE, _ROUNDING


@cython.final
cdef class _ChoicePoint:
    cdef Brancher brancher
    cdef Int mark, choices_from, discrepancies, a, b, c, d


@cython.final
cdef class Search:
    cdef readonly Int solutions, failures
    cdef readonly bint complete
    cdef Engine _engine
    cdef list _branchers, _nodes, _best
    cdef Objective _objective
    cdef Choices _choices
    cdef Int _depth, _failure_limit
    cdef double _limit

    cpdef bint minimise(self, double limit, Int discrepancies, Int failures, double step=*) except -1
    cdef void _begin(self, double limit, Int failures) noexcept
    cdef bint _next_solution(self, Int at_root) except -1
    @cython.locals(brancher=Brancher, node=_ChoicePoint)
    cdef bint _expand(self, Int at_root) except -1
    @cython.locals(node=_ChoicePoint, choices=Choices)
    cdef bint _descend(self) except -1
    cdef bint _try(self, _ChoicePoint node, Int choice) except -1
    cdef bint _give_up_node(self) except -1
    cdef bint _backtrack(self) except -1
    cdef _ChoicePoint _top(self)
    cdef void _pop(self) noexcept
    @cython.locals(node=_ChoicePoint)
    cdef void _remember(self)
    @cython.locals(brancher=Brancher)
    cdef bint _replay(self) except -1
