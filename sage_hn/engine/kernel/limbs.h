/* Vector operations over GF(p) and GF(2^e) when an element takes several words, its limbs, the lowest first.
 *
 * An element a is held in Montgomery's form: as aR, where R is 2^64, or t^64, to the number of limbs.
 * The product of two such forms is then divided by R, which takes only multiplications.
 */
#ifndef SAGE_HN_LIMBS_H
#define SAGE_HN_LIMBS_H

#include "machine.h"

typedef struct {
    int limbs;
    const word *modulus;  /* it leaves the top bit free */
    word inverse;         /* -1/modulus, modulo 2^64 or t^64 */
} limb_field;

/* For i < n, entry i of out, or entry 0 if out_step is 0, becomes or gains a[i] * b[i * b_step]. */
typedef void (*limb_loop)(const limb_field *, word *out, int out_step, const word *a, const word *b, int b_step, ptrdiff_t n, int add);

/* out = x less the modulus, unless that is negative. */
INLINE void reduce_limbs(word *out, const word *x, const word *modulus, const int limbs) {
    word difference[limbs], borrow = 0;
    for (int j = 0; j < limbs; j++) {
        const __uint128_t step = (__uint128_t)x[j] - modulus[j] - borrow;
        difference[j] = step, borrow = step >> 127;
    }
    for (int j = 0; j < limbs; j++) out[j] = difference[j] ^ ((difference[j] ^ x[j]) & -borrow);
}

INLINE void prime_limbs(const limb_field *f, word *out, const word *a, const word *b, int add, const int limbs) {
    word t[limbs];
    for (int j = 0; j < limbs; j++) t[j] = 0;
    for (int i = 0; i < limbs; i++) {
        __uint128_t product = (__uint128_t)a[i] * b[0] + t[0];
        const word m = (word)product * f->inverse;
        __uint128_t reduced = (__uint128_t)m * f->modulus[0] + (word)product;
        for (int j = 1; j < limbs; j++) {
            product = (__uint128_t)a[i] * b[j] + t[j] + (word)(product >> 64);
            t[j - 1] = reduced = (__uint128_t)m * f->modulus[j] + (word)product + (word)(reduced >> 64);
        }
        t[limbs - 1] = (product >> 64) + (reduced >> 64);
    }
    reduce_limbs(add ? t : out, t, f->modulus, limbs);
    if (!add) return;
    __uint128_t sum = 0;
    for (int j = 0; j < limbs; j++) t[j] = sum = (__uint128_t)t[j] + out[j] + (word)(sum >> 64);
    reduce_limbs(out, t, f->modulus, limbs);
}

INLINE word_pair bitwise_product(word a, word b) {
    __uint128_t sum = 0;
    for (; a; a &= a - 1) sum ^= (__uint128_t)b << __builtin_ctzll(a);
    return (word_pair){(word)sum, (word)(sum >> 64)};
}

#define BINARY_LIMBS(name, target, product) \
    target INLINE void name(const limb_field *f, word *out, const word *a, const word *b, int add, const int limbs) { \
        word_pair t[2 * limbs]; \
        for (int j = 0; j < 2 * limbs; j++) t[j] = (word_pair){0}; \
        for (int i = 0; i < limbs; i++) { \
            for (int j = 0; j < limbs; j++) t[i + j] ^= product(a[i], b[j]); \
            const word m = product(t[i][0], f->inverse)[0]; \
            for (int j = 0; j < limbs; j++) t[i + j] ^= product(m, f->modulus[j]); \
            t[i + 1] ^= (word_pair){t[i][1]}; \
        } \
        for (int j = 0; j < limbs; j++) out[j] = (add ? out[j] : 0) ^ t[limbs + j][0] ^ (j ? t[limbs + j - 1][1] : 0); \
    }

/* The compiler unrolls the loops of a constant number of limbs. */
#define WITH_LIMBS(multiply, limbs) \
    for (ptrdiff_t i = 0; i < n; i++) multiply(&field, out + i * out_step * limbs, a + i * limbs, b + i * b_step * limbs, add, limbs)
#define LIMB_LOOP(multiply, target) \
    target static void multiply##_loop( \
            const limb_field *f, word *out, int out_step, const word *a, const word *b, int b_step, ptrdiff_t n, int add) { \
        const limb_field field = *f; \
        if (field.limbs == 1) WITH_LIMBS(multiply, 1); \
        else if (field.limbs == 2) WITH_LIMBS(multiply, 2); \
        else if (field.limbs == 3) WITH_LIMBS(multiply, 3); \
        else if (field.limbs == 4) WITH_LIMBS(multiply, 4); \
        else WITH_LIMBS(multiply, field.limbs); \
    }

LIMB_LOOP(prime_limbs, )
BINARY_LIMBS(bitwise_limbs, , bitwise_product)
LIMB_LOOP(bitwise_limbs, )
#if defined(__x86_64__)
BINARY_LIMBS(carryless_limbs, WITH_ssse3, carryless_product)
LIMB_LOOP(carryless_limbs, WITH_ssse3)
#endif

/* The loop for a field in an instruction set, or NULL if this processor has none. */
static limb_loop find_limb_loop(int binary, int instructions) {
#if defined(__x86_64__)
    if (binary && instructions == SSSE3 && processor_has(SSSE3)) return carryless_limbs_loop;
#endif
    return instructions != PORTABLE ? NULL : binary ? bitwise_limbs_loop : prime_limbs_loop;
}

#endif
