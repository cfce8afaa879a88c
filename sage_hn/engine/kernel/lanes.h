/* The loops of vectors.h on registers of BYTES bytes; vectors_x86.h includes this once for each width.
 *
 * AVX-512 takes the end of a vector under a mask. The narrower sets leave it to the portable loop.
 */

typedef long long V __attribute__((vector_size(BYTES), may_alias));
typedef uint8_t LANES_OF(8) __attribute__((vector_size(BYTES)));
typedef uint16_t LANES_OF(16) __attribute__((vector_size(BYTES)));
typedef uint32_t LANES_OF(32) __attribute__((vector_size(BYTES)));
typedef uint64_t LANES_OF(64) __attribute__((vector_size(BYTES)));

#define SPLAT(bits, x) ((V)((LANES_OF(bits)){0} + (uint##bits##_t)(x)))
/* a op b, lane by lane. A comparison gives a mask. */
#define IN(bits, a, op, b) ((V)((LANES_OF(bits))(a) op (LANES_OF(bits))(b)))
#define DOWN(bits, a, count) ((V)((LANES_OF(bits))(a) >> (count)))
#define LOAD(from) OWN(load)(from, part)
#define STORE(to, value) OWN(store)(to, value, part)

/* Runs a step, on the `part` bytes from entry i, for i up to n or until only the end is left. */
#define OVER_LANES(bits, n, ...) \
    for (const ptrdiff_t part = BYTES; i + BYTES * 8 / bits <= (n); i += BYTES * 8 / bits) { __VA_ARGS__; } \
    if (BYTES == 64 && i < (n)) { \
        const ptrdiff_t part = ((n) - i) * (bits / 8); \
        __VA_ARGS__; \
        i = (n); \
    }

/* Below this length the portable loop is quicker. */
#define FEW (BYTES == 64 ? 3 : BYTES / 4)

TARGET INLINE V OWN(load)(const void *from, ptrdiff_t part) {
#if BYTES == 64
    if (part < BYTES) return _mm512_maskz_loadu_epi8(_bzhi_u64(-1, part), from);
#endif
    V value;
    memcpy(&value, from, BYTES);
    return value;
}

TARGET INLINE void OWN(store)(void *to, V value, ptrdiff_t part) {
#if BYTES == 64
    if (part < BYTES) return _mm512_mask_storeu_epi8(to, _bzhi_u64(-1, part), value);
#endif
    memcpy(to, &value, BYTES);
}

/* 16 bytes, in each quarter or half of a register. */
TARGET INLINE V OWN(repeat)(__m128i x) {
#if BYTES == 64
    return _mm512_broadcast_i32x4(x);
#elif BYTES == 32
    return _mm256_broadcastsi128_si256(x);
#else
    return x;
#endif
}

#define REPEAT(from) OWN(repeat)(_mm_loadu_si128((const __m128i *)(from)))
#define SHUFFLE(x, ...) OP(shuffle_epi8)(x, OWN(repeat)(_mm_setr_epi8(__VA_ARGS__)))

/* The loops for out = c*in and out += c*in, given the multiple of a register x and the sum of two. */
#define COMBINE_LANES(family, bits, setup, multiple, sum) \
    TARGET INLINE void OWN(family##_combine)( \
            const word_field *f, uint##bits##_t *out, const uint##bits##_t *in, word c, ptrdiff_t n, int add) { \
        ptrdiff_t i = 0; \
        if (n >= FEW) { \
            setup; \
            /* A store across two lines of the cache costs twice. */ \
            const ptrdiff_t head = BYTES == 64 && n * (bits / 8) >= 1024 ? (-(uintptr_t)out & 63) / (bits / 8) : 0; \
            OVER_LANES(bits, head, V x = LOAD(in + i), y = multiple; if (add) x = LOAD(out + i), y = sum; STORE(out + i, y)) \
            OVER_LANES(bits, n, V x = LOAD(in + i), y = multiple; if (add) x = LOAD(out + i), y = sum; STORE(out + i, y)) \
        } \
        if (i < n) family##_combine(f, out + i, in + i, c, n - i, add); \
    }

/* Binary fields. Multiplying by a scalar is a linear map of each byte: one instruction, or two shuffles of nibbles.
 * The maps of a scalar of 16 bits are the sums of those of its two bytes. */

#if BYTES == 64
#define AFFINE(x, matrices) _mm512_gf2p8affine_epi64_epi8(x, matrices, 0)

/* The maps low to low, high to high, high to low and low to high. */
TARGET INLINE V OWN(binary16_map)(const word_field *f, word c, int k) {
    return REPEAT(f->matrices + 4 * (c & 255) + 2 * k) ^ REPEAT(f->matrices + 4 * (256 + (c >> 8)) + 2 * k);
}

TARGET INLINE V OWN(binary16_multiple)(V x, V straight, V crossed) {
    V halves = AFFINE(SHUFFLE(x, 0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15), straight)
        ^ AFFINE(SHUFFLE(x, 1, 3, 5, 7, 9, 11, 13, 15, 0, 2, 4, 6, 8, 10, 12, 14), crossed);
    return SHUFFLE(halves, 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15);
}

COMBINE_LANES(binary8, 8, const V matrix = SPLAT(64, f->matrices[4 * c]), AFFINE(x, matrix), x ^ y)
COMBINE_LANES(binary16, 16, const V straight = OWN(binary16_map)(f, c, 0); const V crossed = OWN(binary16_map)(f, c, 1),
              OWN(binary16_multiple)(x, straight, crossed), x ^ y)
#else
TARGET INLINE V OWN(byte_map)(V x, V low, V high) {
    return OP(shuffle_epi8)(low, x & SPLAT(8, 15)) ^ OP(shuffle_epi8)(high, DOWN(16, x, 4) & SPLAT(8, 15));
}

COMBINE_LANES(binary8, 8, const V low = REPEAT(f->nibbles + 128 * c); const V high = REPEAT(f->nibbles + 128 * c + 16),
              OWN(byte_map)(x, low, high), x ^ y)

TARGET INLINE void OWN(binary16_combine)(const word_field *f, uint16_t *out, const uint16_t *in, word c, ptrdiff_t n, int add) {
    const ptrdiff_t part = BYTES, half = BYTES / 2;
    ptrdiff_t i = 0;
    V maps[8];
    for (int k = 0; k < 8 && n >= BYTES; k++)
        maps[k] = REPEAT(f->nibbles + 128 * (c & 255) + 16 * k) ^ REPEAT(f->nibbles + 128 * (256 + (c >> 8)) + 16 * k);
    for (; i + BYTES <= n; i += BYTES) {
        const V x = LOAD(in + i), y = LOAD(in + i + half);
        const V low = OP(packus_epi16)(x & SPLAT(16, 255), y & SPLAT(16, 255)), high = OP(packus_epi16)(DOWN(16, x, 8), DOWN(16, y, 8));
        const V new_low = OWN(byte_map)(low, maps[0], maps[1]) ^ OWN(byte_map)(high, maps[4], maps[5]);
        const V new_high = OWN(byte_map)(high, maps[2], maps[3]) ^ OWN(byte_map)(low, maps[6], maps[7]);
        STORE(out + i, OP(unpacklo_epi8)(new_low, new_high) ^ (LOAD(out + i) & -add));
        STORE(out + i + half, OP(unpackhi_epi8)(new_low, new_high) ^ (LOAD(out + i + half) & -add));
    }
    binary16_combine(f, out + i, in + i, c, n - i, add);
}
#endif

/* In the low word of each 16 bytes, the low halves of the carry-less products of its two words, summed. */
TARGET INLINE V OWN(carryless_sums)(V x, V y) {
#if BYTES == 64
    return _mm512_clmulepi64_epi128(x, y, 0) ^ _mm512_clmulepi64_epi128(x, y, 0x11);
#elif BYTES == 32
    const __m128i high = carryless_sums_ssse3(_mm256_extracti128_si256(x, 1), _mm256_extracti128_si256(y, 1));
    return _mm256_set_m128i(high, carryless_sums_ssse3(_mm256_castsi256_si128(x), _mm256_castsi256_si128(y)));
#else
    return _mm_clmulepi64_si128(x, y, 0) ^ _mm_clmulepi64_si128(x, y, 0x11);
#endif
}

#define SIGNS16(x) OP(srai_epi16)(x, 15)
#undef SIGNS8
#if BYTES == 64
#define SIGNS8(x) AFFINE(x, SPLAT(8, 128))
#else
#define SIGNS8(x) OP(cmpgt_epi8)((V){0}, x)
#endif

/* Products of two vectors go through the bits of one factor, the highest first. For a dot product, entries
 * are spaced to twice their width and one factor is reversed, so that a word's product ends with their sum. */
#define BINARY_LANES(bits, twice, ...) \
    TARGET INLINE V OWN(binary##bits##_products)(V x, V y, V modulus, int degree) { \
        /* At the top of a lane, the next bit is the sign. */ \
        const __m128i gap = _mm_cvtsi32_si128(bits - degree); \
        V product = {0}; \
        x = OP(sll_epi16)(x, gap), y = OP(sll_epi16)(y, gap); \
        for (int k = 0; k < degree; k++, y = IN(bits, y, +, y)) \
            product = IN(bits, product, +, product) ^ (SIGNS##bits(y) & x) ^ (SIGNS##bits(product) & modulus); \
        return OP(srl_epi16)(product, gap); \
    } \
    TARGET INLINE void OWN(binary##bits##_mul)( \
            const word_field *f, uint##bits##_t *out, const uint##bits##_t *a, const uint##bits##_t *b, ptrdiff_t n) { \
        const int degree = f->degree; \
        const V modulus = SPLAT(bits, f->modulus << (bits - degree)); \
        ptrdiff_t i = 0; \
        if (n >= 2 * degree) { OVER_LANES(bits, n, STORE(out + i, OWN(binary##bits##_products)(LOAD(a + i), LOAD(b + i), modulus, degree))) } \
        binary##bits##_mul(f, out + i, a + i, b + i, n - i); \
    } \
    TARGET INLINE word OWN(binary##bits##_dot)(const word_field *f, const uint##bits##_t *a, const uint##bits##_t *b, ptrdiff_t n) { \
        if (n < 12) return binary##bits##_dot(f, a, b, n); \
        const V even = SPLAT(twice, (1 << bits) - 1); \
        V sums = {0}; \
        ptrdiff_t i = 0; \
        OVER_LANES(bits, n, V x = LOAD(a + i), y = SHUFFLE(LOAD(b + i), __VA_ARGS__); \
            sums ^= OWN(carryless_sums)(x & even, y & even) ^ OWN(carryless_sums)(DOWN(twice, x, bits), DOWN(twice, y, bits))) \
        word sum = 0; \
        for (int k = 0; k < BYTES / 8; k += 2) sum ^= (word)sums[k] >> (64 - twice); \
        sum = binary##bits##_multiply_add(f, sum & (f->order - 1), sum >> f->degree, f->modulus ^ f->order); \
        return sum ^ binary##bits##_dot(f, a + i, b + i, n - i); \
    }

BINARY_LANES(8, 16, 6, 7, 4, 5, 2, 3, 0, 1, 14, 15, 12, 13, 10, 11, 8, 9)
BINARY_LANES(16, 32, 4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11)

#define LANE_OPS(family, bits, dot, sum_rows) \
    VECTOR_OPS(OWN(family), TARGET, uint##bits##_t, OWN(family##_combine), OWN(family##_mul), dot, sum_rows)
LANE_OPS(binary8, 8, OWN(binary8_dot), ROW_BY_ROW)
LANE_OPS(binary16, 16, OWN(binary16_dot), ROW_BY_ROW)

#if BYTES > 16

/* Prime fields, as in the portable loops. */

#define EVEN_PRODUCTS OP(mul_epu32)
#define LOW_HALVES(x) ((x) & SPLAT(64, UINT32_MAX))

/* The lanes of 32 bits that are the low, or the high, halves of the words of two registers in turn. */
TARGET INLINE V OWN(interleave)(V even, V odd, int high) {
#if BYTES == 64
    return high ? _mm512_mask_shuffle_epi32(odd, 0x5555, even, 0xF5) : _mm512_mask_shuffle_epi32(even, 0xAAAA, odd, 0xA0);
#else
    return high ? _mm256_blend_epi32(DOWN(64, even, 32), odd, 0xAA) : _mm256_blend_epi32(even, _mm256_slli_epi64(odd, 32), 0xAA);
#endif
}

TARGET INLINE V OWN(high_products16)(V x, V y) { return OP(mulhi_epu16)(x, y); }

TARGET INLINE V OWN(high_products32)(V x, V y) {
    return OWN(interleave)(EVEN_PRODUCTS(x, y), EVEN_PRODUCTS(DOWN(64, x, 32), DOWN(64, y, 32)), 1);
}

#define PRIME_LANES(bits) \
    TARGET INLINE V OWN(reduce##bits)(V r, V p) { return OP(min_epu##bits)(r, IN(bits, r, -, p)); } \
    TARGET INLINE V OWN(sum##bits)(V x, V y, V p) { return OWN(reduce##bits)(IN(bits, x, +, y), p); } \
    TARGET INLINE V OWN(lazy_times##bits)(V x, V c, V quotient, V p) \
        { return IN(bits, IN(bits, x, *, c), -, IN(bits, OWN(high_products##bits)(x, quotient), *, p)); } \
    /* The residue of x * 2^(k * bits). */ \
    TARGET INLINE V OWN(shifted##bits)(const word_field *f, V x, int k, V p) \
        { return OWN(reduce##bits)(OWN(lazy_times##bits)(x, SPLAT(bits, k ? f->radix[k] : 1), SPLAT(bits, f->quotient[k]), p), p); } \
    COMBINE_LANES(prime##bits, bits, \
        const V p = SPLAT(bits, f->order); const V factor = SPLAT(bits, c); const V quotient = SPLAT(bits, shoup_quotient##bits(c, f->order)), \
        OWN(reduce##bits)(OWN(lazy_times##bits)(x, factor, quotient, p), p), OWN(sum##bits)(x, y, p)) \
    TARGET INLINE void OWN(prime##bits##_mul)( \
            const word_field *restrict f, uint##bits##_t *out, const uint##bits##_t *a, const uint##bits##_t *b, ptrdiff_t n) { \
        const V p = SPLAT(bits, f->order); \
        ptrdiff_t i = 0; \
        OVER_LANES(bits, n, V x = LOAD(a + i), y = LOAD(b + i), high = OWN(shifted##bits)(f, OWN(high_products##bits)(x, y), 1, p); \
            STORE(out + i, OWN(sum##bits)(high, OWN(shifted##bits)(f, IN(bits, x, *, y), 0, p), p))) \
        if (i < n) prime##bits##_mul(f, out + i, a + i, b + i, n - i); \
    }

PRIME_LANES(16)
PRIME_LANES(32)

TARGET INLINE word OWN(total)(V x) {
    word sum = 0;
    for (int k = 0; k < BYTES / 8; k++) sum += x[k];
    return sum;
}

TARGET INLINE word OWN(prime16_dot)(const word_field *f, const uint16_t *a, const uint16_t *b, ptrdiff_t n) {
    V sums = {0};
    ptrdiff_t i = 0;
    OVER_LANES(16, n, V pairs = OP(madd_epi16)(LOAD(a + i), LOAD(b + i)); sums += LOW_HALVES(pairs) + DOWN(64, pairs, 32))
    return modulo_p(f, OWN(total)(sums) + (i < n ? prime16_dot(f, a + i, b + i, n - i) : 0));
}

TARGET INLINE word OWN(prime32_dot)(const word_field *f, const uint32_t *a, const uint32_t *b, ptrdiff_t n) {
    V low = {0}, high = {0};
    ptrdiff_t i = 0;
    OVER_LANES(32, n, V x = LOAD(a + i), y = LOAD(b + i), pairs = EVEN_PRODUCTS(x, y) + EVEN_PRODUCTS(DOWN(64, x, 32), DOWN(64, y, 32));
        low += LOW_HALVES(pairs), high += DOWN(64, pairs, 32))
    return modulo_p(f, (modulo_p(f, OWN(total)(high)) << 32) + OWN(total)(low) + (i < n ? prime32_dot(f, a + i, b + i, n - i) : 0));
}

/* A sum of rows on a strip of registers, reduced once. Products add up in 64 bits as long as they fit, and
 * then pass their high halves on. Sums of even lanes are at 2j, and those of odd lanes at 2j + 1. */
TARGET INLINE void OWN(prime32_strip)(const word_field *f, uint32_t *out, const char *rows, ptrdiff_t stride,
                                      const uint32_t *c, ptrdiff_t count, const int registers, ptrdiff_t part) {
    const V p = SPLAT(32, f->order);
    const int spare = __builtin_clzll(f->order) - 32;
    const ptrdiff_t fitting = ((ptrdiff_t)1 << 2 * spare) - 1;
    V low[8], high[8];
    for (int j = 0; j < 2 * registers; j++) low[j] = high[j] = (V){0};
    for (ptrdiff_t k = 0; k < count;) {
        for (const ptrdiff_t stop = least(k + fitting, count); k < stop; k++) {
            if (!c[k]) continue;
            const V factor = SPLAT(32, c[k]);
            for (int j = 0; j < registers; j++) {
                const V x = LOAD(rows + k * stride + j * BYTES);
                low[2 * j] = IN(64, low[2 * j], +, EVEN_PRODUCTS(x, factor));
                low[2 * j + 1] = IN(64, low[2 * j + 1], +, EVEN_PRODUCTS(DOWN(64, x, 32), factor));
            }
        }
        for (int j = 0; j < 2 * registers; j++) high[j] += DOWN(64, low[j], 32), low[j] = LOW_HALVES(low[j]);
    }
    for (int j = 0; j < registers; j++, out += BYTES / 4) {
        V sum = OWN(sum32)(LOAD(out), OWN(shifted32)(f, OWN(interleave)(low[2 * j], low[2 * j + 1], 0), 0, p), p);
        for (int k = 0; k < (count > fitting ? 2 : 1); k++)
            sum = OWN(sum32)(sum, OWN(shifted32)(f, OWN(interleave)(high[2 * j], high[2 * j + 1], k), k + 1, p), p);
        STORE(out, sum);
    }
}

TARGET INLINE int OWN(prime32_sum_rows)(const word_field *f, uint32_t *out, const char *rows, ptrdiff_t stride,
                                        const uint32_t *c, ptrdiff_t count, ptrdiff_t n) {
    enum { REGISTERS = BYTES / 16, STRIP = REGISTERS * BYTES / 4 };
    ptrdiff_t i = 0, terms = 0;
    for (ptrdiff_t k = 0; k < count; k++) terms += c[k] != 0;
    if (terms < 4 || 4 * terms < count) return 0;
    for (; i + STRIP <= n; i += STRIP) OWN(prime32_strip)(f, out + i, rows + 4 * i, stride, c, count, REGISTERS, BYTES);
    OVER_LANES(32, n, OWN(prime32_strip)(f, out + i, rows + 4 * i, stride, c, count, 1, part))
    for (ptrdiff_t k = 0; k < count && i < n; k++) prime32_combine(f, out + i, (const uint32_t *)(rows + k * stride) + i, c[k], n - i, 1);
    return 1;
}

LANE_OPS(prime16, 16, OWN(prime16_dot), ROW_BY_ROW)
LANE_OPS(prime32, 32, OWN(prime32_dot), OWN(prime32_sum_rows))

#if BYTES == 64
TARGET INLINE V OWN(high_products64)(V x, V y) {
    const V x_high = DOWN(64, x, 32), y_high = DOWN(64, y, 32);
    const V first = IN(64, EVEN_PRODUCTS(x_high, y), +, DOWN(64, EVEN_PRODUCTS(x, y), 32));
    const V second = IN(64, EVEN_PRODUCTS(x, y_high), +, LOW_HALVES(first));
    return IN(64, EVEN_PRODUCTS(x_high, y_high), +, DOWN(64, first, 32) + DOWN(64, second, 32));
}

PRIME_LANES(64)
LANE_OPS(prime64, 64, prime64_dot, ROW_BY_ROW)
#endif

/* Logarithmic fields. A short table of Zech's is read by permutations of registers, since a gather is slow. */

#if BYTES == 64
#define WHERE(bits, a, test, b, yes, no) _mm512_mask_blend_epi##bits(_mm512_cmp##test##_epu##bits##_mask(a, b), no, yes)
#define GATHER(table, indices, scale) _mm512_i32gather_epi32(indices, table, scale)
#else
#define TEST_le <=
#define TEST_eq ==
#define WHERE(bits, a, test, b, yes, no) _mm256_blendv_epi8(no, yes, IN(bits, a, TEST_##test, b))
#define GATHER(table, indices, scale) _mm256_i32gather_epi32((const int *)(table), indices, scale)
#endif

TARGET INLINE V OWN(zech32)(const uint32_t *zech, V indices, ptrdiff_t blocks) { return GATHER(zech, indices, 4); }

TARGET INLINE V OWN(zech16)(const uint16_t *zech, V indices, ptrdiff_t blocks) {
#if BYTES == 64
    if (blocks) {
        const V *table = (const V *)zech;
        const __mmask32 odd = _mm512_test_epi16_mask(indices, SPLAT(16, 64));
        V found = {0}, start = {0};
        for (ptrdiff_t k = 0; k < blocks; k++, table += 4, start = IN(16, start, +, SPLAT(16, 128))) {
            const V first = _mm512_permutex2var_epi16(table[0], indices, table[1]);
            const V second = _mm512_permutex2var_epi16(table[2], indices, table[3]);
            found = WHERE(16, start, le, indices, _mm512_mask_blend_epi16(odd, first, second), found);
        }
        return found;
    }
#endif
    const V low = SPLAT(32, 65535);
    return (GATHER(zech, indices & low, 2) & low) | OP(slli_epi32)(GATHER(zech, DOWN(32, indices, 16), 2), 16);
}

#define LOG_LANES(bits) \
    /* The product, or zero where the witness is. */ \
    TARGET INLINE V OWN(log##bits##_products)(V a, V b, V witness, V units) { \
        const V room = IN(bits, units, -, b), excess = IN(bits, a, -, room); \
        return WHERE(bits, witness, eq, (V){0}, (V){0}, WHERE(bits, a, le, room, IN(bits, excess, +, units), excess)); \
    } \
    TARGET INLINE V OWN(log##bits##_sums)(V a, V b, V units, const void *zech, ptrdiff_t blocks) { \
        const V low = OP(min_epu##bits)(a, b), high = OP(max_epu##bits)(a, b); \
        const V d = IN(bits, high, -, low), other = IN(bits, units, -, d); \
        const V z = OWN(zech##bits)(zech, OP(min_epu##bits)(d, other), blocks); \
        return WHERE(bits, low, eq, (V){0}, high, OWN(log##bits##_products)(WHERE(bits, d, le, other, low, high), z, z, units)); \
    } \
    TARGET INLINE void OWN(log##bits##_mul)( \
            const word_field *f, uint##bits##_t *out, const uint##bits##_t *a, const uint##bits##_t *b, ptrdiff_t n) { \
        const V units = SPLAT(bits, f->order - 1); \
        ptrdiff_t i = 0; \
        OVER_LANES(bits, n, V x = LOAD(a + i), y = LOAD(b + i); \
            STORE(out + i, OWN(log##bits##_products)(x, y, OP(min_epu##bits)(x, y), units))) \
        if (i < n) log##bits##_mul(f, out + i, a + i, b + i, n - i); \
    } \
    TARGET INLINE void OWN(log##bits##_combine)( \
            const word_field *f, uint##bits##_t *out, const uint##bits##_t *in, word c, ptrdiff_t n, int add) { \
        const V units = SPLAT(bits, f->order - 1), factor = SPLAT(bits, c), nonzero = SPLAT(bits, -(add || c)); \
        const void *zech = f->zech; \
        /* The table's blocks of 128 entries, if they are few. */ \
        const ptrdiff_t blocks = BYTES == 64 && f->order < 4096 ? f->order / 256 + 1 : 0; \
        ptrdiff_t i = 0; \
        if (n >= (add && !blocks ? 8 : FEW)) { \
            OVER_LANES(bits, n, V x = LOAD(in + i), y = OWN(log##bits##_products)(x, factor, x & nonzero, units); \
                if (add) y = OWN(log##bits##_sums)(LOAD(out + i), y, units, zech, blocks); \
                STORE(out + i, y)) \
        } \
        if (i < n) log##bits##_combine(f, out + i, in + i, c, n - i, add); \
    } \
    LOG_DOT(OWN(log##bits##_short_dot), TARGET, uint##bits##_t, OWN(log##bits##_mul)) \
    /* A long vector is first folded into a short one. */ \
    TARGET INLINE word OWN(log##bits##_dot)(const word_field *f, const uint##bits##_t *a, const uint##bits##_t *b, ptrdiff_t n) { \
        enum { FOLDED = 128 }; \
        uint##bits##_t sums[FOLDED], terms[FOLDED]; \
        if (n > 2 * FOLDED) { \
            OWN(log##bits##_mul)(f, sums, a, b, FOLDED); \
            for (ptrdiff_t i = FOLDED; i < n; i += FOLDED) { \
                OWN(log##bits##_mul)(f, terms, a + i, b + i, least(FOLDED, n - i)); \
                OWN(log##bits##_combine)(f, sums, terms, f->order - 1, least(FOLDED, n - i), 1); \
            } \
            for (int i = 0; i < FOLDED; i++) terms[i] = f->order - 1; \
            a = sums, b = terms, n = FOLDED; \
        } \
        return OWN(log##bits##_short_dot)(f, a, b, n); \
    } \
    LANE_OPS(log##bits, bits, OWN(log##bits##_dot), ROW_BY_ROW)

LOG_LANES(16)
LOG_LANES(32)

#undef WHERE
#undef GATHER
#endif

#undef SET
#undef PREFIX
#undef BYTES
