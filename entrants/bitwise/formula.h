/* The formula, its parser, and what every method reports. */
#pragma once

#include "buffer.h"
#include "vector.h"

/* Variables count from 0 here. Literal 2v is variable v and 2v + 1 is its negation. */
enum { MAX_VARIABLES = 1024, MAX_LITERALS = 2 * MAX_VARIABLES };

typedef enum { UNKNOWN, SATISFIABLE, UNSATISFIABLE } Answer;

static struct {
  int variables;
  int clauses;
  uint16_t *literals;
  uint32_t *starts; /* clause c is literals[starts[c]] up to literals[starts[c + 1]] */
  int *numbers;     /* after `normalize`: each clause's place in the text, from 1 */
  int given_clauses;
} formula;

static bool model[MAX_VARIABLES];
static long steps;

static int clause_length(int clause) { return formula.starts[clause + 1] - formula.starts[clause]; }

enum { LONGEST_LITERAL = sizeof "-1000" - 1 };

INLINE Bytes load_bytes(const char *text) {
  Bytes bytes;
  memcpy(&bytes, text, sizeof bytes);
  return bytes;
}

/* Reads the literals whose comma or closing parenthesis lies in one vector of text. Every byte
 * decodes the literal that would end just before it. Returns the new number of literals. */
INLINE uint32_t parse_block(const char *text, uint32_t count) {
  Bytes digits[LONGEST_LITERAL - 1];
  Bytes in_number = (Bytes)ALL;
  Bytes negative = {0};
  UNROLLED
  for (int place = 0; place < LONGEST_LITERAL - 1; place++) {
    Bytes digit = load_bytes(text - 1 - place) - '0';
    in_number &= (Bytes)(digit <= 9);
    digits[place] = digit & in_number;
    negative |= in_number & (Bytes)(load_bytes(text - 2 - place) == '-');
  }
  Bytes low = digits[1] * 20 + digits[0] * 2 - negative;
  Bytes high = digits[3] * 10 + digits[2];
  uint64_t closers = byte_mask((Bytes)(load_bytes(text) == ')'));
  uint64_t enders = byte_mask((Bytes)(load_bytes(text) == ',')) | closers;
  uint32_t *next_start = formula.starts + formula.clauses + 1;
#if VECTOR_BYTES == 64 && defined(__AVX512VBMI2__) && defined(__BMI2__)
  __m512i lows = _mm512_maskz_compress_epi8(enders, (__m512i)low);
  __m512i highs = _mm512_maskz_compress_epi8(enders, (__m512i)high);
  Shorts literals = (Shorts)_mm512_cvtepu8_epi16(_mm512_castsi512_si256(lows)) +
                    (Shorts)_mm512_cvtepu8_epi16(_mm512_castsi512_si256(highs)) * 200 - 2;
  memcpy(formula.literals + count, &literals, sizeof literals);
  uint32_t last = _pext_u64(closers, enders);
  next_start += append(next_start, word_numbers() + (count + 1), last & 0xffff);
  next_start += append(next_start, word_numbers() + (count + 17), last >> 16);
  count += __builtin_popcountll(enders);
#else
  uint16_t *literals = formula.literals;
  for (; enders; enders &= enders - 1) {
    int position = __builtin_ctzll(enders);
    literals[count++] = low[position] + high[position] * 200 - 2;
    *next_start = count;
    next_start += closers >> position & 1;
  }
#endif
  formula.clauses = next_start - formula.starts - 1;
  return count;
}

static void parse(const char *text) {
  static Buffer literal_buffer, start_buffer;
  size_t length = strlen(text);
  formula.literals = reserve(&literal_buffer, (length / 2 + VECTOR_BYTES) * sizeof(uint16_t));
  formula.starts = reserve(&start_buffer, (length / 3 + VECTOR_BYTES) * sizeof(uint32_t));
  formula.starts[0] = 0;
  formula.clauses = 0;
  uint32_t count = 0;
  for (size_t offset = 0; offset < length; offset += VECTOR_BYTES) {
    const char *block = text + offset;
    char padded[LONGEST_LITERAL + VECTOR_BYTES];
    /* The first and last blocks would read outside the text. */
    if (offset == 0 || offset + VECTOR_BYTES > length) {
      size_t before = offset ? LONGEST_LITERAL : 0;
      size_t after = length - offset < VECTOR_BYTES ? length - offset : VECTOR_BYTES;
      memset(padded, 0, sizeof padded);
      memcpy(padded + LONGEST_LITERAL - before, block - before, before + after);
      block = padded + LONGEST_LITERAL;
    }
    count = parse_block(block, count);
  }
  uint16_t highest = 0;
  for (uint32_t index = 0; index < count; index++)
    highest = formula.literals[index] > highest ? formula.literals[index] : highest;
  if (highest >= MAX_LITERALS) abort();
  formula.variables = highest / 2 + 1;
}

/* Drops repeated literals and tautologies. */
static void normalize(void) {
  static Buffer number_buffer;
  formula.numbers = reserve(&number_buffer, formula.clauses * sizeof(int));
  formula.given_clauses = formula.clauses;
  int last_seen_in[MAX_LITERALS];
  memset(last_seen_in, -1, 2 * formula.variables * sizeof(int));
  uint16_t *literals = formula.literals;
  uint32_t *starts = formula.starts;
  uint32_t read = 0;
  uint32_t written = 0;
  int kept = 0;
  for (int clause = 0, clauses = formula.clauses; clause < clauses; clause++) {
    bool tautology = false;
    for (uint32_t end = starts[clause + 1]; read < end; read++) {
      int literal = literals[read];
      literals[written] = literal;
      written += last_seen_in[literal] != clause;
      tautology |= last_seen_in[literal ^ 1] == clause;
      last_seen_in[literal] = clause;
    }
    formula.numbers[kept] = clause + 1;
    if (tautology)
      written = starts[kept];
    else
      starts[++kept] = written;
  }
  formula.clauses = kept;
}
