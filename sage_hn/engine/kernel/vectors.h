/* Vector operations over a finite field whose elements are machine words.
 *
 * Zero is the word 0 and the words of a field of order q are 0, ..., q - 1:
 *   binary       GF(2^e), e <= 8, a byte of polynomial coefficients;
 *   prime        the residue, in 16, 32 or 64 bits;
 *   logarithmic  the discrete logarithm, from 1 to q - 1, in 32 bits;
 *   polynomial   the coefficients, as digits in base p, when q < 2^62.
 *
 * Each family has a portable table of operations. The x86 tables are compiled
 * function by function for their instruction set and chosen at run time.
 */
#ifndef SAGE_HN_VECTORS_H
#define SAGE_HN_VECTORS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t word;

typedef struct {
    word order;
    const uint8_t *products;  /* binary: a*b at 256a + b */
    const uint8_t *nibbles;   /* binary: c*k at 32c + k, and c*(16k) at 32c + 16 + k */
    uint8_t overflow;         /* binary: what to add when a shift reaches bit e */
    const uint32_t *zech;     /* logarithmic: the word of 1 + g^d at d + q - 1 */
    word characteristic;      /* polynomial: p */
    int degree;               /* polynomial: e */
    word rule[64];            /* polynomial: the digits of the generator's e-th power */
    word modulus;             /* polynomial, for p = 2: the bits of the modulus */
} word_field;

typedef struct {
    void (*axpy)(const word_field *, void *out, const void *in, word c, ptrdiff_t n);   /* out += c*in */
    void (*scale)(const word_field *, void *out, const void *in, word c, ptrdiff_t n);  /* out = c*in */
    void (*mul)(const word_field *, void *out, const void *a, const void *b, ptrdiff_t n);
    word (*dot)(const word_field *, const void *a, const void *b, ptrdiff_t n);
} vector_ops;

#define INLINE static inline __attribute__((always_inline))

/* A family writes one loop for axpy and scale, with a constant flag. */
#define VECTOR_OPS(name, target, combine, mul, dot) \
    target static void name##_axpy(const word_field *f, void *out, const void *in, word c, ptrdiff_t n) \
        { combine(f, out, in, c, n, 1); } \
    target static void name##_scale(const word_field *f, void *out, const void *in, word c, ptrdiff_t n) \
        { combine(f, out, in, c, n, 0); } \
    target static void name##_times(const word_field *f, void *out, const void *a, const void *b, ptrdiff_t n) \
        { mul(f, out, a, b, n); } \
    target static word name##_inner(const word_field *f, const void *a, const void *b, ptrdiff_t n) \
        { return dot(f, a, b, n); } \
    static const vector_ops name = {name##_axpy, name##_scale, name##_times, name##_inner};

/* Binary fields */

INLINE void binary_combine(const word_field *f, uint8_t *out, const uint8_t *in, word c, ptrdiff_t n, int add) {
    const uint8_t *times_c = f->products + 256 * c;
    for (ptrdiff_t i = 0; i < n; i++) out[i] = (add ? out[i] : 0) ^ times_c[in[i]];
}

INLINE void binary_mul(const word_field *f, uint8_t *out, const uint8_t *a, const uint8_t *b, ptrdiff_t n) {
    const uint8_t *products = f->products;
    for (ptrdiff_t i = 0; i < n; i++) out[i] = products[256 * a[i] + b[i]];
}

INLINE word binary_dot(const word_field *f, const uint8_t *a, const uint8_t *b, ptrdiff_t n) {
    uint8_t sum = 0;
    for (ptrdiff_t i = 0; i < n; i++) sum ^= f->products[256 * a[i] + b[i]];
    return sum;
}

/* Prime fields. A residue has one spare bit, so min(r, r - p) reduces r < 2p.
 * Multiples of one scalar use Shoup's precomputed quotient. */

#define PRIME_COMBINE(bits, narrow, wide) \
    INLINE narrow reduce##bits(narrow r, narrow p) { narrow s = r - p; return s < r ? s : r; } \
    INLINE void prime##bits##_combine(const word_field *f, narrow *out, const narrow *in, word c, ptrdiff_t n, int add) { \
        const narrow p = f->order, factor = c, quotient = ((wide)c << bits) / p; \
        for (ptrdiff_t i = 0; i < n; i++) { \
            narrow excess = ((wide)in[i] * quotient) >> bits; \
            narrow product = reduce##bits(in[i] * factor - excess * p, p); \
            out[i] = add ? reduce##bits(out[i] + product, p) : product; \
        } \
    }

/* For p < 2^30 a double gives the quotient of a product by p to within one. */
#define SMALL_PRIME_PRODUCTS(bits, narrow) \
    INLINE void prime##bits##_mul(const word_field *f, narrow *out, const narrow *a, const narrow *b, ptrdiff_t n) { \
        const uint32_t p = f->order; \
        const double reciprocal = 1.0 / p; \
        for (ptrdiff_t i = 0; i < n; i++) { \
            uint32_t excess = (int32_t)((double)(int32_t)a[i] * (int32_t)b[i] * reciprocal); \
            uint32_t r = (uint32_t)a[i] * b[i] - excess * p + p; \
            out[i] = reduce32(reduce32(r, p), p); \
        } \
    } \
    INLINE word prime##bits##_dot(const word_field *f, const narrow *a, const narrow *b, ptrdiff_t n) { \
        word low = 0, high = 0; \
        for (ptrdiff_t i = 0; i < n; i++) { \
            word product = bits == 16 ? (word)((uint32_t)a[i] * b[i]) : (word)a[i] * b[i]; \
            low += (uint32_t)product; \
            high += product >> 32; \
        } \
        return (high ? (high % f->order << 32) + low % f->order : low) % f->order; \
    }

PRIME_COMBINE(16, uint16_t, uint32_t)
PRIME_COMBINE(32, uint32_t, uint64_t)
PRIME_COMBINE(64, uint64_t, __uint128_t)
SMALL_PRIME_PRODUCTS(16, uint16_t)
SMALL_PRIME_PRODUCTS(32, uint32_t)

INLINE void prime64_mul(const word_field *f, word *out, const word *a, const word *b, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = (__uint128_t)a[i] * b[i] % f->order;
}

INLINE word prime64_dot(const word_field *f, const word *a, const word *b, ptrdiff_t n) {
    __uint128_t sum = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        sum += (__uint128_t)a[i] * b[i];
        if (sum >> 127) sum %= f->order;
    }
    return sum % f->order;
}

/* Logarithmic fields: a + b = a * (1 + b/a), by Zech's table. */

INLINE uint32_t log_product(uint32_t a, uint32_t b, uint32_t units) {
    return (reduce32(a + b - 1, units) + 1) & -(uint32_t)((a != 0) & (b != 0));
}

INLINE uint32_t log_sum(uint32_t a, uint32_t b, uint32_t units, const uint32_t *zech) {
    uint32_t sum = log_product(a, zech[b - a + units], units);
    return ((a != 0) & (b != 0)) ? sum : a | b;
}

INLINE void log_combine(const word_field *f, uint32_t *out, const uint32_t *in, word c, ptrdiff_t n, int add) {
    const uint32_t units = f->order - 1;
    for (ptrdiff_t i = 0; i < n; i++) {
        uint32_t product = log_product(in[i], c, units);
        out[i] = add ? log_sum(out[i], product, units, f->zech) : product;
    }
}

INLINE void log_mul(const word_field *f, uint32_t *out, const uint32_t *a, const uint32_t *b, ptrdiff_t n) {
    const uint32_t units = f->order - 1;
    for (ptrdiff_t i = 0; i < n; i++) out[i] = log_product(a[i], b[i], units);
}

INLINE word log_dot(const word_field *f, const uint32_t *a, const uint32_t *b, ptrdiff_t n) {
    const uint32_t units = f->order - 1;
    uint32_t sum = 0;
    for (ptrdiff_t i = 0; i < n; i++) sum = log_sum(sum, log_product(a[i], b[i], units), units, f->zech);
    return sum;
}

/* Polynomial fields need no tables, so they cost nothing to set up. */

static word polynomial_multiply_add(const word_field *f, word sum, word a, word b) {
    const word p = f->characteristic;
    const int e = f->degree;
    if (p == 2) {
        for (; b; b >>= 1) {
            sum ^= a & -(b & 1);
            a <<= 1;
            a ^= f->modulus & -(a >> e);
        }
        return sum;
    }
    word left[64], product[128];
    for (int i = 0; i < e; i++, a /= p, sum /= p) left[i] = a % p, product[i] = sum % p, product[e + i] = 0;
    for (int k = 0; b; k++, b /= p)
        for (int i = 0; i < e; i++) product[i + k] += left[i] * (b % p);
    for (int k = 2 * e - 2; k >= e; k--) {
        const word top = product[k] % p;
        for (int i = 0; i < e; i++) product[k - e + i] += top * f->rule[i];
    }
    for (int i = e - 1; i >= 0; i--) sum = sum * p + product[i] % p;
    return sum;
}

INLINE void polynomial_combine(const word_field *f, word *out, const word *in, word c, ptrdiff_t n, int add) {
    for (ptrdiff_t i = 0; i < n; i++)
        if (in[i] || !add) out[i] = polynomial_multiply_add(f, add ? out[i] : 0, in[i], c);
}

INLINE void polynomial_mul(const word_field *f, word *out, const word *a, const word *b, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) out[i] = polynomial_multiply_add(f, 0, a[i], b[i]);
}

INLINE word polynomial_dot(const word_field *f, const word *a, const word *b, ptrdiff_t n) {
    word sum = 0;
    for (ptrdiff_t i = 0; i < n; i++) sum = polynomial_multiply_add(f, sum, a[i], b[i]);
    return sum;
}

VECTOR_OPS(polynomial_portable, , polynomial_combine, polynomial_mul, polynomial_dot)
VECTOR_OPS(binary_portable, , binary_combine, binary_mul, binary_dot)
VECTOR_OPS(prime16_portable, , prime16_combine, prime16_mul, prime16_dot)
VECTOR_OPS(prime32_portable, , prime32_combine, prime32_mul, prime32_dot)
VECTOR_OPS(prime64_portable, , prime64_combine, prime64_mul, prime64_dot)
VECTOR_OPS(log_portable, , log_combine, log_mul, log_dot)

enum { BINARY, PRIME16, PRIME32, PRIME64, LOGARITHMIC, POLYNOMIAL };
enum { PORTABLE, SSSE3, AVX2 };

#if defined(__x86_64__)
#include "vectors_x86.h"
#else
static const vector_ops *machine_ops(int family, int instructions) { return NULL; }
#endif

/* The operations of a family in an instruction set, or NULL if this processor has none. */
static const vector_ops *find_ops(int family, int instructions) {
    static const vector_ops *const portable[] = {
        &binary_portable, &prime16_portable, &prime32_portable, &prime64_portable, &log_portable, &polynomial_portable};
    return instructions == PORTABLE ? portable[family] : machine_ops(family, instructions);
}

#endif
