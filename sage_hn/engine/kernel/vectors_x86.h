/* The SSSE3 and AVX2 tables of vectors.h. The portable loops finish each vector's tail. */

#include <immintrin.h>

#define WITH_SSSE3 __attribute__((target("ssse3")))
#define WITH_AVX2 __attribute__((target("avx2")))

/* Binary fields. A multiple of one scalar is two byte shuffles, one for each nibble.
 * Products of two vectors go through the bits of one factor, the highest first. */
#define BINARY_LOOPS(name, target, V, op, bits, broadcast) \
    target INLINE V name##_load(const uint8_t *from) { return op##_loadu_si##bits((const V *)from); } \
    target INLINE V name##_where_negative(V sign, V value) \
        { return op##_cmpgt_epi8(op##_setzero_si##bits(), sign) & value; } \
    target INLINE V name##_shift_add(const word_field *f, V sum, V term) { \
        V top = op##_set1_epi8(f->order / 2); \
        V carry = op##_cmpeq_epi8(sum & top, top) & op##_set1_epi8(f->overflow); \
        return op##_add_epi8(sum, sum) ^ carry ^ term; \
    } \
    target INLINE void name##_combine(const word_field *f, uint8_t *out, const uint8_t *in, word c, ptrdiff_t n, int add) { \
        const __m128i *tables = (const __m128i *)(f->nibbles + 32 * c); \
        const V low = broadcast(_mm_loadu_si128(tables)), high = broadcast(_mm_loadu_si128(tables + 1)); \
        const V nibble = op##_set1_epi8(15); \
        ptrdiff_t i = 0; \
        _Pragma("GCC unroll 2") \
        for (; i + bits / 8 <= n; i += bits / 8) { \
            V x = name##_load(in + i); \
            V product = op##_shuffle_epi8(low, x & nibble) ^ op##_shuffle_epi8(high, op##_srli_epi16(x, 4) & nibble); \
            if (add) product ^= name##_load(out + i); \
            op##_storeu_si##bits((V *)(out + i), product); \
        } \
        binary_combine(f, out + i, in + i, c, n - i, add); \
    } \
    target INLINE void name##_mul(const word_field *f, uint8_t *out, const uint8_t *a, const uint8_t *b, ptrdiff_t n) { \
        const word_field field = *f; \
        ptrdiff_t i = 0; \
        for (; i + bits / 8 <= n; i += bits / 8) { \
            V x = name##_load(a + i), y = name##_load(b + i), product = op##_setzero_si##bits(); \
            for (int k = 0; k < 8; k++, y = op##_add_epi8(y, y)) \
                product = name##_shift_add(&field, product, name##_where_negative(y, x)); \
            op##_storeu_si##bits((V *)(out + i), product); \
        } \
        binary_mul(f, out + i, a + i, b + i, n - i); \
    } \
    target INLINE word name##_dot(const word_field *f, const uint8_t *a, const uint8_t *b, ptrdiff_t n) { \
        if (n < bits / 8) return binary_dot(f, a, b, n); \
        V planes[8] = {0}, sum = op##_setzero_si##bits(); \
        ptrdiff_t i = 0; \
        for (; i + bits / 8 <= n; i += bits / 8) { \
            V x = name##_load(a + i), y = name##_load(b + i); \
            for (int k = 0; k < 8; k++, y = op##_add_epi8(y, y)) planes[k] ^= name##_where_negative(y, x); \
        } \
        for (int k = 0; k < 8; k++) sum = name##_shift_add(f, sum, planes[k]); \
        word folded = 0; \
        for (int k = 0; k < bits / 64; k++) folded ^= sum[k]; \
        for (int half = 32; half >= 8; half /= 2) folded ^= folded >> half; \
        return (folded & 255) ^ binary_dot(f, a + i, b + i, n - i); \
    }

BINARY_LOOPS(bytes16, WITH_SSSE3, __m128i, _mm, 128, )
BINARY_LOOPS(bytes32, WITH_AVX2, __m256i, _mm256, 256, _mm256_broadcastsi128_si256)

/* Prime fields: Shoup's multiplication, as in the portable loop. */

WITH_AVX2 INLINE __m256i high_products32(__m256i x, __m256i y) {
    __m256i even = _mm256_srli_epi64(_mm256_mul_epu32(x, y), 32);
    return _mm256_blend_epi32(even, _mm256_mul_epu32(_mm256_srli_epi64(x, 32), y), 0xAA);
}

#define PRIME_LANES(bits, narrow, wide, high_products) \
    WITH_AVX2 INLINE __m256i lanes##bits##_reduce(__m256i r, __m256i p) \
        { return _mm256_min_epu##bits(r, _mm256_sub_epi##bits(r, p)); } \
    WITH_AVX2 INLINE void lanes##bits##_combine(const word_field *f, narrow *out, const narrow *in, word c, ptrdiff_t n, int add) { \
        ptrdiff_t i = 0; \
        if (n >= 256 / bits) { \
            const __m256i p = _mm256_set1_epi##bits(f->order), factor = _mm256_set1_epi##bits(c); \
            const __m256i quotient = _mm256_set1_epi##bits(((wide)c << bits) / (narrow)f->order); \
            for (; i + 256 / bits <= n; i += 256 / bits) { \
                __m256i x = _mm256_loadu_si256((const __m256i *)(in + i)), *target = (__m256i *)(out + i); \
                __m256i excess = _mm256_mullo_epi##bits(high_products(x, quotient), p); \
                x = lanes##bits##_reduce(_mm256_sub_epi##bits(_mm256_mullo_epi##bits(x, factor), excess), p); \
                if (add) x = lanes##bits##_reduce(_mm256_add_epi##bits(x, _mm256_loadu_si256(target)), p); \
                _mm256_storeu_si256(target, x); \
            } \
        } \
        prime##bits##_combine(f, out + i, in + i, c, n - i, add); \
    }

PRIME_LANES(16, uint16_t, uint32_t, _mm256_mulhi_epu16)
PRIME_LANES(32, uint32_t, uint64_t, high_products32)

/* Logarithmic fields, eight lanes at a time, with a gather from Zech's table. */

WITH_AVX2 INLINE __m256i lanes_load(const uint32_t *from) { return _mm256_loadu_si256((const __m256i *)from); }

WITH_AVX2 INLINE __m256i lanes_either_zero(__m256i a, __m256i b) {
    return _mm256_cmpeq_epi32(_mm256_min_epu32(a, b), _mm256_setzero_si256());
}

WITH_AVX2 INLINE __m256i lanes_product(__m256i a, __m256i b, __m256i units) {
    __m256i sum = _mm256_add_epi32(a, b);
    return ~lanes_either_zero(a, b) & _mm256_sub_epi32(sum, _mm256_cmpgt_epi32(sum, units) & units);
}

WITH_AVX2 INLINE __m256i lanes_sum(__m256i a, __m256i b, __m256i units, const uint32_t *zech) {
    __m256i ratio = _mm256_add_epi32(_mm256_sub_epi32(b, a), units);
    __m256i sum = lanes_product(a, _mm256_i32gather_epi32((const int *)zech, ratio, 4), units);
    return _mm256_blendv_epi8(sum, a | b, lanes_either_zero(a, b));
}

WITH_AVX2 INLINE void lanes_combine(const word_field *f, uint32_t *out, const uint32_t *in, word c, ptrdiff_t n, int add) {
    const __m256i units = _mm256_set1_epi32(f->order - 1), factor = _mm256_set1_epi32(c);
    const uint32_t *zech = f->zech;
    ptrdiff_t i = 0;
    for (; i + 8 <= n; i += 8) {
        __m256i product = lanes_product(lanes_load(in + i), factor, units);
        _mm256_storeu_si256((__m256i *)(out + i), add ? lanes_sum(lanes_load(out + i), product, units, zech) : product);
    }
    log_combine(f, out + i, in + i, c, n - i, add);
}

WITH_AVX2 INLINE word lanes_dot(const word_field *f, const uint32_t *a, const uint32_t *b, ptrdiff_t n) {
    /* Independent sums hide the latency of the gather. */
    enum { SUMS = 4 };
    const __m256i units = _mm256_set1_epi32(f->order - 1);
    if (n < 16) return log_dot(f, a, b, n);
    __m256i sums[SUMS] = {0};
    ptrdiff_t i = 0;
    for (int k = 0; i + 8 <= n; i += 8, k = (k + 1) % SUMS)
        sums[k] = lanes_sum(sums[k], lanes_product(lanes_load(a + i), lanes_load(b + i), units), units, f->zech);
    for (int k = 1; k < SUMS; k++) sums[0] = lanes_sum(sums[0], sums[k], units, f->zech);
    uint32_t lanes[8], sum = log_dot(f, a + i, b + i, n - i);
    memcpy(lanes, sums, sizeof lanes);
    for (int k = 0; k < 8; k++) sum = log_sum(sum, lanes[k], f->order - 1, f->zech);
    return sum;
}

VECTOR_OPS(binary_ssse3, WITH_SSSE3, bytes16_combine, bytes16_mul, bytes16_dot)
VECTOR_OPS(binary_avx2, WITH_AVX2, bytes32_combine, bytes32_mul, bytes32_dot)
VECTOR_OPS(log_avx2, WITH_AVX2, lanes_combine, log_mul, lanes_dot)
/* The compiler vectorizes the other prime loops as they stand. */
VECTOR_OPS(prime16_avx2, WITH_AVX2, lanes16_combine, prime16_mul, prime16_dot)
VECTOR_OPS(prime32_avx2, WITH_AVX2, lanes32_combine, prime32_mul, prime32_dot)

static const vector_ops *machine_ops(int family, int instructions) {
    static const vector_ops *const avx2[] = {&binary_avx2, &prime16_avx2, &prime32_avx2, NULL, &log_avx2, NULL};
    if (instructions == AVX2) return __builtin_cpu_supports("avx2") ? avx2[family] : NULL;
    return family == BINARY && __builtin_cpu_supports("ssse3") ? &binary_ssse3 : NULL;
}
