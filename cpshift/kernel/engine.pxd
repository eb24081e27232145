cimport cython

from cpshift.kernel.trail cimport Int, Trail

cdef Int _PRIORITIES

cdef class Propagator


@cython.final
cdef class _Queue:
    cdef Int[::1] entries
    cdef Int head, tail

    cdef void push(self, Int propagator, Int key) noexcept


@cython.final
cdef class Engine:
    cdef readonly Trail trail
    cdef public Propagator culprit
    cdef readonly Int round
    cdef readonly list _propagators, _queues
    cdef Int _urgent

    @cython.locals(queue=_Queue, propagator=Propagator)
    cpdef bint fixpoint(self) except -1
    cpdef void undo(self, Int mark) noexcept
    @cython.locals(queue=_Queue, propagator=Propagator)
    cdef void _abandon(self) noexcept


cdef class Propagator:
    cdef readonly Engine engine
    cdef _Queue _queue
    cdef Int[::1] _queued
    cdef Int _priority, _number

    cpdef bint propagate(self, Int key) except -1
    cpdef void schedule(self, Int key) noexcept


@cython.final
cdef class _Subscription:
    cdef Propagator propagator
    cdef bint direct
    cdef Int[::1] via
    cdef _Subscription older


@cython.final
cdef class Event:
    cdef _Subscription _newest

    cpdef void fire(self, Int variable) noexcept
