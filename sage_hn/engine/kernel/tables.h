/* The tables that the binary and logarithmic families of vectors.h read. */

#include "vectors.h"

static word code_product(const word_field *f, word a, word b) {
    return f->characteristic == 2 ? bitwise_multiply_add(f, 0, a, b) : polynomial_multiply_add(f, 0, a, b);
}

static word code_power(const word_field *f, word a, word exponent) {
    word power = 1;
    for (; exponent; exponent >>= 1, a = code_product(f, a, a))
        if (exponent & 1) power = code_product(f, power, a);
    return power;
}

static int is_primitive(const word_field *f, word a) {
    word rest = f->order - 1;
    for (word prime = 2; rest > 1; prime = prime * prime < rest ? prime + 1 : rest) {
        if (rest % prime == 0 && code_power(f, a, (f->order - 1) / prime) == 1) return 0;
        while (rest % prime == 0) rest /= prime;
    }
    return 1;
}

/* The multiple of each code by the primitive element of least code. */
static void primitive_multiples(const word_field *f, uint32_t *multiples) {
    const word p = f->characteristic, q = f->order;
    word root = q == 2 ? 1 : p;
    while (!is_primitive(f, root)) root++;
    /* Where one digit of a code goes up by one and those below it return to zero, each has gained 1 modulo p. */
    uint32_t steps[24][16] = {{0}}, counter[24] = {0}, multiple[16] = {0}, weights[16] = {0};
    word place = 1, ones = 0;
    for (int k = 0; k < f->degree && p > 2; k++, place *= p) {
        word code = code_product(f, root, ones += place);
        for (int i = 0; i < f->degree; i++) steps[k][i] = take_digit(f, &code);
        weights[k] = place;
    }
    for (word code = 1; code < q; code++) {
        if (p == 2) {
            multiples[code] = code_product(f, root, code);
            continue;
        }
        int k = 0;
        while (++counter[k] == p) counter[k++] = 0;
        uint32_t sum = 0;
        for (int i = 0; i < 16; i++) multiple[i] = reduce32(multiple[i] + steps[k][i], p), sum += multiple[i] * weights[i];
        multiples[code] = sum;
    }
}

static void fill_zech(const word_field *f, const uint32_t *powers, uint32_t *zech, word *spread) {
    const word p = f->characteristic;
    const int gap = 64 / f->degree;
    for (word d = 0; d <= f->order / 2; d++)
        zech[d] = f->logarithms[powers[d] + 1 - (modulo_p(f, powers[d]) == p - 1 ? p : 0)];
    zech[f->order / 2 + 1] = f->order - 1;
    word digits = 0;
    for (word code = 1; code < f->order; code++) {
        digits++;
        for (int shift = 0; (digits >> shift & (((word)1 << gap) - 1)) == p; shift += gap)
            digits += (((word)1 << gap) - p) << shift;
        spread[f->logarithms[code]] = digits;
    }
}

/* For each value of a scalar's low byte, and then of its high one, four maps of a byte: low to low, high to high,
 * high to low and low to high. Each is two tables of nibbles, and a matrix whose row 7 - i gives bit i. */
static void fill_byte_maps(const word_field *f, int scalars, uint8_t *nibbles, word *matrices) {
    for (int index = 1; index < scalars; index++) {
        const int byte = index & 255, lowest = byte & -byte;
        const word c = index < 256 ? byte : byte << 8;
        if (c >= f->order) continue;
        if (byte != lowest) {
            const int one = index - byte + lowest, rest = index - lowest;
            for (int k = 0; k < 128; k++) nibbles[128 * index + k] = nibbles[128 * one + k] ^ nibbles[128 * rest + k];
            for (int k = 0; k < 4; k++) matrices[4 * index + k] = matrices[4 * one + k] ^ matrices[4 * rest + k];
            continue;
        }
        for (int map = 0; map < 4; map++)
            for (int j = 0; j < 8; j++) {
                const word source = (word)1 << (j + (map == 1 || map == 2 ? 8 : 0));
                const uint8_t image = source < f->order ? code_product(f, c, source) >> (map & 1 ? 8 : 0) : 0;
                for (int i = 0; i < 8; i++) matrices[4 * index + map] |= (word)(image >> i & 1) << (8 * (7 - i) + j);
                for (int k = 0; k < 16; k++) nibbles[128 * index + 32 * map + 16 * (j / 4) + k] ^= k >> j % 4 & 1 ? image : 0;
            }
    }
}
