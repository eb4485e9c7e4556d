/* Arithmetic on a byte for each node, on AVX-512 and AVX2. */
#pragma once

#include "vector.h"

#if VECTOR_BYTES == 64
#define REPEATED(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define DEFINE_BYTES(name, instruction)                                  \
  INLINE Bytes name(Bytes first, Bytes second) {                         \
    return (Bytes)_mm512_##instruction((__m512i)first, (__m512i)second); \
  }
#else
#define REPEATED(...) __VA_ARGS__, __VA_ARGS__
#define DEFINE_BYTES(name, instruction)                                  \
  INLINE Bytes name(Bytes first, Bytes second) {                         \
    return (Bytes)_mm256_##instruction((__m256i)first, (__m256i)second); \
  }
#endif

DEFINE_BYTES(average, avg_epu8) /* rounded up */
DEFINE_BYTES(add_saturated, adds_epu8)
DEFINE_BYTES(subtract_saturated, subs_epu8)
DEFINE_BYTES(smaller, min_epu8)
DEFINE_BYTES(larger, max_epu8)
/* These three work within each 16 bytes. An index from 128 on looks up zero. */
DEFINE_BYTES(look_up_bytes, shuffle_epi8)
DEFINE_BYTES(interleave_low, unpacklo_epi8)
DEFINE_BYTES(interleave_high, unpackhi_epi8)

INLINE Bytes every_byte(uint8_t value) { return (Bytes){0} + value; }

/* Takes `chosen` where `bits` and `mask` have a bit in common. The mask has one bit in a byte. */
INLINE Bytes choose_bytes(Bytes bits, Bytes mask, Bytes chosen, Bytes otherwise) {
#if VECTOR_BYTES == 64
  uint64_t common = _mm512_test_epi8_mask((__m512i)bits, (__m512i)mask);
  return (Bytes)_mm512_mask_mov_epi8((__m512i)otherwise, common, (__m512i)chosen);
#else
  return (Bytes)_mm256_blendv_epi8((__m256i)otherwise, (__m256i)chosen,
                                   (__m256i)((bits & mask) == mask));
#endif
}

/* Takes `chosen` where two bytes are equal. */
INLINE Bytes choose_if_equal(Bytes first, Bytes second, Bytes chosen, Bytes otherwise) {
#if VECTOR_BYTES == 64
  uint64_t equal = _mm512_cmpeq_epi8_mask((__m512i)first, (__m512i)second);
  return (Bytes)_mm512_mask_mov_epi8((__m512i)otherwise, equal, (__m512i)chosen);
#else
  return (Bytes)_mm256_blendv_epi8((__m256i)otherwise, (__m256i)chosen, (__m256i)(first == second));
#endif
}

/* 16 (log2 x - 3) in straight pieces, but x itself up to 32. */
INLINE Bytes logarithm(Bytes x) {
  Bytes from_32 = average(x, every_byte(32));
  Bytes from_64 = average(from_32, every_byte(48));
  Bytes from_128 = average(from_64, every_byte(64));
  return smaller(smaller(x, from_32), smaller(from_64, from_128));
}

/* Joins 16 bytes from each of sources[0], sources[16] and so on. */
INLINE Bytes load_pieces(const uint8_t *const *sources, size_t offset) {
#define PIECE(number) _mm_load_si128((const __m128i *)(sources[16 * number] + offset))
#if VECTOR_BYTES == 64
  __m512i joined = _mm512_inserti32x4(_mm512_castsi128_si512(PIECE(0)), PIECE(1), 1);
  return (Bytes)_mm512_inserti32x4(_mm512_inserti32x4(joined, PIECE(2), 2), PIECE(3), 3);
#else
  return (Bytes)_mm256_set_m128i(PIECE(1), PIECE(0));
#endif
#undef PIECE
}

/* Transposes a 16 by 16 matrix in each 16 bytes of the rows. */
INLINE void transpose_bytes(Bytes *target, const Bytes *source) {
  Bytes rows[5][16];
  UNROLLED
  for (int row = 0; row < 16; row++) rows[0][row] = source[row];
  UNROLLED
  for (int stage = 0; stage < 4; stage++) {
    UNROLLED
    for (int row = 0; row < 8; row++) {
      rows[stage + 1][2 * row] = interleave_low(rows[stage][row], rows[stage][row + 8]);
      rows[stage + 1][2 * row + 1] = interleave_high(rows[stage][row], rows[stage][row + 8]);
    }
  } UNROLLED
  for (int row = 0; row < 16; row++) target[row] = rows[4][row];
}
