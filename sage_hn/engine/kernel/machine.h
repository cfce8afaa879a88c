/* What the kernel's C code asks of the compiler and of the processor. */
#ifndef SAGE_HN_MACHINE_H
#define SAGE_HN_MACHINE_H

#include <stddef.h>
#include <stdint.h>

typedef uint64_t word;
/* A carry-less product of two words, the low half first. */
typedef word word_pair __attribute__((vector_size(16)));

#define INLINE static inline __attribute__((always_inline))
#define JOIN(a, b) JOIN_EXPANDED(a, b)
#define JOIN_EXPANDED(a, b) a##_##b
/* Keeps the compiler from vectorizing a loop that would lose by it. */
#define SCALAR(x) __asm__("" : "+r"(x))

INLINE ptrdiff_t least(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }

/* Each x86 set includes carry-less multiplication, and AVX512 includes the affine maps of bytes. */
enum { PORTABLE, SSSE3, AVX2, AVX512, INSTRUCTION_SETS };

#if defined(__x86_64__)
#include <immintrin.h>

#define WITH_ssse3 __attribute__((target("ssse3,pclmul")))
#define WITH_avx2 __attribute__((target("avx2,pclmul")))
#define WITH_avx512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi2,gfni,pclmul,vpclmulqdq")))
#define HAS __builtin_cpu_supports

static int processor_has(int instructions) {
    if (instructions == AVX512) return HAS("avx512bw") && HAS("avx512dq") && HAS("avx512vl") && HAS("gfni") && HAS("vpclmulqdq");
    return instructions == PORTABLE || (HAS("pclmul") && (instructions == AVX2 ? HAS("avx2") : HAS("ssse3")));
}

WITH_ssse3 INLINE word_pair carryless_product(word a, word b) {
    return (word_pair)_mm_clmulepi64_si128(_mm_cvtsi64_si128(a), _mm_cvtsi64_si128(b), 0);
}
#else
static int processor_has(int instructions) { return instructions == PORTABLE; }
#endif

#endif
