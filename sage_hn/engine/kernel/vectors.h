/* Vector operations over a finite field whose elements are machine words.
 *
 * Zero is the word 0 and the words of a field of order q are 0, ..., q - 1:
 *   binary       GF(2^e), the polynomial's bits, in 8 or 16 bits with tables;
 *   carryless    the same in 64 bits, without tables;
 *   prime        the residue, in 16, 32 or 64 bits;
 *   logarithmic  for odd q, the discrete logarithm, from 1 to q - 1, in 16 or 32 bits;
 *   polynomial   for odd q, the coefficients as digits in base p, in 64 bits, without tables.
 *
 * Each family has a portable table of operations. The x86 tables are compiled
 * function by function for their instruction set and chosen at run time.
 */
#ifndef SAGE_HN_VECTORS_H
#define SAGE_HN_VECTORS_H

#include <string.h>

#include "machine.h"

typedef struct {
    word order, characteristic;
    int degree;
    word reciprocal;              /* 2^64 / p */
    word rule[64];                /* the digits of the generator's e-th power */
    word modulus, barrett;        /* p = 2: the bits of the modulus; those of t^2e / modulus */
    word radix[3], quotient[3];   /* prime: 2^(k * bits) modulo p, and Shoup's quotient for it */
    const uint8_t *products;      /* binary, 8 bits: a*b at 256a + b */
    const uint32_t *logarithms;   /* binary, 16 bits: that of 0 is 2(q - 1); logarithmic: the word of a code */
    const uint16_t *powers;       /* binary, 16 bits: g^k below 2(q - 1), and then zeros */
    const uint8_t *nibbles;       /* binary: the tables of shuffles that multiply by each byte of a scalar */
    const word *matrices;         /* binary: the same maps as matrices of 8 by 8 bits */
    const void *zech;             /* logarithmic: the word of 1 + g^d, for d <= (q - 1)/2, then of 1; aligned, with 128 to spare */
    const word *spread;           /* logarithmic: the digits of each word, 64/e bits apart */
} word_field;

typedef struct {
    void (*axpy)(const word_field *, void *out, const void *in, word c, ptrdiff_t n);   /* out += c*in */
    void (*scale)(const word_field *, void *out, const void *in, word c, ptrdiff_t n);  /* out = c*in */
    void (*mul)(const word_field *, void *out, const void *a, const void *b, ptrdiff_t n);
    word (*dot)(const word_field *, const void *a, const void *b, ptrdiff_t n);
    /* out += the sum of c[k] * (the vector at rows + k*stride bytes) */
    void (*add_rows)(const word_field *, void *out, const char *rows, ptrdiff_t stride, const void *c, ptrdiff_t count, ptrdiff_t n);
} vector_ops;

/* A family writes one loop for axpy and scale, with a constant flag. Where sum_rows returns 0, axpy adds the rows. */
#define VECTOR_OPS(name, target, T, combine, mul, dot, sum_rows) \
    target static void JOIN(name, axpy)(const word_field *f, void *out, const void *in, word c, ptrdiff_t n) \
        { combine(f, out, in, c, n, 1); } \
    target static void JOIN(name, scale)(const word_field *f, void *out, const void *in, word c, ptrdiff_t n) \
        { combine(f, out, in, c, n, 0); } \
    target static void JOIN(name, entrywise)(const word_field *f, void *out, const void *a, const void *b, ptrdiff_t n) \
        { mul(f, out, a, b, n); } \
    target static word JOIN(name, inner)(const word_field *f, const void *a, const void *b, ptrdiff_t n) \
        { return dot(f, a, b, n); } \
    target static void JOIN(name, rows)( \
            const word_field *f, void *out, const char *rows, ptrdiff_t stride, const void *c, ptrdiff_t count, ptrdiff_t n) { \
        if (sum_rows(f, out, rows, stride, c, count, n)) return; \
        for (ptrdiff_t k = 0; k < count; k++) \
            if (((const T *)c)[k]) JOIN(name, axpy)(f, out, rows + k * stride, ((const T *)c)[k], n); \
    } \
    static const vector_ops name = \
        {JOIN(name, axpy), JOIN(name, scale), JOIN(name, entrywise), JOIN(name, inner), JOIN(name, rows)};
#define ROW_BY_ROW(...) 0

/* The loops of a family that has a function for sum + a*b. */
#define ENTRY_BY_ENTRY(name, target, T, multiply_add) \
    target INLINE void name##_combine(const word_field *restrict f, T *out, const T *in, word c, ptrdiff_t n, int add) \
        { for (ptrdiff_t i = 0; i < n; i++) out[i] = multiply_add(f, add ? out[i] : 0, c, in[i]); } \
    target INLINE void name##_mul(const word_field *restrict f, T *out, const T *a, const T *b, ptrdiff_t n) \
        { for (ptrdiff_t i = 0; i < n; i++) out[i] = multiply_add(f, 0, a[i], b[i]); } \
    target INLINE word name##_dot(const word_field *restrict f, const T *a, const T *b, ptrdiff_t n) { \
        word sum = 0; \
        for (ptrdiff_t i = 0; i < n; i++) sum = multiply_add(f, sum, a[i], b[i]); \
        return sum; \
    }

/* Binary fields */

INLINE word binary8_multiply_add(const word_field *f, word sum, word a, word b) { return sum ^ f->products[256 * a + b]; }

INLINE word binary16_multiply_add(const word_field *f, word sum, word a, word b) {
    return sum ^ f->powers[f->logarithms[a] + f->logarithms[b]];
}

INLINE word bitwise_multiply_add(const word_field *f, word sum, word a, word b) {
    for (; a; a >>= 1) {
        sum ^= b & -(a & 1);
        b <<= 1;
        b ^= f->modulus & -(b >> f->degree);
    }
    return sum;
}

ENTRY_BY_ENTRY(binary8, , uint8_t, binary8_multiply_add)
ENTRY_BY_ENTRY(binary16, , uint16_t, binary16_multiply_add)
ENTRY_BY_ENTRY(bitwise, , word, bitwise_multiply_add)

/* Prime fields. A residue has one spare bit, so min(r, r - p) reduces r < 2p. Multiples of one scalar
 * use Shoup's precomputed quotient; the other factor may be any word, such as a half of a product. */

#define PRIME_LOOPS(bits, T, wide) \
    INLINE T reduce##bits(T r, T p) { T s = r - p; return s < r ? s : r; } \
    INLINE T shoup_quotient##bits(T c, T p) { return ((wide)c << bits) / p; } \
    INLINE T lazy_times##bits(T x, T c, T quotient, T p) { return (wide)x * c - ((wide)x * quotient >> bits) * p; } \
    INLINE T times##bits(T x, T c, T quotient, T p) { return reduce##bits(lazy_times##bits(x, c, quotient, p), p); } \
    INLINE void prime##bits##_combine(const word_field *f, T *out, const T *in, word c, ptrdiff_t n, int add) { \
        const T p = f->order, quotient = shoup_quotient##bits(c, p); \
        for (ptrdiff_t i = 0; i < n; i++) { \
            T product = times##bits(in[i], c, quotient, p); \
            out[i] = add ? reduce##bits(out[i] + product, p) : product; \
        } \
    } \
    INLINE T residue##bits(const word_field *f, wide x) { \
        const T p = f->order, high = times##bits(x >> bits, f->radix[1], f->quotient[1], p); \
        return reduce##bits(high + times##bits(x, 1, f->quotient[0], p), p); \
    } \
    INLINE void prime##bits##_mul(const word_field *restrict f, T *out, const T *a, const T *b, ptrdiff_t n) \
        { for (ptrdiff_t i = 0; i < n; i++) out[i] = residue##bits(f, (wide)a[i] * b[i]); }

PRIME_LOOPS(16, uint16_t, uint32_t)
PRIME_LOOPS(32, uint32_t, uint64_t)
PRIME_LOOPS(64, uint64_t, __uint128_t)

static void set_prime(word_field *f, word p, int bits) {
    f->order = f->characteristic = p;
    f->reciprocal = ((__uint128_t)1 << 64) / p;
    for (int k = 0; k < 3; k++) {
        f->radix[k] = k ? ((__uint128_t)f->radix[k - 1] << bits) % p : 1;
        f->quotient[k] = ((__uint128_t)f->radix[k] << bits) / p;
    }
}

/* Returns x modulo the characteristic, and leaves the quotient in x. */
INLINE word take_digit(const word_field *f, word *x) {
    const word p = f->characteristic, quotient = (__uint128_t)*x * f->reciprocal >> 64, rest = *x - quotient * p;
    *x = quotient + (rest >= p);
    return reduce64(rest, p);
}

INLINE word modulo_p(const word_field *f, word x) { return take_digit(f, &x); }

INLINE word prime16_dot(const word_field *f, const uint16_t *a, const uint16_t *b, ptrdiff_t n) {
    word sum = 0;
    for (ptrdiff_t i = 0; i < n; i++) sum += (uint32_t)a[i] * b[i];
    return modulo_p(f, sum);
}

INLINE word prime32_dot(const word_field *f, const uint32_t *a, const uint32_t *b, ptrdiff_t n) {
    word low = 0, high = 0;
    for (ptrdiff_t i = 0; i < n; i++) low += (uint32_t)((word)a[i] * b[i]), high += (word)a[i] * b[i] >> 32;
    return modulo_p(f, (modulo_p(f, high) << 32) + low);
}

INLINE word prime64_dot(const word_field *f, const word *a, const word *b, ptrdiff_t n) {
    __uint128_t sum = 0;
    word carries = 0;
    for (ptrdiff_t i = 0; i < n; i++) carries += __builtin_add_overflow(sum, (__uint128_t)a[i] * b[i], &sum);
    return reduce64(residue64(f, sum) + times64(carries, f->radix[2], f->quotient[2], f->order), f->order);
}

/* Logarithmic fields: a + b = a * (1 + b/a), by Zech's table, with a and b in the order that needs half of it.
 * A long sum adds the spread digits of its terms instead, as long as they cannot run into each other. */

enum { CHUNK = 256 };

#define LOG_LOOPS(bits, T) \
    INLINE T lower##bits(T a, T b) { return a < b ? a : b; } \
    INLINE T higher##bits(T a, T b) { return a < b ? b : a; } \
    /* The product, or zero where the witness is. */ \
    INLINE T log##bits##_product(T a, T b, T witness, T units) { \
        const T room = units - b, excess = a - room, product = excess + (a <= room ? units : 0); \
        return witness ? product : 0; \
    } \
    INLINE void log##bits##_mul(const word_field *f, T *out, const T *a, const T *b, ptrdiff_t n) { \
        const T units = f->order - 1; \
        for (ptrdiff_t i = 0; i < n; i++) out[i] = log##bits##_product(a[i], b[i], lower##bits(a[i], b[i]), units); \
    } \
    /* The table is read in a loop of its own, so that the compiler can vectorize the others. */ \
    INLINE void log##bits##_combine(const word_field *f, T *out, const T *in, word c, ptrdiff_t n, int add) { \
        const T units = f->order - 1, nonzero = -(add || c), *zech = f->zech; \
        T bases[CHUNK], factors[CHUNK]; \
        for (ptrdiff_t i = 0; i < n && !add; i++) out[i] = log##bits##_product(in[i], c, in[i] & nonzero, units); \
        for (; n > 0 && add; n -= CHUNK, in += CHUNK, out += CHUNK) { \
            const ptrdiff_t count = least(n, CHUNK); \
            for (ptrdiff_t i = 0; i < count; i++) { \
                const T a = log##bits##_product(in[i], c, in[i], units); \
                const T low = lower##bits(a, out[i]), high = higher##bits(a, out[i]), d = high - low, other = units - d; \
                factors[i] = low ? lower##bits(d, other) : units / 2 + 1; \
                bases[i] = (d <= other) & (low != 0) ? low : high; \
            } \
            _Pragma("GCC unroll 8") \
            for (ptrdiff_t i = 0; i < count; i++) { word z = zech[factors[i]]; SCALAR(z); factors[i] = z; } \
            log##bits##_mul(f, out, bases, factors, count); \
        } \
    }

#define LOG_DOT(name, target, T, mul) \
    target INLINE word name(const word_field *f, const T *a, const T *b, ptrdiff_t n) { \
        const int e = f->degree, gap = 64 / e; \
        const word mask = ((word)1 << gap) - 1; \
        const ptrdiff_t most = least((uint32_t)mask / (uint32_t)(f->characteristic - 1), CHUNK); \
        word digits[16] = {0}, code = 0; \
        T terms[CHUNK]; \
        for (ptrdiff_t start = 0; start < n; start += most) { \
            const ptrdiff_t count = least(n - start, most); \
            word sum = 0; \
            mul(f, terms, a + start, b + start, count); \
            for (ptrdiff_t i = 0; i < count; i++) { sum += f->spread[terms[i]]; SCALAR(sum); } \
            for (int k = 0; k < e; k++, sum >>= gap) digits[k] += sum & mask; \
        } \
        for (int k = e - 1; k >= 0; k--) code = code * f->characteristic + modulo_p(f, digits[k]); \
        return f->logarithms[code]; \
    }

LOG_LOOPS(16, uint16_t)
LOG_LOOPS(32, uint32_t)
LOG_DOT(log16_dot, , uint16_t, log16_mul)
LOG_DOT(log32_dot, , uint32_t, log32_mul)

/* Polynomial fields need no tables, so they cost nothing to set up. */

INLINE word digits_multiply_add(const word_field *f, word sum, word a, word b, const int e) {
    word left[40], right[40], added[40], quotient[40];
    for (int i = 0; i < e; i++) left[i] = take_digit(f, &a), right[i] = take_digit(f, &b), added[i] = take_digit(f, &sum);
    /* From the top down, each coefficient of a*b gives a digit of the quotient by the modulus, and then of the remainder. */
    quotient[e - 1] = 0;
    for (int k = 2 * e - 2; k >= 0; k--) {
        word total = k < e ? added[k] : 0;
        for (int i = k < e ? 0 : k - e + 1; i <= k && i < e; i++) {
            total += left[i] * right[k - i] + quotient[i] * f->rule[k - i];
            SCALAR(total);
        }
        if (k >= e) quotient[k - e] = modulo_p(f, total);
        else sum = sum * f->characteristic + modulo_p(f, total);
    }
    return sum;
}

/* The compiler unrolls the loops of a constant degree. */
static word polynomial_multiply_add(const word_field *f, word sum, word a, word b) {
    if (!a || !b) return sum;
    switch (f->degree) {
    case 2: return digits_multiply_add(f, sum, a, b, 2);
    case 3: return digits_multiply_add(f, sum, a, b, 3);
    case 4: return digits_multiply_add(f, sum, a, b, 4);
    default: return digits_multiply_add(f, sum, a, b, f->degree);
    }
}

ENTRY_BY_ENTRY(polynomial, , word, polynomial_multiply_add)

#define PORTABLE_OPS(name, T) VECTOR_OPS(name##_portable, , T, name##_combine, name##_mul, name##_dot, ROW_BY_ROW)
PORTABLE_OPS(binary8, uint8_t)
PORTABLE_OPS(binary16, uint16_t)
PORTABLE_OPS(bitwise, word)
PORTABLE_OPS(prime16, uint16_t)
PORTABLE_OPS(prime32, uint32_t)
PORTABLE_OPS(prime64, word)
PORTABLE_OPS(log16, uint16_t)
PORTABLE_OPS(log32, uint32_t)
PORTABLE_OPS(polynomial, word)

enum { BINARY8, BINARY16, CARRYLESS, PRIME16, PRIME32, PRIME64, LOG16, LOG32, POLYNOMIAL, FAMILIES };

#if defined(__x86_64__)
#include "vectors_x86.h"
#endif

/* The operations of a family in an instruction set, or NULL if this processor has none. */
static inline const vector_ops *find_ops(int family, int instructions) {
    static const vector_ops *const tables[INSTRUCTION_SETS][FAMILIES] = {
        {&binary8_portable, &binary16_portable, &bitwise_portable, &prime16_portable, &prime32_portable,
         &prime64_portable, &log16_portable, &log32_portable, &polynomial_portable},
#if defined(__x86_64__)
        {&binary8_ssse3, &binary16_ssse3, &carryless_ssse3},
        {&binary8_avx2, &binary16_avx2, NULL, &prime16_avx2, &prime32_avx2, NULL, &log16_avx2, &log32_avx2},
        {&binary8_avx512, &binary16_avx512, NULL, &prime16_avx512, &prime32_avx512, &prime64_avx512, &log16_avx512,
         &log32_avx512},
#endif
    };
    return processor_has(instructions) ? tables[instructions][family] : NULL;
}

#endif
