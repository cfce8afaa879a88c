"""Ranks of many sets of rows, which share the elimination of a common beginning.

The rows of a table come in *blocks*. A *selection* takes the first few rows of some blocks.
"""

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject
from libc.stdint cimport int64_t
from libc.string cimport memset

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

#: Rows are padded to a multiple of this, which spares the vector loops their tails.
cdef Py_ssize_t ALIGNMENT = 16


cdef padded(Arithmetic F, rows):
    cdef Py_ssize_t columns = rows.shape[1]
    result = F.zeros((len(rows), columns if F.boxed else (columns + ALIGNMENT - 1) // ALIGNMENT * ALIGNMENT))
    result[:, :columns] = rows
    return result


@cython.final
cdef class RowStack:
    """Independent rows of a table. Each is -1 at its pivot, and 0 at the pivots of those before it."""

    cdef Arithmetic F
    cdef Py_ssize_t columns, length, row, rank
    cdef object arrays
    cdef int64_t[::1] pivots
    cdef char *table
    cdef char *rows
    cdef char *scalar

    def __init__(self, Arithmetic F, table):
        self.F, self.columns, self.pivots = F, table.shape[1], np.zeros(table.shape[1] + 1, np.int64)
        table = padded(F, table)
        self.length, self.row = table.shape[1], table.shape[1] * F.width
        self.arrays = table, F.zeros((self.columns + 1, self.length)), F.zeros(1)
        self.table, self.rows, self.scalar = F.data(table), F.data(self.arrays[1]), F.data(self.arrays[2])

    @cython.boundscheck(False)
    @cython.wraparound(False)
    cdef int push(self, Py_ssize_t number, bint last) except -1 nogil:
        """Add a row of the table, if it is independent, and tell whether it is. None may follow the ``last``."""
        cdef Py_ssize_t w = self.F.width, k
        cdef char *new = self.rows + self.rank * self.row
        self.F.copy(new, self.table + number * self.row, self.length)
        for k in range(self.rank):
            self.F.copy(self.scalar, new + self.pivots[k] * w, 1)
            self.F.axpy(new, self.rows + k * self.row, self.scalar, self.length)
        for k in range(self.columns):
            if not self.F.is_zero(new + k * w):
                if not last:
                    self.F.invert(self.scalar, new + k * w)
                    self.F.negate(self.scalar, self.scalar)
                    self.F.scale(new, new, self.scalar, self.length)
                self.pivots[self.rank] = k
                self.rank += 1
                return True
        return False


@cython.final
cdef class Search:
    """A search for a dependent selection of at most ``size`` rows.

    Block b has the rows from ``starts[b]`` up to the next start, which are taken ``steps[b]`` at a
    time. The steps do not decrease. At most ``slack`` of the rows taken may be other
    than the first of a block whose step is 1. The rows before the first block are always taken.
    """

    cdef RowStack stack
    cdef const int64_t[::1] starts, steps
    cdef int64_t[::1] taken
    cdef Py_ssize_t size, slack

    def __init__(self, Arithmetic F, table, starts, steps, Py_ssize_t size, Py_ssize_t slack):
        self.stack, self.starts, self.steps, self.size, self.slack = RowStack(F, table), starts, steps, size, slack
        self.taken = np.zeros(len(steps), np.int64)

    @cython.boundscheck(False)
    @cython.wraparound(False)
    cdef int descend(self, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t slack) except -1 nogil:
        """Go on with a block in this range, and then with earlier ones."""
        cdef Py_ssize_t rank = self.stack.rank, block, step, number, left, k
        check_interrupt()
        for block in range(first, stop):
            step, number = self.steps[block], self.starts[block]
            left = slack + (step == 1)
            if step > self.size - rank or step > left:
                break
            while number < self.starts[block + 1] and step <= self.size - self.stack.rank and step <= left:
                self.taken[block] += 1
                for k in range(step):
                    if not self.stack.push(number + k, self.stack.rank + 1 == self.size):
                        return True
                number, left = number + step, left - step
                if self.stack.rank < self.size and self.descend(0, block, left):
                    return True
            self.taken[block], self.stack.rank = 0, rank
        return False

    def run(self, Py_ssize_t first, Py_ssize_t stop):
        """How many steps of each block the first dependent selection takes, or None. Its last block is in the range."""
        cdef bint found = False
        cdef Py_ssize_t k
        with nogil:
            for k in range(self.starts[0]):
                found = found or not self.stack.push(k, False)
            found = found or self.descend(first, stop, self.slack)
        return np.asarray(self.taken) if found else None


cdef enum:
    SLOTS = 4096


@cython.final
cdef class Selections:
    """Many selections, read from dictionaries that take the name of a block to a number of steps.

    ``names`` lists the blocks, and ``most`` has the most steps that each is taken. A dictionary with
    a number below 0 or above ``bound`` is read as empty, and its position is put in ``skipped``.
    """

    cdef readonly list names, skipped
    cdef readonly object most
    cdef int64_t[::1] ends, blocks, numbers
    cdef Py_ssize_t longest

    @cython.boundscheck(False)
    @cython.wraparound(False)
    def __init__(self, list dictionaries, int64_t bound):
        cdef Py_ssize_t total = 0, position = 0, s, slot
        cdef dict entries, known = {}
        cdef int overflow
        for entries in dictionaries:
            total, self.longest = total + len(entries), max(self.longest, len(entries))
        self.ends, self.skipped = np.zeros(len(dictionaries) + 1, np.int64), []
        self.blocks, self.numbers = np.zeros((2, total), np.int64)
        # The same objects recur as names, and their addresses are much quicker to compare than they are to hash.
        cdef PyObject *seen[SLOTS]
        cdef int64_t seen_blocks[SLOTS]
        memset(seen, 0, sizeof(seen))
        for s in range(len(dictionaries)):
            check_interrupt()
            entries = dictionaries[s]
            for name, number in entries.items():
                slot = (<size_t><PyObject *>name * 0x9E3779B97F4A7C15ULL >> 32) % SLOTS
                if seen[slot] != <PyObject *>name:
                    seen[slot], seen_blocks[slot] = <PyObject *>name, known.setdefault(name, len(known))
                self.blocks[position] = seen_blocks[slot]
                self.numbers[position] = PyLong_AsLongLongAndOverflow(number, &overflow)
                if not 0 <= self.numbers[position] <= bound:
                    position = self.ends[s]
                    self.skipped.append(s)
                    break
                position += 1
            self.ends[s + 1] = position
        self.names, self.most = list(known), np.zeros(len(known), np.int64)
        cdef int64_t[::1] most = self.most
        for s in range(position):
            most[self.blocks[s]] = max(most[self.blocks[s]], self.numbers[s])

    @cython.boundscheck(False)
    @cython.wraparound(False)
    def nullities(
        self, Arithmetic F, table, const int64_t[::1] starts, const int64_t[::1] steps,
        Py_ssize_t first, Py_ssize_t stop,
    ):
        """The number of rows less the rank, for the selections in a range. Each block has a start and a step."""
        cdef RowStack stack = RowStack(F, table)
        cdef Py_ssize_t s, k, at, size, rows, row, shared = 0, previous = 0
        cdef int64_t[::1] found = np.zeros(stop - first, np.int64)
        cdef int64_t[::1] ranks = np.zeros(self.longest + 1, np.int64), nullities = np.zeros(self.longest + 1, np.int64)
        with nogil:
            for s in range(first, stop):
                check_interrupt()
                at, size, k = self.ends[s], self.ends[s + 1] - self.ends[s], 0
                while (
                    k < min(shared, size)
                    and self.blocks[at + k] == self.blocks[previous + k]
                    and self.numbers[at + k] == self.numbers[previous + k]
                ):
                    k += 1
                stack.rank = ranks[k]
                for k in range(k, size):
                    rows = self.numbers[at + k] * steps[self.blocks[at + k]]
                    for row in range(rows):
                        stack.push(starts[self.blocks[at + k]] + row, k + 1 == size and row + 1 == rows)
                    ranks[k + 1], nullities[k + 1] = stack.rank, nullities[k] + rows - (stack.rank - ranks[k])
                found[s - first], previous, shared = nullities[size], at, size - 1
        return np.asarray(found)
