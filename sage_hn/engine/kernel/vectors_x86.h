/* The x86 tables of vectors.h. The loops of lanes.h are compiled once for each width of register. */

/* Barrett's reduction. With one factor shifted to the top of its word, the high half of a product is its excess. */
WITH_ssse3 INLINE word carryless_multiply_add(const word_field *f, word sum, word a, word b) {
    const int gap = 64 - f->degree;
    const __m128i constants = _mm_set_epi64x(f->modulus << gap, f->barrett << gap);
    const __m128i product = (__m128i)carryless_product(a << gap, b);
    const __m128i quotient = product ^ _mm_clmulepi64_si128(product, constants, 0x01);
    return sum ^ (word)_mm_cvtsi128_si64(product ^ _mm_clmulepi64_si128(quotient, constants, 0x11)) >> gap;
}

ENTRY_BY_ENTRY(carryless, WITH_ssse3, word, carryless_multiply_add)

WITH_ssse3 INLINE word carryless_sum(const word_field *f, const word *a, const word *b, ptrdiff_t n) {
    word_pair sum = {0};
    for (ptrdiff_t i = 0; i < n; i++) sum ^= carryless_product(a[i], b[i]);
    const word excess = sum[1] << (64 - f->degree) | sum[0] >> f->degree;
    return carryless_multiply_add(f, sum[0] & (f->order - 1), excess, f->modulus ^ f->order);
}

VECTOR_OPS(carryless_ssse3, WITH_ssse3, word, carryless_combine, carryless_mul, carryless_sum, ROW_BY_ROW)

/* In lanes.h, OWN names a function for the present set, and OP is an instruction of its width. */
#define OWN(name) JOIN(name, SET)
#define OP(name) JOIN(PREFIX, name)
#define TARGET JOIN(WITH, SET)
#define V OWN(vector)
#define LANES_OF(bits) JOIN(OWN(lanes), bits)

#define SET ssse3
#define PREFIX _mm
#define BYTES 16
#include "lanes.h"

#define SET avx2
#define PREFIX _mm256
#define BYTES 32
#include "lanes.h"

#define SET avx512
#define PREFIX _mm512
#define BYTES 64
#include "lanes.h"
