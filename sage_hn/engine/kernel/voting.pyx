"""Feng and Rao's majority voting, in the form of Berlekamp-Massey-Sakata and Kötter.

A ring with the k[x]-basis y_i acts on the module of a ``Flag``. The code is the
set of words whose syndromes vanish at the *checks*. Going up the orders s, the
syndrome of the error is read from the word at a check, follows from earlier
ones off the jumps, and is elected at the remaining jumps.

For each class modulo r we keep a *locator* σ in the ring, the least one with
S(σφ) = 0 for all σφ of order below s, and a *corrector*, the former locator
whose first nonzero S(σφ) has the highest φ in that class. The pairs of orders
with sum s that lie past both are the votes. If t errors and e erasures have
2t + e below the number of all such pairs, most votes are right. Erasures only
change the first locators: these generate the ideal of the erased points.
"""

from libc.stdint cimport uint8_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.flag cimport Flag, Interpolation
from sage_hn.engine.kernel.interrupts cimport check_interrupt

import numpy as np

from sage_hn.engine.kernel.linear import echelon, echelon_with_transform, matmul


cdef multiplication_table(Flag flag, ring_values, ring_orders):
    """Entry (i, j) holds the coefficients of y_i * z_j, modulo what vanishes at every point."""
    F = flag.F
    top = ring_orders.max() + flag.first_indices.max()
    jumps = np.sort(flag.jump_indices[flag.jump_indices <= top])
    rows = flag.rows(jumps)
    points = echelon(F, rows)[1]
    inverse = echelon_with_transform(F, rows[:, points])[0]
    table = F.zeros((flag.rank, flag.rank, top + 1))
    for i in range(flag.rank):
        table[i][:, jumps] = matmul(F, F.multiply(flag.generators[:, points], ring_values[i, points]), inverse)
    return table


cdef class MajorityVoting:
    """The decoder of the code with the checks of these orders, which are jumps.

    It corrects t errors and e erasures if 2t + e < distance. Row i of
    ``ring_values`` is y_i, whose order is i modulo the rank.
    """

    cdef Flag flag
    cdef object arrays
    cdef Py_ssize_t[::1] ring_orders, check_row
    cdef Py_ssize_t distance, last_jump, product_size
    cdef char *ring_values  # and, in one more row, those of x
    cdef char *products
    cdef char *checks

    def __init__(self, Flag flag, ring_values, ring_orders, check_orders, Py_ssize_t distance):
        ring_orders, indices = np.array(ring_orders, np.intp), np.array(check_orders, np.intp) - flag.lowest
        check_row = np.full(flag.size, -1, np.intp)
        check_row[indices] = np.arange(len(indices))
        self.flag, self.ring_orders, self.check_row, self.distance = flag, ring_orders, check_row, distance
        self.last_jump = flag.jump_indices.max()
        table = multiplication_table(flag, ring_values, ring_orders)
        self.product_size = table.shape[2]
        self.arrays = np.vstack([ring_values, flag.x]), table, flag.rows(indices)
        self.ring_values, self.products = flag.F.data(self.arrays[0]), flag.F.data(table)
        self.checks = flag.F.data(self.arrays[2])

    def decode(self, words, erasures):
        """Decode the rows of a matrix without the GIL. ``erasures`` is a Boolean matrix of the same shape.

        Return the codewords and a Boolean vector that tells which were found.
        """
        cdef Arithmetic F = self.flag.F
        cdef Py_ssize_t count = len(words), n = self.flag.points, k
        if words.shape != (count, n) or erasures.shape != words.shape:
            raise ValueError("the shapes do not match")
        cdef Election election = Election(self)
        codewords, decoded = words.copy(), np.zeros(count, np.uint8)
        cdef const uint8_t[:, ::1] erased = np.ascontiguousarray(erasures, np.uint8)
        cdef uint8_t[::1] success = decoded
        cdef char *word = F.data(codewords)
        with nogil:
            for k in range(count):
                success[k] = election.correct(word + k * n * F.width, &erased[k, 0])
        return codewords, decoded.astype(bool)


cdef class Election:
    """The state of one decoding. Each call has its own, so threads can share a decoder."""

    cdef MajorityVoting code
    cdef Flag flag
    cdef Arithmetic F
    cdef Interpolation locators
    cdef Py_ssize_t rank, size, w, errors
    cdef Py_ssize_t[::1] spans, corrector_lengths
    cdef object arrays
    cdef char *correctors
    cdef char *syndromes
    cdef char *mixed_syndromes  # row j, entry a: the syndrome of z_j times the ring's element of order a
    cdef char *discrepancies
    cdef char *error
    cdef char *spare_values
    cdef char *spare
    cdef char *scalars

    def __init__(self, MajorityVoting code):
        self.code, self.flag, self.F = code, code.flag, code.flag.F
        F, n, rank, size = self.F, self.flag.points, self.flag.rank, self.flag.size + self.flag.rank
        self.rank, self.size, self.w = rank, size, F.width
        self.locators = Interpolation(F, rank, n, size)
        self.spans, self.corrector_lengths = np.zeros(rank, np.intp), np.zeros(rank, np.intp)
        self.arrays = []
        self.correctors, self.mixed_syndromes = self.allocate(rank * size), self.allocate(rank * size)
        self.syndromes, self.spare = self.allocate(size), self.allocate(size)
        self.error, self.spare_values = self.allocate(n), self.allocate(n)
        self.discrepancies, self.scalars = self.allocate(rank), self.allocate(2)

    cdef char *allocate(self, Py_ssize_t n) except NULL:
        self.arrays.append(self.F.zeros(n))
        return self.F.data(self.arrays[-1])

    cdef Py_ssize_t start(self, const uint8_t *erased) except -1 nogil:
        """Make the first locators, and return the number of erasures."""
        cdef Py_ssize_t n = self.flag.points, w = self.w, count = 0, i, j
        cdef char *x = self.error
        self.locators.reset(&self.code.ring_orders[0])
        for i in range(n):
            if erased[i]:
                self.F.copy(x + count * w, self.code.ring_values + (self.rank * n + i) * w, 1)
                for j in range(self.rank):
                    self.F.copy(self.locators.values + (j * n + count) * w, self.code.ring_values + (j * n + i) * w, 1)
                count += 1
        for i in range(count):
            check_interrupt()
            self.locators.vanish_at(i, count, x, self.spare_values, self.spare)
        for j in range(self.rank):
            self.spans[j], self.corrector_lengths[j] = self.flag.first[j] - self.rank, 0
        self.F.clear(self.syndromes, self.size)
        self.errors = 0
        return count

    cdef inline Py_ssize_t partner(self, Py_ssize_t i, Py_ssize_t s) noexcept nogil:
        """The class of the module that makes order s with class i of the ring."""
        return (s + self.rank - i) % self.rank

    cdef inline char *product(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return self.code.products + (i * self.rank + j) * self.code.product_size * self.w

    cdef inline char *leading_coefficient(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return self.product(i, j) + (self.code.ring_orders[i] + self.flag.first[j]) * self.w

    cdef int predict(self, Py_ssize_t s) except -1 nogil:
        """Compute the mixed syndromes and discrepancies of order s, as if syndrome s were zero."""
        cdef Py_ssize_t w = self.w, i, j, order, room
        cdef char *mixed
        self.F.clear(self.discrepancies, self.rank)
        for i in range(self.rank):
            j = self.partner(i, s)
            room = s - self.flag.first[j]
            mixed = self.mixed_syndromes + j * self.size * w
            order = self.code.ring_orders[i]
            if order <= room:
                self.F.dot(mixed + room * w, self.product(i, j), self.syndromes + (room - order) * w, s - room + order)
            order = self.locators.orders[i]
            if order <= room:
                self.F.dot(
                    self.discrepancies + i * w, self.locators.coefficients + i * self.size * w,
                    mixed + (room - order) * w, order + 1,
                )

    cdef int elect(self, Py_ssize_t s) except -1 nogil:
        """Set syndrome s to the value with most votes, found by Boyer and Moore's pairing off."""
        cdef Py_ssize_t lead = 0, i, j, votes
        cdef char *winner = self.syndromes + s * self.w
        cdef char *value = self.scalars
        cdef char *difference = self.scalars + self.w
        for i in range(self.rank):
            j = self.partner(i, s)
            votes = (s - self.locators.orders[i] - self.spans[j]) // self.rank
            if votes <= 0:
                continue
            self.F.invert(value, self.leading_coefficient(i, j))
            self.F.mul(value, value, self.discrepancies + i * self.w, 1)
            self.F.copy(difference, winner, 1)
            self.F.axpy(difference, value, self.F.one, 1)
            lead += votes if self.F.is_zero(difference) else -votes
            if lead < 0:
                self.F.negate(winner, value)
                lead = -lead

    cdef int update(self, Py_ssize_t s) except -1 nogil:
        """Take syndrome s into account, and repair the locators that fail at it."""
        cdef Py_ssize_t w = self.w, i, j, room
        cdef char *syndrome = self.syndromes + s * w
        cdef char *mixed
        for i in range(self.rank):
            j = self.partner(i, s)
            room = s - self.flag.first[j]
            if self.code.ring_orders[i] <= room:
                mixed = self.mixed_syndromes + (j * self.size + room) * w
                self.F.axpy(mixed, self.leading_coefficient(i, j), syndrome, 1)
            if self.locators.orders[i] <= room:
                self.F.axpy(self.discrepancies + i * w, self.leading_coefficient(i, j), syndrome, 1)
                if not self.F.is_zero(self.discrepancies + i * w):
                    self.repair(i, j, s - self.locators.orders[i])

    cdef int repair(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t span) except -1 nogil:
        cdef Py_ssize_t w = self.w, length = self.locators.orders[i] + 1, rise = span - self.spans[j]
        cdef char *locator = self.locators.coefficients + i * self.size * w
        cdef char *corrector = self.correctors + j * self.size * w
        cdef char *discrepancy = self.discrepancies + i * w
        if rise <= 0:
            self.F.axpy(locator - rise * w, corrector, discrepancy, self.corrector_lengths[j])
            return 0
        self.F.copy(self.spare, locator, length)
        self.F.clear(locator, rise)
        self.F.copy(locator + rise * w, self.spare, length)
        self.F.axpy(locator, corrector, discrepancy, self.corrector_lengths[j])
        # A corrector is scaled to have discrepancy -1.
        self.F.invert(self.scalars, discrepancy)
        self.F.negate(self.scalars, self.scalars)
        self.F.scale(corrector, self.spare, self.scalars, length)
        self.corrector_lengths[j], self.spans[j] = length, span
        self.locators.orders[i] += rise
        self.errors += rise // self.rank

    cdef int correct(self, char *word, const uint8_t *erased) except -1 nogil:
        """Replace the word by the codeword within the radius and return 1, or return 0."""
        cdef Py_ssize_t n = self.flag.points, w = self.w, room = self.code.distance - self.start(erased), s, weight = 0
        for s in range(self.code.last_jump + 1):
            check_interrupt()
            if s < self.flag.first[s % self.rank]:
                continue
            self.predict(s)
            if self.code.check_row[s] >= 0:
                self.F.dot(self.syndromes + s * w, self.code.checks + self.code.check_row[s] * n * w, word, n)
            elif not self.flag.dependent_syndrome(self.syndromes, s):
                self.elect(s)
            self.update(s)
            if 2 * self.errors >= room:
                return 0
        self.flag.solve(self.error, self.syndromes, self.scalars)
        for s in range(n):
            weight += not erased[s] and not self.F.is_zero(self.error + s * w)
        if 2 * weight >= room:
            return 0
        self.F.axpy(word, self.error, self.F.minus_one, n)
        return 1
