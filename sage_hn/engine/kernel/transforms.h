/* Products modulo x^n - 1 and a prime p < 2^30, by number-theoretic transforms.
 *
 * Node j of a level is a remainder modulo x^2m - w_j^2. Its children 2j and 2j + 1 are those modulo
 * x^m - w_j and x^m + w_j, so one table of the w_j serves every level. The splitting stops at LEAF
 * coefficients, where products are sums of rows: no step moves data within a register.
 * Between steps, entries are below 4p on the way down and below 2p on the way up.
 */
#ifndef SAGE_HN_TRANSFORMS_H
#define SAGE_HN_TRANSFORMS_H

#include "vectors.h"

enum { LEAF = 16 };

/* A root of unity and its inverse, each with Shoup's quotient. */
typedef struct { uint32_t root, root_quotient, inverse, inverse_quotient; } twiddle;

/* W is a register's worth of residues. */
#define TRANSFORMS(name, target, W, bytes, splat, lazy_times, reduce) \
    typedef uint32_t name##_lanes __attribute__((vector_size(bytes), aligned(4), may_alias)); \
    target INLINE void name##_step(name##_lanes *x, ptrdiff_t half, const twiddle *w, uint32_t prime, int down) { \
        const W p = splat(prime), twice = splat(2 * prime); \
        const W c = splat(down ? w->root : w->inverse), quotient = splat(down ? w->root_quotient : w->inverse_quotient); \
        for (ptrdiff_t i = 0; i < half; i++) { \
            const name##_lanes u = down ? (name##_lanes)reduce((W)x[i], twice) : x[i]; \
            const name##_lanes v = down ? (name##_lanes)lazy_times((W)x[half + i], c, quotient, p) : x[half + i]; \
            const name##_lanes sum = u + v, difference = u - v + 2 * prime; \
            x[i] = down ? sum : (name##_lanes)reduce((W)sum, twice); \
            x[half + i] = down ? difference : (name##_lanes)lazy_times((W)difference, c, quotient, p); \
        } \
    } \
    /* Depth first while a node is large, so that the rest of its work stays in the cache. */ \
    target static void name##_transform(uint32_t *x, ptrdiff_t n, ptrdiff_t node, const twiddle *w, uint32_t p, int down) { \
        if (n > 4096) { \
            if (down) name##_step((name##_lanes *)x, n * 2 / bytes, w + node, p, 1); \
            for (int k = 0; k < 2; k++) name##_transform(x + k * n / 2, n / 2, 2 * node + k, w, p, down); \
            if (!down) name##_step((name##_lanes *)x, n * 2 / bytes, w + node, p, 0); \
            return; \
        } \
        for (ptrdiff_t size = n, count = 1; down && size > LEAF; size /= 2, count *= 2) \
            for (ptrdiff_t j = 0; j < count; j++) name##_step((name##_lanes *)(x + j * size), size * 2 / bytes, w + node * count + j, p, 1); \
        for (ptrdiff_t size = 2 * LEAF, count = n / size; !down && size <= n; size *= 2, count /= 2) \
            for (ptrdiff_t j = 0; j < count; j++) name##_step((name##_lanes *)(x + j * size), size * 2 / bytes, w + node * count + j, p, 0); \
    } \
    /* Reduces two sibling leaves of b, and puts before each its multiple by x^LEAF, which is w or -w there. */ \
    target static void name##_unfold(uint32_t *rows, uint32_t *a, const uint32_t *b, const twiddle *w, uint32_t prime) { \
        const W p = splat(prime), twice = splat(2 * prime), c = splat(w->root), quotient = splat(w->root_quotient); \
        for (int k = 0; k < 2; k++, rows += 2 * LEAF, a += LEAF, b += LEAF) \
            for (int i = 0; i < LEAF; i += bytes / 4) { \
                const name##_lanes y = (name##_lanes)reduce(reduce((W)*(name##_lanes *)(b + i), twice), p); \
                W signed_y = (W)y; \
                if (k) signed_y = (W)(prime - y); \
                *(name##_lanes *)(rows + i) = (name##_lanes)reduce(lazy_times(signed_y, c, quotient, p), p); \
                *(name##_lanes *)(rows + LEAF + i) = y; \
                *(name##_lanes *)(a + i) = (name##_lanes)reduce(reduce((W)*(name##_lanes *)(a + i), twice), p); \
            } \
    }

/* Without registers, a vector of one lane stands in. */
typedef uint32_t one_lane __attribute__((vector_size(4)));
#define ONE_LANE(x) ((one_lane){x})
INLINE one_lane one_lazy_times(one_lane x, one_lane c, one_lane quotient, one_lane p) { return ONE_LANE(lazy_times32(x[0], c[0], quotient[0], p[0])); }
INLINE one_lane one_reduce(one_lane x, one_lane p) { return ONE_LANE(reduce32(x[0], p[0])); }

TRANSFORMS(portable, , one_lane, 4, ONE_LANE, one_lazy_times, one_reduce)
#if defined(__x86_64__)
TRANSFORMS(avx2, WITH_avx2, vector_avx2, 32, _mm256_set1_epi32, lazy_times32_avx2, reduce32_avx2)
TRANSFORMS(avx512, WITH_avx512, vector_avx512, 64, _mm512_set1_epi32, lazy_times32_avx512, reduce32_avx512)
#define CHOSEN(name) (instructions == AVX512 ? avx512_##name : instructions == AVX2 ? avx2_##name : portable_##name)
#define CHOSEN_ROWS (instructions == AVX512 ? prime32_avx512_rows : instructions == AVX2 ? prime32_avx2_rows : prime32_portable_rows)
#else
#define CHOSEN(name) portable_##name
#define CHOSEN_ROWS prime32_portable_rows
#endif

/* b becomes n/LEAF times the product, and a is lost. n is a power of two, at least BATCH. Entries are below 4p. */
static void cyclic_product(uint32_t *a, uint32_t *b, ptrdiff_t n, const twiddle *w, uint32_t p, int instructions) {
    /* Rows are read across the stores that made them, which stalls unless many are made first. */
    enum { BATCH = 16 * LEAF };
    uint32_t rows[2 * BATCH] __attribute__((aligned(64)));
    word_field field;
    set_prime(&field, p, 32);
    CHOSEN(transform)(a, n, 0, w, p, 1);
    CHOSEN(transform)(b, n, 0, w, p, 1);
    for (ptrdiff_t start = 0; start < n; start += BATCH) {
        for (ptrdiff_t i = 0; i < BATCH; i += 2 * LEAF)
            CHOSEN(unfold)(rows + 2 * i, a + start + i, b + start + i, w + (start + i) / (2 * LEAF), p);
        memset(b + start, 0, 4 * BATCH);
        for (ptrdiff_t i = 0; i < BATCH; i += LEAF)
            CHOSEN_ROWS(&field, b + start + i, (const char *)(rows + 2 * i + LEAF), -4, a + start + i, LEAF, LEAF);
    }
    CHOSEN(transform)(b, n, 0, w, p, 0);
}

#endif
