/* Vectors of lanes, on AVX-512, AVX2 or the compiler's portable vectors. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Kernels take their loop counts as constant arguments, so that arrays become registers.
 * Under a sanitizer the many copies would only slow the build down. */
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(undefined_behavior_sanitizer)
#define SANITIZED
#endif
#endif
#if defined(SANITIZED) || defined(__SANITIZE_ADDRESS__)
#define INLINE static inline
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif
#endif
#define OUTLINE static __attribute__((noinline))

#if defined(__AVX512F__) && defined(__AVX512BW__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

enum { WORDS = VECTOR_BYTES / 4, SHORTS = VECTOR_BYTES / 2, LANES = VECTOR_BYTES * 8 };

typedef uint32_t Vector __attribute__((vector_size(VECTOR_BYTES), may_alias));
typedef uint32_t UnalignedVector __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(4)));
typedef uint16_t Shorts __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t Bytes __attribute__((vector_size(VECTOR_BYTES)));

#define NONE ((Vector){0})
#define ALL (~NONE)

/* Each path defines:
 *   zero_words     a bit for each word that is zero
 *   byte_mask      a bit for each byte that a comparison set
 *   look_up        table[index] in each word, by the low INDEX_BITS bits of the index
 *   compress       the words that a mask names, moved to the front (x86 only)
 */
#if VECTOR_BYTES == 64

enum { INDEX_BITS = 4 };

INLINE unsigned zero_words(Vector vector) {
  return _mm512_testn_epi32_mask((__m512i)vector, (__m512i)vector);
}

INLINE uint64_t byte_mask(Bytes bytes) { return _mm512_movepi8_mask((__m512i)bytes); }

INLINE Vector compress(Vector vector, unsigned mask) {
  return (Vector)_mm512_mask_compress_epi32((__m512i)vector, mask, (__m512i)vector);
}

INLINE Vector look_up(const Vector *table, Vector index) {
  return (Vector)_mm512_permutexvar_epi32((__m512i)index, (__m512i)*table);
}

#elif VECTOR_BYTES == 32

enum { INDEX_BITS = 3 };

static Vector compress_orders[1 << WORDS]; /* filled by init_vectors */

INLINE unsigned zero_words(Vector vector) { return _mm256_movemask_ps((__m256)(vector == 0)); }

INLINE uint64_t byte_mask(Bytes bytes) { return (uint32_t)_mm256_movemask_epi8((__m256i)bytes); }

INLINE Vector look_up(const Vector *table, Vector index) {
  return (Vector)_mm256_permutevar8x32_epi32((__m256i)*table, (__m256i)index);
}

INLINE Vector compress(Vector vector, unsigned mask) {
  return look_up(&vector, compress_orders[mask]);
}

#else

enum { INDEX_BITS = 5 };

INLINE unsigned zero_words(Vector vector) {
  Vector bits = (Vector)(vector == 0) & (Vector){1, 2, 4, 8};
  return bits[0] | bits[1] | bits[2] | bits[3];
}

INLINE uint64_t byte_mask(Bytes bytes) {
  /* Each byte keeps a bit of its own, so a product can add up eight of them. */
  uint64_t halves[2];
  bytes &= (Bytes){1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  memcpy(halves, &bytes, sizeof halves);
  return halves[0] * 0x0101010101010101 >> 56 | halves[1] * 0x0101010101010101 >> 56 << 8;
}

INLINE Vector look_up(const Vector *table, Vector index) {
  const uint32_t *words = (const uint32_t *)table;
  index &= (1 << INDEX_BITS) - 1;
  return (Vector){words[index[0]], words[index[1]], words[index[2]], words[index[3]]};
}

#endif

static void init_vectors(void) {
#if VECTOR_BYTES == 32
  for (int mask = 0; mask < 1 << WORDS; mask++)
    for (int word = 0, count = 0; word < WORDS; word++)
      if (mask >> word & 1) compress_orders[mask][count++] = word;
#endif
}

/* Any function of three vectors is one AVX-512 instruction, which compilers often miss. The
 * operands are named a, b and c, and the same expression yields the instruction's truth table.
 * The result overwrites a, and on Zen 4 a copy costs as much as the instruction. So a is the
 * operand that callers are done with. */
#if VECTOR_BYTES == 64
#define DEFINE_LOGIC(name, expression)                                                        \
  INLINE Vector name(Vector first, Vector second, Vector third) {                             \
    enum { a = 0xf0, b = 0xcc, c = 0xaa, TRUTH_TABLE = (expression) & 0xff };                 \
    return (Vector)_mm512_ternarylogic_epi32((__m512i)first, (__m512i)second, (__m512i)third, \
                                             TRUTH_TABLE);                                    \
  }
#else
#define DEFINE_LOGIC(name, expression) \
  INLINE Vector name(Vector a, Vector b, Vector c) { return expression; }
#endif

DEFINE_LOGIC(parity, a ^ b ^ c)
/* The carry of an addition, from two of its three bits, a and b, and its sum c. */
DEFINE_LOGIC(carry_of, (a & b) | ((a ^ b) & ~c))
DEFINE_LOGIC(or_and, a | (b & c))
DEFINE_LOGIC(or_and_not, a | (b & ~c))
DEFINE_LOGIC(overwrite, a ^ (b & (a ^ c)))
/* One step of comparing two numbers from the lowest digit up: a is the verdict so far. */
DEFINE_LOGIC(at_least, a ^ ((b ^ c) & (a ^ b)))

INLINE Vector choose(Vector mask, Vector chosen, Vector otherwise) {
  return overwrite(otherwise, mask, chosen);
}

/* Adds two bits to a digit in every lane, and returns the carry. */
INLINE Vector add_bits(Vector *digit, Vector first, Vector second) {
  *digit = parity(*digit, first, second);
  return carry_of(first, second, *digit);
}

INLINE unsigned nonzero_words(Vector vector) { return zero_words(vector) ^ ((1u << WORDS) - 1); }

INLINE Vector load(const uint32_t *words) { return *(const UnalignedVector *)words; }

/* Stores the words that the mask names and returns their number. May write a whole vector. */
INLINE int append(uint32_t *target, Vector vector, unsigned mask) {
#if VECTOR_BYTES > 16
  *(UnalignedVector *)target = compress(vector, mask);
  return __builtin_popcount(mask);
#else
  int count = 0;
  UNROLLED
  for (int word = 0; word < WORDS; word++) {
    target[count] = vector[word];
    count += mask >> word & 1;
  }
  return count;
#endif
}

/* Adds the terms that the mask names. */
INLINE Shorts add_masked(Shorts sums, Shorts terms, uint32_t mask) {
#if VECTOR_BYTES == 64
  return (Shorts)_mm512_mask_add_epi16((__m512i)sums, mask, (__m512i)sums, (__m512i)terms);
#else
  static const uint16_t powers[] = {0x1,   0x2,   0x4,   0x8,   0x10,   0x20,   0x40,   0x80,
                                    0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 0x8000};
  Shorts bits;
  memcpy(&bits, powers, sizeof bits);
  return sums + (terms & (Shorts)((bits & (uint16_t)mask) == bits));
#endif
}

/* The mask of a vector's first `count` words, for any positive count. */
INLINE unsigned first_words(int count) { return (1u << (count < WORDS ? count : WORDS)) - 1; }

INLINE Vector word_numbers(void) {
  static const uint32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(numbers);
}

static int count_lanes(Vector lanes) {
  uint64_t parts[VECTOR_BYTES / 8];
  memcpy(parts, &lanes, sizeof parts);
  int count = 0;
  for (int part = 0; part < VECTOR_BYTES / 8; part++) count += __builtin_popcountll(parts[part]);
  return count;
}

/* Exchanges bits between all the rows that are `distance` apart. */
INLINE void exchange_bits(Vector *rows, const int count, const int distance, const int shift) {
  const Vector low_bits = NONE + UINT32_MAX / ((1u << shift) + 1);
  UNROLLED
  for (int row = 0; row < count; row++) {
    if (row & distance) continue;
    Vector upper = rows[row];
    Vector lower = rows[row + distance];
    rows[row] = choose(low_bits, upper, lower << shift);
    rows[row + distance] = choose(low_bits, upper >> shift, lower);
  }
}

/* Transposes a 32 by 32 bit matrix in each word position, in place if need be. The source's rows
 * are `stride` words apart. */
OUTLINE void transpose(Vector *target, const uint32_t *source, size_t stride) {
  Vector rows[8];
  for (int base = 0; base < 32; base += 8) {
    UNROLLED
    for (int row = 0; row < 8; row++) rows[row] = load(source + (base + row) * stride);
    exchange_bits(rows, 8, 1, 1);
    exchange_bits(rows, 8, 2, 2);
    exchange_bits(rows, 8, 4, 4);
    UNROLLED
    for (int row = 0; row < 8; row++) target[base + row] = rows[row];
  }
  for (int base = 0; base < 8; base++) {
    UNROLLED
    for (int row = 0; row < 4; row++) rows[row] = target[base + 8 * row];
    exchange_bits(rows, 4, 1, 8);
    exchange_bits(rows, 4, 2, 16);
    UNROLLED
    for (int row = 0; row < 4; row++) target[base + 8 * row] = rows[row];
  }
}
