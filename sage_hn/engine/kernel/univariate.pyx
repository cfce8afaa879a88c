"""Dense polynomials in one variable: vectors of coefficients, the constant first.

A polynomial has no zero leading coefficient, so zero is the empty vector.

A product goes term by term, by Karatsuba's method or by transforms, whichever the field's ``cost``
says is quickest. A long one over an extension goes to the prime field by Kronecker's substitution.
Long quotients and gcds come from products, and in characteristic 0 from Sage's libraries.
"""

from libc.math cimport pow as power

from sage_hn.engine.kernel.context cimport Arithmetic
from sage_hn.engine.kernel.interrupts cimport check_interrupt

from itertools import chain

import numpy as np
from sage.all import QQ, PolynomialRing, pari

from sage_hn.engine.kernel.interrupts import postponement_if_short, shield
from sage_hn.engine.kernel.linear import matmul
from sage_hn.engine.kernel.transforms import transform_cost, transform_product

#: The nanoseconds below which a product is left to the plain loop: splitting it costs a part of this.
cdef double SHORT_PRODUCT = 25_000
#: Up to this many terms, boxed coefficients are not worth converting.
cdef Py_ssize_t FEW_RATIONALS = 12, FEW_ALGEBRAIC = 24
#: The nanoseconds that it takes to cut out one digit, spread it and reduce it.
cdef double DIGIT_COST = 3


cdef Py_ssize_t true_length(Arithmetic F, const char *a, Py_ssize_t n) except -1 nogil:
    while n and F.is_zero(a + (n - 1) * F.width):
        n -= 1
    return n


cdef int add_product(
    Arithmetic F, char *out, const char *a, Py_ssize_t n, const char *b, Py_ssize_t m, Py_ssize_t length
) except -1 nogil:
    """out += a*b, up to the length. b has MARGIN zeros on each side, so that several terms of a go in one pass."""
    cdef Py_ssize_t w = F.width, k = 0, count, group = MARGIN + 1
    # The margins are multiplied too, which only fast fields can afford.
    if F.cost > 0.1:
        group = min(group, m // 8 + 1)
    while m and k < min(n, length):
        check_interrupt()
        count = min(group, n - k, length - k)
        F.add_rows(out + k * w, b, -w, a + k * w, count, min(m + count - 1, length - k))
        k += count


cdef Py_ssize_t count_terms(Arithmetic F, const char *a, Py_ssize_t n) except -1:
    cdef Py_ssize_t k, count = 0
    for k in range(n):
        count += not F.is_zero(a + k * F.width)
    return count


cdef padded(Arithmetic F, a, Py_ssize_t length):
    result = F.zeros(length)
    result[:len(a)] = a[:length]
    return result


cdef plain_product(
    Arithmetic F, const char *a, Py_ssize_t n, const char *b, Py_ssize_t m, Py_ssize_t length, bint dense
):
    cdef Py_ssize_t w = F.width, k
    result = F.zeros(length)
    cdef char *out = F.data(result)
    cdef char *middle
    if F.boxed or not dense or n < 16:
        for k in range(n):
            if not F.is_zero(a + k * w):
                check_interrupt()
                F.axpy(out + k * w, b, a + k * w, min(m, length - k))
        return result
    room = F.zeros(m + 2 * MARGIN)
    middle = F.data(room) + MARGIN * w
    F.copy(middle, b, m)
    if 2 * F.cost * n * m < SHORT_PRODUCT:
        add_product(F, out, a, n, middle, m, length)
    else:
        with nogil:
            add_product(F, out, a, n, middle, m, length)
    return result


cdef karatsuba(Arithmetic F, a, b, Py_ssize_t length):
    cdef Py_ssize_t half = (max(len(a), len(b)) + 1) // 2, full = 2 * half, rest = max(length - half, 0)
    a, b = padded(F, a, full), padded(F, b, full)
    low = convolve(F, a[:half], b[:half], full)
    result = padded(F, low, max(2 * full, length))
    if length <= full:
        middle = F.add(convolve(F, a[:half], b[half:], rest), convolve(F, a[half:], b[:half], rest))
    else:
        high = result[full:2 * full] = convolve(F, a[half:], b[half:], full)
        middle = convolve(F, F.add(a[:half], a[half:]), F.add(b[:half], b[half:]), full)
        middle = F.subtract(middle, F.add(low, high))
    result[half:half + len(middle)] = F.add(result[half:half + len(middle)], middle)
    return result[:length]


def kronecker(Arithmetic F, a, b, Py_ssize_t length):
    """Each coefficient's digits get room for a product, in one polynomial over the prime field."""
    cdef Arithmetic P = F.prime
    cdef Py_ssize_t e = F.degree, stride = 2 * e - 1
    left, right = P.zeros((len(a), stride)), P.zeros((len(b), stride))
    left[:, :e], right[:, :e] = F.digits(a), F.digits(b)
    rows = convolve(P, left.ravel(), right.ravel(), length * stride).reshape(length, stride).T
    return F.from_digits(P.add(rows[:e], matmul(P, F.overflow_digits().T, rows[e:])).T)


cdef rational_product(Arithmetic F, a, b, Py_ssize_t length):
    with shield:
        ring = PolynomialRing(QQ, "T")
        left, right = ring(F.box(a)), ring(F.box(b))
    with postponement_if_short(chain(a, b)):
        product = left._mul_trunc_(right, length)
    with shield:
        return F.unbox(product.list())


cdef double karatsuba_cost(Arithmetic F, double n, double m) noexcept:
    """Each halving of the shorter factor saves a quarter."""
    cdef double square = F.cost * min(n, m) * min(n, m)
    return F.cost * n * m * (1.5 * power(square / SHORT_PRODUCT, -0.2075) if square > SHORT_PRODUCT else 1)


cdef double long_cost(Arithmetic F, Py_ssize_t n, Py_ssize_t m) except -1:
    cdef Py_ssize_t stride = 2 * F.degree - 1
    return transform_cost(F.prime, n * stride, m * stride) + (stride > 1) * (20_000 + DIGIT_COST * stride * (n + m))


cpdef convolve(Arithmetic F, a, b, Py_ssize_t length):
    """The first ``length`` coefficients of the product of two contiguous vectors."""
    cdef char *left = F.data(a)
    cdef char *right = F.data(b)
    cdef Py_ssize_t n = true_length(F, left, min(len(a), length)), m = true_length(F, right, min(len(b), length))
    cdef Py_ssize_t terms = count_terms(F, left, n), other_terms = count_terms(F, right, m)
    if other_terms * n < terms * m or other_terms * n == terms * m and m < n:
        a, b, left, right, n, m, terms = b, a, right, left, m, n, other_terms
    cdef Py_ssize_t needed = min(length, n + m - 1)
    cdef double plain = F.cost * terms * m * (0.5 if needed == max(n, m) and needed < 2 * min(n, m) else 1), halved
    if F.rational and min(terms, m) > FEW_RATIONALS:
        return padded(F, rational_product(F, a[:n], b[:m], needed), length)
    if F.boxed and not F.rational and min(terms, m) > FEW_ALGEBRAIC:
        return padded(F, kronecker(F, a[:n], b[:m], needed), length)
    if plain > SHORT_PRODUCT and F.order:
        halved = karatsuba_cost(F, n, m)
        if long_cost(F, n, m) < min(plain, halved):
            return padded(F, (kronecker if F.degree > 1 else transform_product)(F, a[:n], b[:m], needed), length)
        if halved < plain and min(n, m) > 2:
            return karatsuba(F, a[:n], b[:m], length)
    return plain_product(F, left, n, right, m, length, 4 * terms > n)


cpdef double product_cost(Arithmetic F, Py_ssize_t n, Py_ssize_t m) except -1:
    """About the nanoseconds of a product of these lengths, over a finite field."""
    return min(karatsuba_cost(F, n, m), long_cost(F, n, m))


def multiply(Arithmetic F, a, b):
    return convolve(F, a, b, len(a) + len(b) - 1 if len(a) and len(b) else 0)


def trim(Arithmetic F, a):
    a = np.ascontiguousarray(a)
    return a[:true_length(F, F.data(a), len(a))]


def monic(Arithmetic F, a):
    return F.multiply(a, F.inverse(a[-1:]))


def subtract(Arithmetic F, a, b):
    cdef Py_ssize_t length = max(len(a), len(b))
    return trim(F, F.subtract(padded(F, a, length), padded(F, b, length)))


def to_pari(Arithmetic F, a):
    with shield:
        return pari([c.__pari__() for c in F.box(a)]).Polrev()


def in_library(Arithmetic F, operation, *polynomials):
    """The list of polynomials that an operation gives on Sage's polynomials, in characteristic 0."""
    with shield:
        operands = [PolynomialRing(F.field, "T")(F.box(a)) for a in polynomials]
    # Over a number field the libraries take about the square of the degree times as long.
    with postponement_if_short(chain.from_iterable([F.digits(a).flat for a in polynomials]), F.degree ** 2):
        results = operation(*operands)
    with shield:
        return [F.unbox(result.list()) for result in results]


cdef int make_monic(Arithmetic F, char *a, Py_ssize_t n, char *scalar) except -1 nogil:
    F.invert(scalar, a + (n - 1) * F.width)
    F.scale(a, a, scalar, n)


cdef int divide_in_place(
    Arithmetic F, char *a, Py_ssize_t n, const char *monic, Py_ssize_t m, char *scalar
) except -1 nogil:
    """Leave the remainder in the first m - 1 entries of a, and the quotient in the rest."""
    cdef Py_ssize_t k
    for k in range(n - m, -1, -1):
        if not F.is_zero(a + (k + m - 1) * F.width):
            check_interrupt()
            F.negate(scalar, a + (k + m - 1) * F.width)
            F.axpy(a + k * F.width, monic, scalar, m - 1)


def inverse_series(Arithmetic F, a, Py_ssize_t length):
    """The first coefficients of 1/a, by Newton's method. The constant term must not be zero."""
    if length <= 1:
        return F.inverse(a[:length])
    cdef Py_ssize_t known = (length + 1) // 2
    start = inverse_series(F, a, known)
    error = convolve(F, a, start, length)[known:]
    return np.concatenate([start, F.negative(convolve(F, error, start, length - known))])


def divide(Arithmetic F, a, b):
    """The quotient and the remainder."""
    cdef Py_ssize_t m = len(b), terms = len(a) - m + 1
    cdef double plain = 1.5 * F.cost * terms * m
    if not F.order and m > FEW_RATIONALS:
        return in_library(F, lambda f, g: f.quo_rem(g), a, b)
    if F.order and plain > 8 * SHORT_PRODUCT and plain > 4 * product_cost(F, terms, terms) + product_cost(F, m, terms):
        a, b = np.ascontiguousarray(a), np.ascontiguousarray(b)
        quotient = convolve(F, a[::-1].copy(), inverse_series(F, b[::-1].copy(), terms), terms)[::-1].copy()
        return quotient, subtract(F, a[:m - 1], convolve(F, quotient, b, m - 1))
    scalar, leading = F.zeros(1), F.inverse(b[-1:])
    a, b = a.copy(), F.multiply(b, leading)
    divide_in_place(F, F.data(a), len(a), F.data(b), m, F.data(scalar))
    return F.multiply(a[m - 1:], leading), trim(F, a[:m - 1])


cdef Py_ssize_t euclid_step(
    Arithmetic F, char *a, Py_ssize_t n, const char *b, Py_ssize_t m, char *scalar
) except -1 nogil:
    """Leave the remainder in a and return its length. From entry m - 1 on, a holds minus the quotient."""
    cdef Py_ssize_t k
    cdef char *top
    F.invert(scalar, b + (m - 1) * F.width)
    F.negate(scalar, scalar)
    for k in range(n - m, -1, -1):
        check_interrupt()
        top = a + (k + m - 1) * F.width
        F.mul(top, top, scalar, 1)
        F.add_rows(a + k * F.width, b, 0, top, 1, m - 1)
    return true_length(F, a, min(n, m - 1))


cdef Py_ssize_t gcd_in_place(Arithmetic F, char *a, Py_ssize_t n, char *b, Py_ssize_t m, char *scalar) except -1 nogil:
    """Leave the monic gcd in a, which has room for it, and return its length. b is lost."""
    cdef char *out = a
    n, m = true_length(F, a, n), true_length(F, b, m)
    while m > 1:
        n = euclid_step(F, a, n, b, m, scalar)
        a, n, b, m = b, m, a, n
    if m:
        F.copy(out, F.one, 1)
        return 1
    if n:
        make_monic(F, a, n, scalar)
        F.copy(out, a, n)
    return n


cdef tuple plain_remainders(Arithmetic F, a, b, Py_ssize_t stop):
    """Euclid's algorithm on a and a shorter b, until a remainder has at most ``stop`` coefficients.

    The result is that remainder and the one before it, each as (r, u, v) with r = u*a + v*b, the longer first.
    """
    cdef Py_ssize_t size = len(a), n = size, m = len(b), w = F.width, row = size * w, used = 1, rest, k, j
    work, scalar = F.zeros((2, 3, size)), F.zeros(1)
    work[0, 0], work[1, 0, :m] = a, b
    work[0, 1, :1] = work[1, 2, :1] = F.constants[:1]
    cdef char *start = F.data(work)
    cdef char *first = start
    cdef char *second = first + 3 * row
    while m > stop:
        rest = euclid_step(F, first, n, second, m, F.data(scalar))
        for k in range(n - m + 1):
            check_interrupt()
            for j in range(1, 3):
                F.add_rows(first + j * row + k * w, second + j * row, 0, first + (k + m - 1) * w, 1, used)
        F.clear(first + (m - 1) * w, n - m + 1)
        first, second, n, m, used = second, first, m, rest, used + n - m
    return tuple([[trim(F, part) for part in triple] for triple in (work if first == start else work[::-1])])


cdef bint halving_pays(Arithmetic F, Py_ssize_t n) except -1:
    return not F.boxed and F.cost * n * n > 16 * SHORT_PRODUCT and F.cost * n * n > 16 * product_cost(F, n, n)


cdef list combination(Arithmetic F, u, first, v, second):
    """u*first + v*second, for two lists of polynomials."""
    v = F.negative(v)
    return [subtract(F, multiply(F, u, f), multiply(F, v, s)) for f, s in zip(first, second)]


cdef tuple remainders(Arithmetic F, a, b, Py_ssize_t stop):
    """As ``plain_remainders``. The quotients that lower the degree by d depend on the top 2d + 1 coefficients alone."""
    cdef Py_ssize_t n = len(a), drop = 2 * stop - n
    if len(b) <= stop or drop <= 0 and not halving_pays(F, n):
        return plain_remainders(F, a, b, stop)
    if drop > 0:
        low_a, low_b = [trim(F, F.negative(a[:drop]))], [trim(F, F.negative(b[:drop]))]
        return tuple([
            [subtract(F, np.concatenate([F.zeros(drop), r]), combination(F, u, low_a, v, low_b)[0]), u, v]
            for r, u, v in remainders(F, a[drop:], b[drop:], stop - drop)
        ])
    first, second = remainders(F, a, b, (n + stop + 1) // 2)
    if len(second[0]) <= stop:
        return first, second
    quotient, rest = divide(F, first[0], second[0])
    third = [rest, *combination(F, F.ones(1), first[1:], F.negative(quotient), second[1:])]
    return tuple([
        [r, *combination(F, u, second[1:], v, third[1:])] for r, u, v in remainders(F, second[0], rest, stop)
    ])


def gcd(Arithmetic F, a, b):
    """The monic greatest common divisor."""
    if min(len(a), len(b)) > 2 and not F.order:
        return monic(F, in_library(F, lambda f, g: [f.gcd(g)], a, b)[0])
    a, b = trim(F, a), trim(F, b)
    while halving_pays(F, min(len(a), len(b))):
        first, second = remainders(F, b, divide(F, a, b)[1], (len(b) + 1) // 2)
        a, b = first[0], second[0]
    cdef Py_ssize_t length = max(len(a), len(b)), m = len(b)
    a, b, scalar = padded(F, a, length), b.copy(), F.zeros(1)
    cdef char *left = F.data(a)
    cdef char *right = F.data(b)
    cdef char *spare = F.data(scalar)
    if F.boxed or F.cost * length * m < SHORT_PRODUCT:
        return a[:gcd_in_place(F, left, length, right, m, spare)]
    with nogil:
        length = gcd_in_place(F, left, length, right, m, spare)
    return a[:length]


def inverse_modulo(Arithmetic F, a, modulus):
    """The inverse of a polynomial of lower degree than the modulus."""
    constant, _, cofactor = remainders(F, modulus, a, 1)[1]
    if not len(constant):
        raise ZeroDivisionError("the polynomial is not prime to the modulus")
    return F.multiply(cofactor, F.inverse(constant))


def taylor_matrix(Arithmetic F, c, Py_ssize_t rows, Py_ssize_t columns):
    """Row j holds the first coefficients of (c + t)^j, for a scalar c."""
    cdef Py_ssize_t j, w = F.width, row = columns * w
    result, c = F.zeros((rows, columns)), np.ascontiguousarray(c)
    cdef char *out = F.data(result)
    cdef char *constant = F.data(c)
    if rows and columns:
        F.copy(out, F.one, 1)
        for j in range(1, rows):
            check_interrupt()
            F.copy(out + j * row + w, out + (j - 1) * row, min(j, columns - 1))
            F.axpy(out + j * row, out + (j - 1) * row, constant, min(j, columns))
    return result
