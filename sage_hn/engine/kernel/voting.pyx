"""Feng and Rao's majority voting, in the form of Berlekamp-Massey-Sakata and Kötter.

A ring with the k[x]-basis y_i acts on a module with the basis z_j, which is
indexed as in ``koetter.pyx``. The *syndromes* of a word e are the sums
S(φ) = Σ e_P φ(P), one for the basis element φ of each order. The code is the
set of words whose syndromes vanish at the *checks*. Going up the orders s, the
syndrome of the error is read from the word at a check, follows from earlier
ones past the relation of its class, and is elected at the other orders.

For each class modulo r we keep a *locator* σ in the ring, the least one with
S(σφ) = 0 for all σφ of order below s, and a *corrector*, the former locator
whose first nonzero S(σφ) has the highest φ in that class. The pairs of orders
with sum s that lie past both are the votes. If t errors and e erasures have
2t + e below the number of all such pairs, most votes are right. Erasures only
change the first locators: these generate the ideal of the erased points.

Within the radius, a locator is *sure* if its failure would prove more errors than
that, or if it has passed so many tests that it vanishes on the errors. It needs no
more tests, and gives each syndrome alone.
"""

from libc.stdint cimport uint8_t, uint16_t, uint32_t

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt
from sage_hn.engine.kernel.koetter cimport Interpolation

import numpy as np


cdef class Election


cdef class MajorityVoting:
    """Finds the syndromes of the error at the indices below ``len(is_check)``, if 2t + e < distance.

    Row i of ``ring_values`` is y_i, whose order is i modulo the rank, and a last row is x.
    ``products[c, k, j]`` is the coefficient, ``depths[k]`` below the leading one, of the
    y_i z_j for which that term is in class c. The first depth is zero.
    """

    cdef Arithmetic F
    cdef object arrays
    cdef list idle
    cdef const Py_ssize_t[::1] ring_orders, first, relation_orders, depths, runs, checks, wanted
    cdef const uint8_t[::1] is_check
    cdef Py_ssize_t rank, points, distance, genus, gaps, relation_size
    cdef char *ring_values
    cdef char *relations
    cdef char *products

    def __init__(
        self, Arithmetic F, ring_values, ring_orders, first, relations, relation_orders, products, depths, is_check,
        wanted, Py_ssize_t distance,
    ):
        self.F, self.rank, self.points, self.distance = F, len(first), ring_values.shape[1], distance
        self.ring_orders, self.first, self.relation_orders, self.depths = ring_orders, first, relation_orders, depths
        self.genus, self.gaps = (ring_orders // self.rank).sum(), (first // self.rank).sum()
        self.runs = np.flatnonzero(np.diff(depths, prepend=-2, append=-2) != 1)
        self.is_check, self.relation_size = is_check.view(np.uint8), relations.shape[1]
        self.checks, self.wanted = np.flatnonzero(is_check), wanted
        self.arrays, self.idle = (ring_values, relations, products), []
        self.ring_values, self.relations, self.products = F.data(ring_values), F.data(relations), F.data(products)

    def complete(self, syndromes, erasures):
        """From columns of syndromes at the checks, those at the ``wanted`` indices, and where that worked."""
        cdef Arithmetic F = self.F
        cdef Py_ssize_t count = syndromes.shape[1], length = self.is_check.shape[0], w = F.width, i, k
        if syndromes.shape != (self.checks.shape[0], count) or erasures.shape != (self.points, count):
            raise ValueError("the shapes do not match")
        syndromes, erasures = np.ascontiguousarray(syndromes), erasures.T.tobytes()
        completed, found = F.zeros((self.wanted.shape[0], count)), bytearray(count)
        cdef Election election = self.election(min(len(erasures) - erasures.count(0), self.points))
        cdef const uint8_t *erased = erasures
        cdef char *success = found
        cdef char *given = F.data(syndromes)
        cdef char *out = F.data(completed)
        with nogil:
            for k in range(count):
                F.clear(election.syndromes, length)
                for i in range(self.checks.shape[0]):
                    F.copy(election.syndromes + self.checks[i] * w, given + (i * count + k) * w, 1)
                success[k] = election.run(erased + k * self.points)
                for i in range(self.wanted.shape[0]):
                    F.copy(out + (i * count + k) * w, election.syndromes + self.wanted[i] * w, 1)
        self.idle.append(election)
        return completed, np.frombuffer(found, bool)

    cdef Election election(self, Py_ssize_t erasures):
        """A state with room for so many erasures. Each call has its own, so threads can share a decoder."""
        cdef Election election = self.idle.pop() if self.idle else None
        return election if election is not None and election.locators.points >= erasures else Election(self, erasures)


cdef class Election:
    """The state of one decoding."""

    cdef MajorityVoting code
    cdef Arithmetic F
    cdef Interpolation locators
    cdef Py_ssize_t rank, length, size, w, slack, reach, least
    cdef Py_ssize_t[::1] spans, corrector_lengths, tested
    cdef object arrays
    cdef char *correctors
    cdef char *syndromes
    cdef char *levels  # row s, entry j: the syndrome of the x^k y_i z_j of order s, as far as it is known
    cdef char *mixed  # the transpose of the levels so far
    cdef char *discrepancies  # by the class of the module
    cdef char *abscissas
    cdef char *spare
    cdef char *scalars

    def __init__(self, MajorityVoting code, Py_ssize_t erasures):
        self.code, self.F, self.w, self.rank = code, code.F, code.F.width, code.rank
        # Rows whose length is a power of two would share the cache's lines.
        self.length = len(code.is_check) | 64
        self.size = (max(self.length, erasures + 2 * code.genus) + 2 * self.rank) | 64
        self.locators = Interpolation(self.F, self.rank, erasures, self.size)
        self.spans, self.corrector_lengths, self.tested = np.zeros((3, self.rank), np.intp)
        self.arrays = []
        self.correctors, self.mixed = self.allocate(self.rank * self.size), self.allocate(self.rank * self.length)
        self.levels = self.allocate((self.length + max(code.depths)) * self.rank)
        self.spare, self.abscissas = self.allocate(self.size), self.allocate(erasures + 1)
        self.discrepancies, self.scalars = self.allocate(self.rank), self.allocate(2)
        self.syndromes = self.allocate(self.length)

    cdef char *allocate(self, Py_ssize_t n) except NULL:
        self.arrays.append(self.F.zeros(n))
        return self.F.data(self.arrays[-1])

    cdef int start(self, const uint8_t *erased) except -1 nogil:
        """Make the first locators. Return 0 if too much is erased."""
        cdef Py_ssize_t n = self.code.points, room = self.locators.points, w = self.w, count = 0, i, j
        cdef char *ring = self.code.ring_values
        self.locators.reset(&self.code.ring_orders[0])
        for i in range(n if room else 0):
            if erased[i]:
                self.F.copy(self.abscissas + count * w, ring + (self.rank * n + i) * w, 1)
                for j in range(self.rank):
                    self.F.copy(self.locators.values + (j * room + count) * w, ring + (j * n + i) * w, 1)
                count += 1
        if count >= self.code.distance:
            return 0
        for i in range(count):
            check_interrupt()
            self.locators.vanish_at(i, count, self.abscissas)
        for j in range(self.rank):
            self.spans[j], self.corrector_lengths[j] = self.code.first[j] - self.rank, 0
        self.F.clear(self.levels, self.length * self.rank)
        # How many more errors the radius allows, and the index from which Goppa's bound exceeds the radius.
        self.slack = (self.code.distance - 1 - count) // 2
        self.reach = self.slack + self.code.genus + self.code.gaps
        self.find_least()
        return 1

    cdef void find_least(self) noexcept nogil:
        cdef Py_ssize_t i
        self.least = 0
        for i in range(self.rank):
            if self.locators.orders[i] < self.locators.orders[self.least]:
                self.least = i

    cdef inline Py_ssize_t partner(self, Py_ssize_t i, Py_ssize_t c) noexcept nogil:
        """The class of the module that makes class c with class i of the ring, or the other way round."""
        return c - i if c >= i else c - i + self.rank

    cdef inline char *leading(self, Py_ssize_t c) noexcept nogil:
        return self.code.products + c * self.code.depths.shape[0] * self.rank * self.w

    cdef int record(self, Py_ssize_t s, Py_ssize_t c) except -1 nogil:
        """Add syndrome s to the levels that depend on it."""
        cdef Py_ssize_t row = self.rank * self.w, k, begin
        for k in range(self.code.runs.shape[0] - 1):
            begin = self.code.runs[k]
            self.F.axpy(
                self.levels + (s + self.code.depths[begin]) * row, self.leading(c) + begin * row,
                self.syndromes + s * self.w, (self.code.runs[k + 1] - begin) * self.rank,
            )
        self.transpose(s)

    cdef int transpose(self, Py_ssize_t s) except -1 nogil:
        cdef Py_ssize_t w = self.w, length = self.length, rank = self.rank, j
        cdef char *level = self.levels + s * rank * w
        cdef char *column = self.mixed + s * w
        if w == 1:
            for j in range(rank):
                column[j * length] = level[j]
        elif w == 2:
            for j in range(rank):
                (<uint16_t *>column)[j * length] = (<uint16_t *>level)[j]
        elif w == 4:
            for j in range(rank):
                (<uint32_t *>column)[j * length] = (<uint32_t *>level)[j]
        else:
            for j in range(rank):
                self.F.copy(column + j * length * w, level + j * w, 1)

    cdef inline int test(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t s) except -1 nogil:
        """Compute the discrepancy of locator i at order s."""
        cdef Py_ssize_t w = self.w, order = self.locators.orders[i]
        return self.F.dot(
            self.discrepancies + j * w, self.locators.coefficients + i * self.size * w,
            self.mixed + (j * self.length + s - order) * w, order + 1,
        )

    cdef inline int vote(self, char *value, Py_ssize_t j, Py_ssize_t c) except -1 nogil:
        """The syndrome that would cancel a discrepancy."""
        self.F.invert(value, self.leading(c) + j * self.w)
        self.F.mul(value, value, self.discrepancies + j * self.w, 1)
        return self.F.negate(value, value)

    cdef int elect(self, Py_ssize_t s, Py_ssize_t c, Py_ssize_t count) except -1 nogil:
        """Set syndrome s to the value with most votes, found by Boyer and Moore's pairing off."""
        cdef Py_ssize_t lead = 0, k, j, votes
        cdef char *winner = self.syndromes + s * self.w
        cdef char *value = self.scalars
        cdef char *difference = self.scalars + self.w
        for k in range(count):
            j = self.partner(self.tested[k], c)
            votes = s - self.locators.orders[self.tested[k]] - self.spans[j]
            if votes <= 0:
                continue
            self.vote(value, j, c)
            self.F.copy(difference, winner, 1)
            self.F.axpy(difference, value, self.F.minus_one, 1)
            lead += votes if self.F.is_zero(difference) else -votes
            if lead < 0:
                self.F.copy(winner, value, 1)
                lead = -lead

    cdef int repair(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t span) except -1 nogil:
        cdef Py_ssize_t w = self.w, length = self.locators.orders[i] + 1, rise = span - self.spans[j]
        cdef char *locator = self.locators.coefficients + i * self.size * w
        cdef char *corrector = self.correctors + j * self.size * w
        cdef char *discrepancy = self.discrepancies + j * w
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
        self.slack -= rise // self.rank
        if i == self.least:
            self.find_least()

    cdef int step(self, Py_ssize_t s, Py_ssize_t c) except -1 nogil:
        """Find syndrome s, whose class is c, and repair the locators that fail at it."""
        cdef Py_ssize_t w = self.w, sure = -1, count = 0, relation = self.code.relation_orders[c], span, i, j, k
        cdef Py_ssize_t *orders = &self.locators.orders[0]
        cdef char *syndrome = self.syndromes + s * w
        cdef bint known = self.code.is_check[s] or s >= relation
        if s >= relation:
            self.F.dot(
                syndrome, self.code.relations + c * self.code.relation_size * w, syndrome - relation * w, relation
            )
            self.F.negate(syndrome, syndrome)
        if s - orders[self.least] >= self.reach:
            sure = self.least
        else:
            for i in range(self.rank):
                j, span = self.partner(i, c), s - orders[i]
                if span - self.spans[j] > self.slack * self.rank:
                    sure = i
                elif span >= self.code.first[j]:
                    self.tested[count] = i
                    count += 1
        if not known and sure >= 0:
            self.transpose(s)
            self.test(sure, self.partner(sure, c), s)
            self.vote(syndrome, self.partner(sure, c), c)
            known = True
        if known:
            self.record(s, c)
        else:
            self.transpose(s)
        for k in range(count):
            self.test(self.tested[k], self.partner(self.tested[k], c), s)
        if not known:
            self.elect(s, c, count)
            self.record(s, c)
            self.F.axpy(self.discrepancies, self.leading(c), syndrome, self.rank)
        for k in range(count):
            i = self.tested[k]
            j = self.partner(i, c)
            if not self.F.is_zero(self.discrepancies + j * w):
                self.repair(i, j, s - orders[i])

    cdef int run(self, const uint8_t *erased) except -1 nogil:
        """Complete the syndromes. Return 0 if the word proves to be past the radius."""
        cdef Py_ssize_t c = 0, s
        if not self.start(erased):
            return 0
        for s in range(self.code.is_check.shape[0]):
            check_interrupt()
            if s >= self.code.first[c]:
                self.step(s, c)
            if self.slack < 0:
                return 0
            c = c + 1 if c + 1 < self.rank else 0
        return 1
