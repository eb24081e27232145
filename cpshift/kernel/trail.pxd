cimport cython

ctypedef long long Int


@cython.final
cdef class _Log:
    cdef Int[::1] entries
    cdef Int size

    cdef void push(self, Int block, Int index, Int old) noexcept


@cython.final
cdef class Cells:
    cdef readonly Int[::1] values
    cdef Int[::1] _logged_in
    cdef _Log _log
    cdef Int _block

    cpdef void set(self, Int index, Int value) noexcept
    cpdef void add(self, Int index, Int amount) noexcept


@cython.final
cdef class Trail:
    cdef readonly list _blocks
    cdef readonly _Log _recent, _committed
    cdef Int _era

    cpdef Int mark(self) noexcept
    cpdef void undo(self, Int mark) noexcept
    @cython.locals(cells=Cells, at=Int)
    cpdef void commit(self) noexcept
    @cython.locals(cells=Cells)
    cdef void _restore(self, _Log log, Int size) noexcept
