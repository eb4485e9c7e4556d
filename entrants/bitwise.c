/* bitwise: a complete SAT solver that works on hundreds of assignments at once.
 *
 * A small random formula has no structure to learn from, so what counts is the cost of a search
 * node. Here every bit of a vector, a lane, is a node of its own: a literal's state is one
 * vector, and one visit to a clause serves 512 nodes with no branch to mispredict.
 *
 * Up to 32 variables, the clauses are too dense for propagation to pay:
 *   - The sieve lists the assignments that break no clause, adding one variable at a time.
 *     A few table look-ups test a vector of assignments against 32 clauses.
 *
 * Above that, three searches take turns, and the first to know the answer gives it:
 *   - The walk is a local search in every lane. It ends most satisfiable formulas early.
 *   - The tree search is DPLL in every lane. Each lane picks its own branching variable, by
 *     arithmetic on numbers that are stored as one vector for each binary digit.
 *   - The learner is a plain CDCL solver, for formulas whose structure defeats DPLL. Its first
 *     turn comes after a formula of the 1992 size is normally done.
 *
 * The compiler's target selects AVX-512, AVX2 or portable vectors. docs/bitwise.md has more.
 */
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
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

/* ---- Vectors ------------------------------------------------------------------------------ */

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

static Vector compress_orders[1 << WORDS]; /* filled by init_sat */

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

/* Any function of three vectors is one AVX-512 instruction, which compilers often miss. The
 * operands are named a, b and c, and the same expression yields the instruction's truth table. */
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
DEFINE_LOGIC(majority, (a & b) | ((a ^ b) & c))
DEFINE_LOGIC(or_and, a | (b & c))
DEFINE_LOGIC(or_and_not, a | (b & ~c))
DEFINE_LOGIC(choose, c ^ (a & (b ^ c)))
/* One step of comparing two numbers from the lowest digit up: a is the verdict so far. */
DEFINE_LOGIC(at_least, a ^ ((b ^ c) & (a ^ b)))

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

/* ---- Memory ------------------------------------------------------------------------------- */

/* Buffers outlive a call, because fresh pages cost more than an easy formula does. */
typedef struct {
  void *memory;
  size_t size;
} Buffer;

/* Returns room for `size` bytes. What the buffer held is lost. */
static void *reserve(Buffer *buffer, size_t size) {
  if (size < buffer->size) return buffer->memory;
  free(buffer->memory);
  buffer->size = (size + size / 4 + 64) / 64 * 64;
  buffer->memory = aligned_alloc(64, buffer->size);
  if (!buffer->memory) abort();
  return buffer->memory;
}

/* ---- The formula -------------------------------------------------------------------------- */

/* Variables count from 0 here. Literal 2v is variable v and 2v + 1 is its negation. */
enum { MAX_VARIABLES = 1024, MAX_LITERALS = 2 * MAX_VARIABLES };

typedef enum { UNKNOWN, SATISFIABLE, UNSATISFIABLE } Answer;

static struct {
  int variables;
  int clauses;
  uint16_t *literals;
  uint32_t *starts; /* clause c is literals[starts[c]] up to literals[starts[c + 1]] */
} formula;

static bool model[MAX_VARIABLES];
static long steps;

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
    if (tautology)
      written = starts[kept];
    else
      starts[++kept] = written;
  }
  formula.clauses = kept;
}

/* ---- The sieve ---------------------------------------------------------------------------- */

/* The sieve splits the formula into blocks by fixing a few variables, and orders the rest anew
 * in each block. A clause belongs to the level of its last variable. A level takes assignments
 * to the variables before it, one in a word, and passes on each extension that its clauses allow.
 */
enum {
  SIEVE_VARIABLES = 32,
  SIEVE_BATCH = 1024,  /* assignments that a level collects before it runs */
  SIEVE_WIDTH = 2,     /* vectors of assignments that share a pass over the tables */
  BLOCK_PEAK_LOG = 13, /* a block's busiest level should see about 2^13 assignments */
  WEIGHED_LENGTH = 11, /* longer clauses have no say in the variable order */
  ROW_PADDING = 64,    /* vector loads and stores run past the last row */
  TABLE_VECTORS = (1 << INDEX_BITS) / WORDS,
  MAX_TABLES = (SIEVE_VARIABLES + INDEX_BITS - 1) / INDEX_BITS,
};

/* Clauses as bit masks of their positive and negative variables. */
typedef struct {
  uint32_t *positive;
  uint32_t *negative;
  int count;
} Rows;

/* For each group of 32 clauses, `tables` holds: those with the level's variable positive, those
 * with it negative, and then for each INDEX_BITS of an assignment those that the bits leave open.
 */
typedef struct {
  int variable;
  Rows rows;
  const Vector *tables; /* null until an assignment gets this far */
  int waiting;
  uint32_t queue[3 * SIEVE_BATCH + WORDS];
} Level;

static struct {
  Level levels[SIEVE_VARIABLES + 1];
  int level_count;
  int row_capacity;
  Vector *table_memory;
  Vector *unused_tables;
} sieve;

/* Empty rows in the memory after `rows`. */
static Rows rows_after(Rows rows) {
  uint32_t *memory = rows.positive + 2 * sieve.row_capacity;
  return (Rows){memory, memory + sieve.row_capacity, 0};
}

INLINE void append_rows(Rows *rows, Vector positive, Vector negative, unsigned mask) {
  append(rows->positive + rows->count, positive, mask);
  rows->count += append(rows->negative + rows->count, negative, mask);
}

/* Proportional to the share of assignments that a clause rules out. Filled by init_sat. */
static Shorts weight_by_length[SIEVE_VARIABLES + 1];

/* For each variable, a total weight of clauses. An overflow only spoils the variable order. */
typedef union {
  uint16_t of[SIEVE_VARIABLES];
  Shorts parts[SIEVE_VARIABLES / SHORTS];
} Degrees;

typedef enum { POSITIVE = 1, NEGATIVE = 2, EITHER = POSITIVE | NEGATIVE } Signs;

/* Sums the clauses that hold a variable with one of the signs. */
INLINE Degrees sum_degrees(Rows rows, const Signs signs) {
  Degrees degrees = {0};
  for (int row = 0; row < rows.count; row++) {
    uint32_t variables = signs & POSITIVE ? rows.positive[row] : 0;
    if (signs & NEGATIVE) variables |= rows.negative[row];
    Shorts weight = weight_by_length[__builtin_popcount(rows.positive[row] | rows.negative[row])];
    UNROLLED
    for (int part = 0; part < SIEVE_VARIABLES / SHORTS; part++)
      degrees.parts[part] = add_masked(degrees.parts[part], weight, variables >> part * SHORTS);
  }
  return degrees;
}

static int least_degree(const Degrees *degrees, uint32_t candidates) {
  int least = INT_MAX;
  for (; candidates; candidates &= candidates - 1) {
    int variable = __builtin_ctz(candidates);
    int key = degrees->of[variable] * SIEVE_VARIABLES + variable;
    least = key < least ? key : least;
  }
  return least % SIEVE_VARIABLES;
}

/* Makes the levels, from the last to the first: the variable of least degree goes last, so that
 * clauses apply as early as they can. Uses up `rows`. */
static void order_levels(Rows rows, uint32_t free_variables) {
  Degrees degrees = sum_degrees(rows, EITHER);
  Rows sorted = rows_after(rows);
  sieve.level_count = __builtin_popcount(free_variables);
  for (int depth = sieve.level_count - 1; depth >= 0; depth--) {
    int variable = least_degree(&degrees, free_variables);
    free_variables ^= 1u << variable;
    Rows taken = {sorted.positive + sorted.count, sorted.negative + sorted.count, 0};
    Rows left = {rows.positive, rows.negative, 0};
    for (int row = 0; row < rows.count; row += WORDS) {
      Vector positive = load(rows.positive + row);
      Vector negative = load(rows.negative + row);
      unsigned present = first_words(rows.count - row);
      unsigned holders = nonzero_words((positive | negative) & (1u << variable));
      append_rows(&taken, positive, negative, present & holders);
      append_rows(&left, positive, negative, present & ~holders);
    }
    Degrees lost = sum_degrees(taken, EITHER);
    for (int other = 0; other < SIEVE_VARIABLES; other++) degrees.of[other] -= lost.of[other];
    sieve.levels[depth].variable = variable;
    sieve.levels[depth].rows = taken;
    sorted.count += taken.count;
    rows = left;
  }
  memset(sorted.positive + sorted.count, 0, ROW_PADDING * sizeof(uint32_t));
  memset(sorted.negative + sorted.count, 0, ROW_PADDING * sizeof(uint32_t));
}

static int group_count(const Level *level) { return (level->rows.count + 31) / 32; }

static int table_count(int depth) { return depth ? (depth + INDEX_BITS - 1) / INDEX_BITS : 1; }

/* Writes one group's tables from its columns: for each variable, the clauses that hold it. */
static void build_group(int depth, const Vector *positive, const Vector *negative, int group) {
  Vector *target = sieve.unused_tables;
  *target++ = NONE + positive[sieve.levels[depth].variable][group];
  *target++ = NONE + negative[sieve.levels[depth].variable][group];
  for (int table = 0; table < table_count(depth); table++) {
    Vector satisfied[TABLE_VECTORS] = {0};
    UNROLLED
    for (int bit = 0; bit < INDEX_BITS; bit++) {
      if (table * INDEX_BITS + bit >= depth) continue;
      int variable = sieve.levels[table * INDEX_BITS + bit].variable;
      Vector if_true = NONE + positive[variable][group];
      Vector if_false = NONE + negative[variable][group];
      UNROLLED
      for (int part = 0; part < TABLE_VECTORS; part++) {
        Vector is_true = -((word_numbers() + part * WORDS) >> bit & 1);
        satisfied[part] |= choose(is_true, if_true, if_false);
      }
    } UNROLLED
    for (int part = 0; part < TABLE_VECTORS; part++) *target++ = ~satisfied[part];
  }
  sieve.unused_tables = target;
}

/* Group g takes rows g, g + groups, g + 2 groups and so on, so a transposition yields the columns
 * of many groups. Rows past the level's end lack its variable, and so rule nothing out. */
static void build_tables(int depth) {
  Level *level = &sieve.levels[depth];
  int groups = group_count(level);
  level->tables = sieve.unused_tables;
  for (int base = 0; base < groups; base += WORDS) {
    Vector positive[SIEVE_VARIABLES];
    Vector negative[SIEVE_VARIABLES];
    transpose(positive, level->rows.positive + base, groups);
    transpose(negative, level->rows.negative + base, groups);
    for (int group = 0; group < WORDS && base + group < groups; group++)
      build_group(depth, positive, negative, group);
  }
}

/* The clauses of a group that each assignment leaves open. */
INLINE Vector open_clauses(const Vector *group_tables, Vector assignments, const int tables) {
  Vector open = look_up(group_tables, assignments);
  UNROLLED
  for (int table = 1; table < MAX_TABLES; table++)
    if (table < tables)
      open &= look_up(group_tables + table * TABLE_VECTORS, assignments >> table * INDEX_BITS);
  return open;
}

INLINE int extend_by_tables(int depth, const uint32_t *source, int count, const int tables) {
  Level *level = &sieve.levels[depth];
  const int stride = 2 + tables * TABLE_VECTORS;
  const Vector *first = level->tables;
  const Vector *end = first + group_count(level) * stride;
  uint32_t *target = level[1].queue + level[1].waiting;
  for (; count > 0; count -= SIEVE_WIDTH * WORDS, source += SIEVE_WIDTH * WORDS) {
    Vector assignments[SIEVE_WIDTH];
    Vector needs_true[SIEVE_WIDTH];
    Vector needs_false[SIEVE_WIDTH];
    UNROLLED
    for (int part = 0; part < SIEVE_WIDTH; part++) {
      assignments[part] = load(source + part * WORDS);
      needs_true[part] = NONE;
      needs_false[part] = NONE;
    }
    for (const Vector *group = first; group < end; group += stride) {
      UNROLLED
      for (int part = 0; part < SIEVE_WIDTH; part++) {
        Vector open = open_clauses(group + 2, assignments[part], tables);
        needs_true[part] = or_and(needs_true[part], open, group[0]);
        needs_false[part] = or_and(needs_false[part], open, group[1]);
      }
    }
    uint32_t present = count < 32 ? (1u << count) - 1 : UINT32_MAX;
    UNROLLED
    for (int part = 0; part < SIEVE_WIDTH; part++, present >>= WORDS) {
      Vector assignment = assignments[part];
      target += append(target, assignment, present & zero_words(needs_true[part]));
      target += append(target, assignment | 1u << depth, present & zero_words(needs_false[part]));
    }
  }
  return target - level[1].queue;
}

/* Adds the assignments' allowed extensions to the next level's queue. Returns its new length. */
OUTLINE int extend(int depth, const uint32_t *assignments, int count) {
  int tables = table_count(depth);
  if (tables == 3) return extend_by_tables(depth, assignments, count, 3);
  if (tables == 4) return extend_by_tables(depth, assignments, count, 4);
  if (tables == 5) return extend_by_tables(depth, assignments, count, 5);
  if (tables == 6) return extend_by_tables(depth, assignments, count, 6);
  if (tables == 7) return extend_by_tables(depth, assignments, count, 7);
  return extend_by_tables(depth, assignments, count, tables);
}

/* Empties a level's queue. True as soon as an assignment has passed every level. */
static bool drain(int depth) {
  Level *level = &sieve.levels[depth];
  if (!level->waiting) return false;
  if (depth == sieve.level_count) {
    for (int bit = 0; bit < depth; bit++)
      model[sieve.levels[bit].variable] = level->queue[0] >> bit & 1;
    return true;
  }
  if (!level->tables) build_tables(depth);
  steps += level->waiting;
  for (int done = 0; done < level->waiting; done += SIEVE_BATCH) {
    int left = level->waiting - done;
    level[1].waiting = extend(depth, level->queue + done, left < SIEVE_BATCH ? left : SIEVE_BATCH);
    if (level[1].waiting >= SIEVE_BATCH && drain(depth + 1)) return true;
  }
  level->waiting = 0;
  return false;
}

static bool sieve_block(Rows rows, uint32_t free_variables) {
  order_levels(rows, free_variables);
  sieve.unused_tables = sieve.table_memory;
  for (int depth = 0; depth <= sieve.level_count; depth++) {
    sieve.levels[depth].tables = NULL;
    sieve.levels[depth].waiting = 0;
  }
  sieve.levels[0].queue[0] = 0;
  sieve.levels[0].waiting = 1;
  for (int depth = 0; depth <= sieve.level_count; depth++)
    if (drain(depth)) return true;
  return false;
}

/* Appends the clauses that remain when a variable takes a value. False if one of them is empty. */
static bool restrict_rows(Rows *remaining, Rows rows, int variable, bool value) {
  const uint32_t bit = 1u << variable;
  for (int row = 0; row < rows.count; row += WORDS) {
    Vector positive = load(rows.positive + row);
    Vector negative = load(rows.negative + row);
    unsigned open = first_words(rows.count - row);
    open &= zero_words((value ? positive : negative) & bit);
    if (open & zero_words((positive | negative) & ~bit)) return false;
    append_rows(remaining, positive & ~bit, negative & ~bit, open);
  }
  return true;
}

static bool split_into_blocks(Rows rows, uint32_t free_variables, int splits) {
  if (splits == 0) return sieve_block(rows, free_variables);
  Degrees positive = sum_degrees(rows, POSITIVE);
  Degrees negative = sum_degrees(rows, NEGATIVE);
  int variable = 0;
  uint64_t best_product = 0;
  for (uint32_t rest = free_variables; rest; rest &= rest - 1) {
    int candidate = __builtin_ctz(rest);
    uint64_t product = (uint64_t)positive.of[candidate] * negative.of[candidate];
    if (product < best_product) continue;
    best_product = product;
    variable = candidate;
  }
  for (int side = 0; side < 2; side++) {
    /* The value that satisfies more weight leaves more models, and goes first. */
    model[variable] = (positive.of[variable] > negative.of[variable]) != side;
    Rows remaining = rows_after(rows);
    if (!restrict_rows(&remaining, rows, variable, model[variable])) continue;
    if (split_into_blocks(remaining, free_variables ^ 1u << variable, splits - 1)) return true;
  }
  return false;
}

/* How many variables to fix for a block, from the expected number of assignments at each level. */
static int count_splits(Rows rows) {
  if (formula.variables <= BLOCK_PEAK_LOG) return 0;
  const double log2_of_e = 1.4427;
  int counts[SIEVE_VARIABLES + 1] = {0};
  for (int row = 0; row < rows.count; row++)
    counts[__builtin_popcount(rows.positive[row] | rows.negative[row])]++;
  double peak_log = BLOCK_PEAK_LOG;
  for (int depth = BLOCK_PEAK_LOG; depth <= formula.variables; depth++) {
    double chance_false = 0.5 * depth / formula.variables;
    double false_clauses = 0;
    for (int length = SIEVE_VARIABLES; length > 0; length--)
      false_clauses = (false_clauses + counts[length]) * chance_false;
    double survivors_log = depth - false_clauses * log2_of_e;
    if (survivors_log > peak_log) peak_log = survivors_log;
  }
  return (int)peak_log - BLOCK_PEAK_LOG;
}

/* The formula as rows, less its tautologies, with room after it for every split. */
static Rows make_rows(void) {
  static Buffer row_buffer;
  const size_t row_sets = SIEVE_VARIABLES - BLOCK_PEAK_LOG + 2;
  sieve.row_capacity = formula.clauses + ROW_PADDING;
  uint32_t *memory = reserve(&row_buffer, row_sets * 2 * sieve.row_capacity * sizeof(uint32_t));
  uint64_t literal_bits[2 * SIEVE_VARIABLES];
  for (int literal = 0; literal < 2 * SIEVE_VARIABLES; literal++)
    literal_bits[literal] = UINT64_C(1) << (literal / 2 + literal % 2 * 32);
  Rows rows = {memory, memory + sieve.row_capacity, 0};
  const uint16_t *literal = formula.literals;
  for (int clause = 0, clauses = formula.clauses; clause < clauses; clause++) {
    uint64_t bits = 0;
    for (const uint16_t *end = formula.literals + formula.starts[clause + 1]; literal < end;)
      bits |= literal_bits[*literal++];
    rows.positive[rows.count] = bits;
    rows.negative[rows.count] = bits >> 32;
    rows.count += !(bits & bits >> 32);
  }
  return rows;
}

static bool solve_by_sieve(void) {
  static Buffer table_buffer;
  Rows rows = make_rows();
  size_t groups = rows.count / 32 + SIEVE_VARIABLES;
  size_t group_size = (2 + MAX_TABLES * TABLE_VECTORS) * sizeof(Vector);
  sieve.table_memory = reserve(&table_buffer, groups * group_size);
  return split_into_blocks(rows, UINT32_MAX >> (32 - formula.variables), count_splits(rows));
}

/* ---- Clauses for the lanes ---------------------------------------------------------------- */

/* A state is an array with, for each literal, the lanes in which it is false. One more literal,
 * which the walk keeps false, pads clauses.
 *
 * Short clauses get unrolled kernels, and they alone guide the walk and the branching. Long ones
 * seldom matter, and are only propagated and checked.
 */
enum {
  MAX_SHORT = 8,
  MIN_LONG = 7,    /* lengths from here to MAX_SHORT count as long... */
  LONG_SHARE = 10, /* ...while they rule out under a tenth of what the formula does */
  STATE_SIZE = MAX_LITERALS + 2,
  PLACE_STEP = VECTOR_BYTES / 8,
};

/* A place is a literal's offset in a state, in the 8-byte units that an address can scale by. */
typedef struct {
  uint16_t places[MAX_SHORT];
} Clause;

static struct {
  Clause *clauses;               /* the short ones by length, from number 1 */
  int length_end[MAX_SHORT + 1]; /* one past the last clause of each length */
  int longest;                   /* of the short lengths */
  int typical;                   /* the length that rules out the most */
  int *long_clauses;             /* as numbered in `formula` */
  int long_count;
  uint32_t *occurrences; /* each literal's short clauses, filled up with 0 to a multiple of 4 */
  Clause *rotated;       /* a copy of each of those, with the literal first */
  uint32_t list_start[MAX_LITERALS + 1];
  uint32_t list_end[MAX_LITERALS]; /* before the filling */
} database;

INLINE Vector *at(Vector *state, size_t place) { return (Vector *)((uint64_t *)state + place); }

/* The entry of a literal's negation, in a state that is aligned to two vectors. */
INLINE Vector *opposite(Vector *entry) { return (Vector *)((uintptr_t)entry ^ VECTOR_BYTES); }

static int clause_length(int clause) { return formula.starts[clause + 1] - formula.starts[clause]; }

/* Sets `typical` and `longest`, by the share of assignments that each length rules out. */
static void measure_lengths(const int *counts) {
  long shares[MAX_SHORT + 1];
  long total = 0;
  for (int length = 1; length <= MAX_SHORT; length++) {
    shares[length] = (long)counts[length] << (MAX_SHORT - length);
    total += shares[length];
  }
  database.typical = 1;
  for (int length = 2; length <= MAX_SHORT; length++)
    if (shares[length] > shares[database.typical]) database.typical = length;
  int length = MAX_SHORT;
  for (long dropped = 0; length > 1; length--) {
    dropped += shares[length];
    if (shares[length] && (length < MIN_LONG || LONG_SHARE * dropped > total)) break;
  }
  database.longest = length;
}

/* Sorts out the clauses by length, and counts each literal's occurrences into `list_end`. */
static void sort_clauses(const int *counts) {
  static Buffer clause_buffer, long_buffer;
  int next[MAX_SHORT + 1];
  database.length_end[0] = 1;
  for (int length = 1; length <= MAX_SHORT; length++) {
    next[length] = database.length_end[length - 1];
    database.length_end[length] = next[length] + (length <= database.longest ? counts[length] : 0);
  }
  database.clauses = reserve(&clause_buffer, database.length_end[MAX_SHORT] * sizeof(Clause));
  database.long_clauses = reserve(&long_buffer, formula.clauses * sizeof(int));
  database.long_count = 0;
  memset(database.list_end, 0, 2 * formula.variables * sizeof(uint32_t));
  Clause padding;
  for (int position = 0; position < MAX_SHORT; position++)
    padding.places[position] = 2 * formula.variables * PLACE_STEP;
  for (int clause = 0; clause < formula.clauses; clause++) {
    int length = clause_length(clause);
    if (length > database.longest) {
      database.long_clauses[database.long_count++] = clause;
      continue;
    }
    const uint16_t *literals = formula.literals + formula.starts[clause];
    Clause *target = database.clauses + next[length]++;
    *target = padding;
    for (int position = 0; position < length; position++) {
      target->places[position] = literals[position] * PLACE_STEP;
      database.list_end[literals[position]]++;
    }
  }
}

static void list_occurrences(void) {
  static Buffer occurrence_buffer, rotated_buffer;
  uint32_t total = 0;
  for (int literal = 0; literal < 2 * formula.variables; literal++) {
    database.list_start[literal] = total;
    total += (database.list_end[literal] + 3) / 4 * 4;
    database.list_end[literal] = database.list_start[literal];
  }
  database.list_start[2 * formula.variables] = total;
  uint32_t *occurrences = reserve(&occurrence_buffer, total * sizeof(uint32_t));
  Clause *rotated = reserve(&rotated_buffer, total * sizeof(Clause));
  memset(occurrences, 0, total * sizeof(uint32_t));
  for (int length = 1, number = 1; length <= database.longest; length++)
    for (int end = database.length_end[length]; number < end; number++) {
      const Clause *clause = database.clauses + number;
      for (int position = 0; position < length; position++) {
        uint32_t index = database.list_end[clause->places[position] / PLACE_STEP]++;
        occurrences[index] = number;
        rotated[index] = *clause;
        rotated[index].places[position] = clause->places[0];
        rotated[index].places[0] = clause->places[position];
      }
    }
  database.occurrences = occurrences;
  database.rotated = rotated;
}

static void build_database(void) {
  int counts[MAX_SHORT + 1] = {0};
  for (int clause = 0; clause < formula.clauses; clause++)
    if (clause_length(clause) <= MAX_SHORT) counts[clause_length(clause)]++;
  measure_lengths(counts);
  sort_clauses(counts);
  list_occurrences();
}

/* Takes the model from one of `lanes`, which satisfy the short clauses, if it satisfies the long
 * ones too. */
static bool take_model(const Vector *state, Vector lanes) {
  for (int index = 0; index < database.long_count && nonzero_words(lanes); index++) {
    int clause = database.long_clauses[index];
    Vector satisfied = NONE;
    for (uint32_t next = formula.starts[clause]; next < formula.starts[clause + 1]; next++)
      satisfied |= state[formula.literals[next] ^ 1];
    lanes &= satisfied;
  }
  if (!nonzero_words(lanes)) return false;
  int word = __builtin_ctz(nonzero_words(lanes));
  int bit = __builtin_ctz(lanes[word]);
  for (int variable = 0; variable < formula.variables; variable++)
    model[variable] = state[2 * variable + 1][word] >> bit & 1;
  return true;
}

/* ---- The walk ----------------------------------------------------------------------------- */

enum {
  WALK_COUNTS = 3,    /* clauses are counted up to this many */
  NOISE_PERCENT = 20, /* how often a flip may break two clauses to mend one */
};

static struct {
  Vector state[STATE_SIZE];
  uint64_t random;
} walk;

static uint32_t random_word(void) {
  walk.random = walk.random * 6364136223846793005u + 1442695040888963407u;
  return walk.random >> 32;
}

static void start_walk(void) {
  walk.random = 0;
  for (int variable = 0; variable < formula.variables; variable++) {
    for (int word = 0; word < WORDS; word++) walk.state[2 * variable][word] = random_word();
    walk.state[2 * variable + 1] = ~walk.state[2 * variable];
  }
  walk.state[2 * formula.variables] = ALL;
}

/* Sets more_than[n] to the lanes in which more than n clauses depend on the literal alone. */
INLINE void count_dependents(Vector *more_than, int literal, const int length) {
  UNROLLED
  for (int count = 0; count < WALK_COUNTS; count++) more_than[count] = NONE;
  const Clause *clause = database.rotated + database.list_start[literal];
  for (const Clause *end = database.rotated + database.list_end[literal]; clause < end; clause++) {
    Vector is_false = ALL;
    UNROLLED
    for (int position = 1; position < length; position++)
      is_false &= *at(walk.state, clause->places[position]);
    UNROLLED
    for (int count = WALK_COUNTS - 1; count > 0; count--)
      more_than[count] = or_and(more_than[count], more_than[count - 1], is_false);
    more_than[0] |= is_false;
  }
}

/* Offers every variable a flip. A lane takes it if it breaks no more clauses than it mends.
 * Returns the lanes that met no false clause, and so hold models. */
INLINE Vector walk_once(const int length) {
  Vector unsatisfied = NONE;
  for (int variable = 0; variable < formula.variables; variable++) {
    Vector *pair = walk.state + 2 * variable;
    Vector was_false = pair[0];
    Vector want_true[WALK_COUNTS];
    Vector want_false[WALK_COUNTS];
    count_dependents(want_true, 2 * variable, length);
    count_dependents(want_false, 2 * variable + 1, length);
    Vector mends[WALK_COUNTS];
    Vector breaks[WALK_COUNTS];
    UNROLLED
    for (int count = 0; count < WALK_COUNTS; count++) {
      mends[count] = choose(was_false, want_true[count], want_false[count]);
      breaks[count] = choose(was_false, want_false[count], want_true[count]);
    }
    Vector flip = ~breaks[0];
    UNROLLED
    for (int count = 1; count < WALK_COUNTS; count++)
      flip = or_and_not(flip, mends[count - 1], breaks[count]);
    if (random_word() % 100 < NOISE_PERCENT) flip = or_and_not(flip, mends[0], breaks[2]);
    pair[0] = was_false ^ flip;
    pair[1] = ~pair[0];
    unsatisfied |= mends[0];
  }
  return ~unsatisfied;
}

OUTLINE Vector walk_pass(void) {
  if (database.longest <= 3) return walk_once(3);
  if (database.longest == 4) return walk_once(4);
  if (database.longest == 5) return walk_once(5);
  if (database.longest == 6) return walk_once(6);
  return walk_once(MAX_SHORT);
}

static bool run_walk(long passes) {
  for (; passes > 0; passes--) {
    steps += formula.variables;
    if (take_model(walk.state, walk_pass())) return true;
  }
  return false;
}

/* ---- The tree search: propagation --------------------------------------------------------- */

/* The short clauses by length, in runs that have the same first literal. */
static Clause *sweep_order;

/* Orders the clauses of one length. Each run takes the literal that most of the rest share, so
 * the runs are long, and shrink steadily enough for the branch predictor. */
static void plan_runs(int length, bool *placed) {
  const uint32_t first = database.length_end[length - 1];
  const uint32_t end = database.length_end[length];
  if (first == end) return;
  int counts[MAX_LITERALS];
  memset(counts, 0, 2 * formula.variables * sizeof(int));
  for (uint32_t clause = first; clause < end; clause++)
    for (int position = 0; position < length; position++)
      counts[database.clauses[clause].places[position] / PLACE_STEP]++;
  Clause *target = sweep_order + first;
  while (target < sweep_order + end) {
    int most = 0;
    for (int literal = 0; literal < 2 * formula.variables; literal++)
      most = counts[literal] > most ? counts[literal] : most;
    for (int literal = 0; literal < 2 * formula.variables; literal++) {
      if (counts[literal] < most) continue;
      for (uint32_t index = database.list_start[literal]; counts[literal]; index++) {
        uint32_t clause = database.occurrences[index];
        if (placed[clause]) continue;
        placed[clause] = true;
        *target++ = database.rotated[index];
        for (int position = 0; position < length; position++)
          counts[database.rotated[index].places[position] / PLACE_STEP]--;
      }
    }
  }
}

static void plan_sweeps(void) {
  static Buffer order_buffer, placed_buffer;
  size_t count = database.length_end[MAX_SHORT];
  sweep_order = reserve(&order_buffer, count * sizeof(Clause));
  bool *placed = memset(reserve(&placed_buffer, count), false, count);
  for (int length = 1; length <= MAX_SHORT; length++) plan_runs(length, placed);
}

/* Propagates the clauses of one length, and adds the lanes that falsify one to `conflicts`.
 * Memory traffic is the limit, so a run keeps its first literal in registers. A clause loads
 * before it stores, lest the processor guess that each load must wait for the store before. */
INLINE Vector sweep_length(Vector *state, Vector conflicts, const int length) {
  const Clause *clause = sweep_order + database.length_end[length - 1];
  const Clause *end = sweep_order + database.length_end[length];
  while (clause < end) {
    const size_t shared = clause->places[0];
    Vector *entries[MAX_SHORT];
    Vector is_false[MAX_SHORT];
    Vector is_true[MAX_SHORT];
    entries[0] = at(state, shared);
    is_false[0] = *entries[0];
    is_true[0] = *opposite(entries[0]);
    do {
      Vector all_false = is_false[0];
      Vector unit = ALL; /* at most one literal is not false */
      UNROLLED
      for (int position = 1; position < length; position++) {
        entries[position] = at(state, clause->places[position]);
        is_false[position] = *entries[position];
        is_true[position] = *opposite(entries[position]);
        if (position == 2)
          unit = majority(is_false[0], is_false[1], is_false[2]);
        else
          unit = all_false | (unit & is_false[position]);
        all_false &= is_false[position];
      }
      conflicts |= all_false;
      is_true[0] = or_and_not(is_true[0], unit, is_false[0]);
      UNROLLED
      for (int position = 1; position < length; position++)
        *opposite(entries[position]) = or_and_not(is_true[position], unit, is_false[position]);
    } while (++clause < end && clause->places[0] == shared);
    *opposite(entries[0]) = is_true[0];
  }
  return conflicts;
}

/* Visits each short clause once. Returns the lanes that falsify one. */
OUTLINE Vector sweep_short(Vector *state) {
  Vector conflicts = NONE;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++)
    conflicts = sweep_length(state, conflicts, length);
  return conflicts;
}

static Vector sweep_long(Vector *state) {
  Vector conflicts = NONE;
  for (int index = 0; index < database.long_count; index++) {
    const uint16_t *first = formula.literals + formula.starts[database.long_clauses[index]];
    const uint16_t *end = formula.literals + formula.starts[database.long_clauses[index] + 1];
    Vector all_false = ALL;
    Vector unit = ALL;
    for (const uint16_t *literal = first; literal < end; literal++) {
      unit = or_and(all_false, unit, state[*literal]);
      all_false &= state[*literal];
    }
    conflicts |= all_false;
    if (!nonzero_words(unit)) continue;
    for (const uint16_t *literal = first; literal < end; literal++)
      state[*literal ^ 1] = or_and_not(state[*literal ^ 1], unit, state[*literal]);
  }
  return conflicts;
}

/* ---- The tree search: branching ----------------------------------------------------------- */

/* A literal's weight is a sum over its open clauses, in which each free literal fewer counts
 * about four times as much. A plane holds, for each clause, the lanes where it earns one term. */
typedef enum {
  BROAD,   /* planes of at most 2, 3, 4 and 5 free literals, for nodes near the root */
  NARROW,  /* planes of at most 2 and 3 */
  CHAINED, /* those two, and binary clauses whose implications go on through another */
} Weighting;

enum { MAX_PLANES = 4, MAX_DIGITS = 9, CHAIN_PLANE = 2 };

INLINE int plane_count(Weighting weighting) {
  return weighting == BROAD ? 4 : weighting == NARROW ? 2 : 3;
}

INLINE int digit_count(Weighting weighting) { return weighting == BROAD ? MAX_DIGITS : 6; }

/* The binary digit at which a plane is added. */
INLINE int plane_digit(Weighting weighting, int plane) {
  if (weighting == BROAD) return 6 - 2 * plane;
  return plane == 1 ? 0 : 2;
}

static struct {
  _Alignas(2 * VECTOR_BYTES) Vector state[STATE_SIZE];
  Vector sibling[STATE_SIZE];
  Vector decisions[STATE_SIZE]; /* for each literal, the lanes that try it first */
  Vector *planes[MAX_PLANES];
} tree;

/* Fills the planes for the clauses of one length, and adds the lanes with an open one. */
INLINE Vector classify_length(Vector any_open, const int length, const int planes) {
  const Clause *clauses = database.clauses;
  Vector *targets[MAX_PLANES];
  memcpy(targets, tree.planes, sizeof targets);
  const int end = database.length_end[length];
  for (int clause = database.length_end[length - 1]; clause < end; clause++) {
    Vector satisfied = NONE;
    Vector at_most[MAX_PLANES + 2]; /* literals that are not false */
    UNROLLED
    for (int count = 0; count < planes + 2; count++) at_most[count] = ALL;
    UNROLLED
    for (int position = 0; position < length; position++) {
      size_t place = clauses[clause].places[position];
      Vector is_false = *at(tree.state, place);
      satisfied |= *opposite(at(tree.state, place));
      UNROLLED
      for (int count = planes + 1; count > 0; count--)
        at_most[count] = at_most[count - 1] | (at_most[count] & is_false);
      at_most[0] &= is_false;
    }
    any_open |= ~satisfied;
    UNROLLED
    for (int plane = 0; plane < planes; plane++)
      targets[plane][clause] = at_most[plane + 2] & ~satisfied;
  }
  return any_open;
}

INLINE Vector classify_planes(const int planes) {
  Vector any_open = NONE;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++)
    any_open = classify_length(any_open, length, planes);
  return any_open;
}

/* Fills the planes that go by length. Returns the lanes that have an open short clause. */
OUTLINE Vector classify(Weighting weighting) {
  return weighting == BROAD ? classify_planes(4) : classify_planes(2);
}

/* Marks the binary clauses in which each free literal, once true, makes another one a unit. */
OUTLINE void find_chains(void) {
  Vector *false_or_forcing = tree.decisions; /* not yet in use */
  const Vector *binary = tree.planes[0];
  Vector *chained = tree.planes[CHAIN_PLANE];
  const uint32_t *next = database.occurrences;
  for (int literal = 0; literal < 2 * formula.variables; literal++) {
    const uint32_t *end = database.occurrences + database.list_start[literal + 1];
    Vector lanes = tree.state[literal ^ 1];
    for (; next < end; next += 4)
      lanes |= binary[next[0]] | binary[next[1]] | binary[next[2]] | binary[next[3]];
    false_or_forcing[literal ^ 1] = lanes;
  }
  const Clause *clauses = database.clauses;
  UNROLLED
  for (int length = 1; length <= MAX_SHORT; length++) {
    const int end = database.length_end[length];
    for (int clause = database.length_end[length - 1]; clause < end; clause++) {
      Vector lanes = binary[clause];
      UNROLLED
      for (int position = 0; position < length; position++)
        lanes &= *at(false_or_forcing, clauses[clause].places[position]);
      chained[clause] = lanes;
    }
  }
}

/* Adds two bits to a digit in every lane, and returns the carry. */
INLINE Vector add_bits(Vector *digit, Vector first, Vector second) {
  Vector carry = majority(*digit, first, second);
  *digit = parity(*digit, first, second);
  return carry;
}

/* Sums a literal's weight. The top digit sticks, so that an overflow still reads as large. */
INLINE void weigh(Vector *sum, int literal, const Weighting weighting) {
  const int top = digit_count(weighting) - 1;
  const uint32_t *next = database.occurrences + database.list_start[literal];
  const uint32_t *end = database.occurrences + database.list_start[literal + 1];
  /* Near the root, the list's length stands in for clauses that are too long for any plane. */
  const uint32_t initial = weighting == BROAD ? 1 + (end - next) / 4 : 1;
  UNROLLED
  for (int digit = 0; digit <= top; digit++) sum[digit] = NONE - (initial >> digit & 1);
  for (; next < end; next += 4) {
    UNROLLED
    for (int plane = 0; plane < plane_count(weighting); plane++) {
      const Vector *terms = tree.planes[plane];
      const int low = plane_digit(weighting, plane);
      Vector first = add_bits(sum + low, terms[next[0]], terms[next[1]]);
      Vector second = add_bits(sum + low, terms[next[2]], terms[next[3]]);
      Vector carry = add_bits(sum + low + 1, first, second);
      UNROLLED
      for (int digit = 0; digit < top; digit++) {
        if (digit < low + 2) continue;
        Vector before = sum[digit];
        sum[digit] ^= carry;
        carry &= before;
      }
      sum[top] |= carry;
    }
  }
}

INLINE void multiply(Vector *product, const Vector *left, const Vector *right, const int digits) {
  UNROLLED
  for (int digit = 0; digit < digits; digit++) product[digit] = left[digit] & right[0];
  product[digits] = NONE;
  UNROLLED
  for (int shift = 1; shift < digits; shift++) {
    Vector carry = product[shift] & left[0] & right[shift];
    product[shift] ^= left[0] & right[shift];
    UNROLLED
    for (int digit = 1; digit < digits; digit++)
      carry = add_bits(product + shift + digit, left[digit] & right[shift], carry);
    product[shift + digits] = carry;
  }
}

INLINE Vector compare(const Vector *left, const Vector *right, const int digits) {
  Vector left_at_least_right = ALL;
  UNROLLED
  for (int digit = 0; digit < digits; digit++)
    left_at_least_right = at_least(left_at_least_right, left[digit], right[digit]);
  return left_at_least_right;
}

/* Marks in `decisions` each free variable whose product of weights is the lane's best so far,
 * on its heavier literal. */
INLINE void mark_records(Vector live, const Weighting weighting) {
  const int digits = digit_count(weighting);
  Vector best[2 * MAX_DIGITS];
  UNROLLED
  for (int digit = 0; digit < 2 * digits; digit++) best[digit] = NONE;
  for (int literal = 0; literal < 2 * formula.variables; literal += 2) {
    Vector record = live & ~(tree.state[literal] | tree.state[literal + 1]);
    tree.decisions[literal] = NONE;
    tree.decisions[literal + 1] = NONE;
    if (!nonzero_words(record)) continue;
    Vector positive[MAX_DIGITS];
    Vector negative[MAX_DIGITS];
    Vector product[2 * MAX_DIGITS];
    weigh(positive, literal, weighting);
    weigh(negative, literal + 1, weighting);
    multiply(product, positive, negative, digits);
    record &= compare(product, best, 2 * digits);
    UNROLLED
    for (int digit = 0; digit < 2 * digits; digit++)
      best[digit] = choose(record, product[digit], best[digit]);
    Vector prefer_true = compare(positive, negative, digits);
    tree.decisions[literal] = record & prefer_true;
    tree.decisions[literal + 1] = record & ~prefer_true;
  }
}

/* Gives each live lane one decision, unless it has no free variable. */
OUTLINE void decide(Vector live, Weighting weighting) {
  if (weighting == BROAD) {
    mark_records(live, BROAD);
  } else if (weighting == NARROW) {
    mark_records(live, NARROW);
  } else {
    find_chains();
    mark_records(live, CHAINED);
  }
  /* A lane's last record is its best. */
  Vector decided = NONE;
  for (int literal = 2 * formula.variables - 1; literal >= 0; literal--) {
    tree.decisions[literal] &= ~decided;
    decided |= tree.decisions[literal];
  }
}

/* ---- The tree search: waiting nodes ------------------------------------------------------- */

/* A waiting node has a bit for each literal. A column holds 32 literals, in a word for each node.
 * Passing through a stack packs the nodes that are left into full vectors again. */
typedef struct {
  Buffer buffer;
  size_t capacity;
  int height;
} Stack;

enum { FIRST_CAPACITY = 8 * LANES };

static Stack settled;  /* nodes to branch on */
static Stack restless; /* nodes to propagate further */

static int column_count(void) { return (2 * formula.variables + 31) / 32; }

/* The odd vector keeps the columns out of each other's cache sets. */
static size_t column_size(const Stack *stack) { return stack->capacity + WORDS; }

static uint32_t *column_base(const Stack *stack, int column) {
  return (uint32_t *)stack->buffer.memory + column * column_size(stack);
}

static void clear_stack(Stack *stack, size_t capacity) {
  stack->capacity = capacity;
  stack->height = 0;
  reserve(&stack->buffer, column_count() * column_size(stack) * sizeof(uint32_t));
}

static void grow_stack(Stack *stack) {
  Stack old = *stack;
  stack->buffer = (Buffer){0};
  clear_stack(stack, 2 * old.capacity);
  for (int column = 0; column < column_count(); column++)
    memcpy(column_base(stack, column), column_base(&old, column), old.height * sizeof(uint32_t));
  stack->height = old.height;
  free(old.buffer.memory);
}

/* Moves as many nodes as fit from a stack into the state, and returns their lanes. Node n gets
 * bit n / WORDS of word n % WORDS. */
static Vector pop_nodes(Stack *stack) {
  int count = stack->height < LANES ? stack->height : LANES;
  stack->height -= count;
  for (int column = 0; column < column_count(); column++)
    transpose(tree.state + 32 * column, column_base(stack, column) + stack->height, WORDS);
  Vector live;
  for (int word = 0; word < WORDS; word++)
    live[word] = (UINT64_C(1) << (count + WORDS - 1 - word) / WORDS) - 1;
  return live;
}

/* Turns a state into nodes in place, ready for push_nodes. */
static void make_nodes(Vector *state) {
  for (Vector *column = state; column < state + 2 * formula.variables; column += 32)
    transpose(column, (const uint32_t *)column, WORDS);
}

static void push_nodes(Stack *stack, const Vector *nodes, Vector lanes) {
  if (stack->capacity - stack->height < LANES) grow_stack(stack);
  unsigned masks[32];
  int bits = 0;
  for (int bit = 0; bit < 32; bit++) {
    masks[bit] = nonzero_words(lanes & (1u << bit));
    bits = masks[bit] ? bit + 1 : bits;
  }
  for (int column = 0; column < column_count(); column++, nodes += 32) {
    uint32_t *target = column_base(stack, column) + stack->height;
    for (int bit = 0; bit < bits; bit++) target += append(target, nodes[bit], masks[bit]);
  }
  stack->height += count_lanes(lanes);
}

/* ---- The tree search: rounds -------------------------------------------------------------- */

enum {
  BROAD_ROUNDS = 10, /* rounds that count as near the root */
  SMALL_TREE = 120,  /* a random tree has about 2^(variables * (length - 2) / 12) nodes */
  CHAIN_LENGTH = 4,  /* with longer clauses, chains are too rare to pay */
  MOVE_COST = 24,    /* a variable's trip through a stack, in literal visits of a sweep */
};

static struct {
  long rounds;
  int worth_sweeping; /* with more restless lanes than this, packing them first would not pay */
  bool cheap_long;    /* the long clauses are few enough for every sweep */
  Vector assigned[MAX_VARIABLES];
} search;

/* A literal's clauses of the typical length or less. */
static long count_typical(int literal) {
  const uint32_t end = database.length_end[database.typical];
  uint32_t index = database.list_start[literal];
  while (index < database.list_end[literal] && database.occurrences[index] < end) index++;
  return index - database.list_start[literal];
}

/* Stacks every assignment to the most frequent variables, in place of the root. */
static void split_root(int splits) {
  long products[MAX_VARIABLES];
  for (int variable = 0; variable < formula.variables; variable++)
    products[variable] = count_typical(2 * variable) * count_typical(2 * variable + 1);
  settled.height = 1 << splits;
  for (int column = 0; column < column_count(); column++)
    memset(column_base(&settled, column), 0, settled.height * sizeof(uint32_t));
  for (int split = 0; split < splits; split++) {
    int best = 0;
    for (int variable = 1; variable < formula.variables; variable++)
      if (products[variable] > products[best]) best = variable;
    products[best] = -1;
    uint32_t *nodes = column_base(&settled, 2 * best / 32);
    for (int node = 0; node < settled.height; node++)
      nodes[node] |= 1u << (2 * best % 32 + (node >> split & 1));
  }
}

static void start_tree(void) {
  static Buffer plane_buffer;
  size_t plane_size = database.length_end[MAX_SHORT];
  Vector *planes = reserve(&plane_buffer, MAX_PLANES * plane_size * sizeof(Vector));
  for (int plane = 0; plane < MAX_PLANES; plane++) {
    tree.planes[plane] = planes + plane * plane_size;
    tree.planes[plane][0] = NONE;
  }
  plan_sweeps();
  clear_stack(&settled, FIRST_CAPACITY);
  clear_stack(&restless, FIRST_CAPACITY);
  /* A small tree never fills the lanes, so fewer rounds are worth more nodes. */
  bool small = database.typical > 2 && formula.variables * (database.typical - 2) <= SMALL_TREE;
  split_root(small ? __builtin_ctz(LANES / 2) : 0);
  search.rounds = small ? BROAD_ROUNDS : 0;
  long short_literals = database.list_start[2 * formula.variables];
  search.worth_sweeping = LANES * short_literals / (short_literals + MOVE_COST * formula.variables);
  search.cheap_long = formula.starts[formula.clauses] < 2 * short_literals;
}

/* Returns the lanes that assigned two variables or more since the last call. */
static Vector note_assignments(const Vector *state) {
  Vector once = NONE;
  Vector twice = NONE;
  for (int variable = 0, count = formula.variables; variable < count; variable++) {
    Vector assigned = state[2 * variable] | state[2 * variable + 1];
    Vector fresh = assigned ^ search.assigned[variable];
    search.assigned[variable] = assigned;
    twice = or_and(twice, once, fresh);
    once |= fresh;
  }
  return twice;
}

/* Propagates, and stacks the lanes that survive. A lane counts as settled once a sweep assigns at
 * most one variable in it. A unit left over is not lost: the node's children propagate it. */
static void settle(Vector *state, Vector live) {
  Vector busy;
  note_assignments(state);
  do {
    live &= ~sweep_short(state);
    if (search.cheap_long) live &= ~sweep_long(state);
    busy = live & note_assignments(state);
  } while (count_lanes(busy) > search.worth_sweeping);
  make_nodes(state);
  push_nodes(&settled, state, live & ~busy);
  push_nodes(&restless, state, busy);
}

static Weighting next_weighting(void) {
  if (++search.rounds <= BROAD_ROUNDS && database.typical > 3) return BROAD;
  return database.typical <= CHAIN_LENGTH ? CHAINED : NARROW;
}

/* Replaces the settled nodes on top by their children. True if one of them is a model. */
static bool branch(void) {
  bool half_empty = settled.height <= LANES / 2;
  Vector live = pop_nodes(&settled);
  steps += count_lanes(live);
  Weighting weighting = next_weighting();
  Vector satisfied = live & ~classify(weighting);
  if (take_model(tree.state, satisfied)) return true;
  /* Only the long clauses can end a lane that satisfies all the short ones. */
  if (nonzero_words(satisfied)) live &= ~sweep_long(tree.state);
  decide(live, weighting);
  /* The preferred child is stacked last, to be taken first. */
  for (int literal = 0, count = 2 * formula.variables; literal < count; literal++) {
    tree.sibling[literal] = tree.state[literal] | tree.decisions[literal ^ 1];
    tree.state[literal] |= tree.decisions[literal];
  }
  if (!half_empty) {
    settle(tree.state, live);
    settle(tree.sibling, live);
    return false;
  }
  /* The upper half of each word is vacant, so both children fit in one state. */
  for (int literal = 0, count = 2 * formula.variables; literal < count; literal++)
    tree.state[literal] = (tree.state[literal] & 0xffff) | tree.sibling[literal] << 16;
  settle(tree.state, live | live << 16);
  return false;
}

/* Restless nodes wait until they fill a state, or until the settled ones run short. */
static bool restless_are_due(void) {
  if (restless.height >= LANES) return true;
  return settled.height < LANES && 2 * restless.height > settled.height;
}

static Answer run_tree(long rounds) {
  for (; rounds > 0; rounds--) {
    if (branch()) return SATISFIABLE;
    while (restless_are_due()) settle(tree.state, pop_nodes(&restless));
    if (!settled.height) return UNSATISFIABLE;
  }
  return UNKNOWN;
}

/* ---- The learner -------------------------------------------------------------------------- */

/* The clauses lie in one array of ints. Each is a header and then its literals, of which the
 * first two are watched; the header links it into those two watch lists. 0 is no clause. */
typedef struct {
  int next[2];
  int glue; /* decision levels in a learnt clause, 0 in an original one */
  int length;
  int literals[];
} Watched;

enum {
  HEADER_INTS = sizeof(Watched) / sizeof(int),
  RESTART_CONFLICTS = 100,
  FIRST_ROOM = 1 << 16, /* ints for learnt clauses */
};

static struct {
  int *arena;
  int used;
  int capacity;
  int watches[MAX_LITERALS];
  bool is_true[MAX_LITERALS];
  bool phase[MAX_VARIABLES];
  int level_of[MAX_VARIABLES];
  int reason[MAX_VARIABLES];
  double activity[MAX_VARIABLES];
  double bump;
  int trail[MAX_VARIABLES];
  int assigned;
  int propagated;
  int level;
  long effort; /* clause visits left in this turn */
  bool refuted;
} learner;

static Watched *watched(int reference) { return (Watched *)(learner.arena + reference); }

static void assign(int literal, int reason) {
  learner.is_true[literal] = true;
  learner.level_of[literal / 2] = learner.level;
  learner.reason[literal / 2] = reason;
  learner.trail[learner.assigned++] = literal;
}

static void backtrack(int level) {
  while (learner.assigned && learner.level_of[learner.trail[learner.assigned - 1] / 2] > level) {
    int literal = learner.trail[--learner.assigned];
    learner.is_true[literal] = false;
    learner.phase[literal / 2] = literal % 2 == 0;
    learner.propagated = learner.assigned;
  }
  learner.level = level;
}

static void watch(int reference, int side) {
  Watched *clause = watched(reference);
  clause->next[side] = learner.watches[clause->literals[side]];
  learner.watches[clause->literals[side]] = reference;
}

/* Keeps the clause that was written at the arena's end, and returns its reference. */
static int keep_clause(void) {
  int reference = learner.used;
  learner.used += HEADER_INTS + watched(reference)->length;
  watch(reference, 0);
  watch(reference, 1);
  return reference;
}

static void resize_arena(int capacity) {
  learner.capacity = capacity;
  learner.arena = realloc(learner.arena, capacity * sizeof(int));
  if (!learner.arena) abort();
}

static void start_learner(void) {
  free(learner.arena);
  memset(&learner, 0, sizeof learner);
  resize_arena(formula.starts[formula.clauses] + formula.clauses * HEADER_INTS + FIRST_ROOM);
  learner.used = 1;
  learner.bump = 1;
  for (int index = 0; index < formula.clauses; index++) {
    const uint16_t *literals = formula.literals + formula.starts[index];
    Watched *clause = watched(learner.used);
    clause->glue = 0;
    clause->length = clause_length(index);
    for (int position = 0; position < clause->length; position++)
      clause->literals[position] = literals[position];
    if (clause->length > 1)
      keep_clause();
    else if (learner.is_true[literals[0] ^ 1])
      learner.refuted = true;
    else if (!learner.is_true[literals[0]])
      assign(literals[0], 0);
  }
}

/* Visits the watchers of a literal that became false. Returns a false clause, or 0. */
static int visit_watchers(int literal) {
  for (int *link = &learner.watches[literal]; *link; learner.effort--) {
    int reference = *link;
    Watched *clause = watched(reference);
    int side = clause->literals[1] == literal;
    int other = clause->literals[!side];
    int spare = learner.is_true[other] ? clause->length : 2;
    while (spare < clause->length && learner.is_true[clause->literals[spare] ^ 1]) spare++;
    if (spare < clause->length) {
      clause->literals[side] = clause->literals[spare];
      clause->literals[spare] = literal;
      *link = clause->next[side];
      watch(reference, side);
      continue;
    }
    if (learner.is_true[other ^ 1]) return reference;
    if (!learner.is_true[other]) assign(other, reference);
    link = &clause->next[side];
  }
  return 0;
}

static void bump(int variable) {
  learner.activity[variable] += learner.bump;
  if (learner.activity[variable] < 1e100) return;
  for (int other = 0; other < formula.variables; other++) learner.activity[other] *= 1e-100;
  learner.bump *= 1e-100;
}

/* Writes the conflict's first-UIP clause at the arena's end, with the asserted literal first. */
static Watched *analyze(int conflict) {
  Watched *learnt = watched(learner.used);
  bool seen[MAX_VARIABLES] = {0};
  int pending = 0;
  int position = learner.assigned;
  learnt->length = 1;
  do {
    const Watched *clause = watched(conflict);
    for (int index = 0; index < clause->length; index++) {
      int variable = clause->literals[index] / 2;
      if (seen[variable] || learner.level_of[variable] == 0) continue;
      seen[variable] = true;
      bump(variable);
      if (learner.level_of[variable] == learner.level)
        pending++;
      else
        learnt->literals[learnt->length++] = clause->literals[index];
    }
    position--;
    while (!seen[learner.trail[position] / 2]) position--;
    conflict = learner.reason[learner.trail[position] / 2];
  } while (--pending);
  learnt->literals[0] = learner.trail[position] ^ 1;
  return learnt;
}

static void learn(int conflict) {
  Watched *learnt = analyze(conflict);
  bool level_seen[MAX_VARIABLES + 1] = {0};
  int jump = 0;
  learnt->glue = 1;
  for (int index = 1; index < learnt->length; index++) {
    int literal = learnt->literals[index];
    int level = learner.level_of[literal / 2];
    learnt->glue += !level_seen[level];
    level_seen[level] = true;
    if (level <= jump) continue;
    jump = level;
    learnt->literals[index] = learnt->literals[1];
    learnt->literals[1] = literal;
  }
  backtrack(jump);
  assign(learnt->literals[0], learnt->length > 1 ? keep_clause() : 0);
  learner.bump *= 1.05;
}

/* At level 0, drops the learnt clauses of highest glue, about half by size, and adds room. */
static void forget(void) {
  int size_by_glue[MAX_VARIABLES + 1] = {0};
  const int end = learner.used;
  for (int reference = 1; reference < end; reference += HEADER_INTS + watched(reference)->length)
    size_by_glue[watched(reference)->glue] += HEADER_INTS + watched(reference)->length;
  int max_glue = 0;
  for (int room = (end - size_by_glue[0]) / 2; max_glue < MAX_VARIABLES; max_glue++) {
    room -= size_by_glue[max_glue + 1];
    if (room < 0) break;
  }
  memset(learner.watches, 0, sizeof learner.watches);
  learner.used = 1;
  for (int reference = 1, size; reference < end; reference += size) {
    size = HEADER_INTS + watched(reference)->length;
    if (watched(reference)->glue > max_glue) continue;
    memmove(watched(learner.used), watched(reference), size * sizeof(int));
    keep_clause();
  }
  resize_arena(learner.capacity + FIRST_ROOM / 8);
}

/* The free variable of highest activity, or -1. */
static int most_active(void) {
  int best = -1;
  for (int variable = 0; variable < formula.variables; variable++) {
    if (learner.is_true[2 * variable] || learner.is_true[2 * variable + 1]) continue;
    if (best < 0 || learner.activity[variable] > learner.activity[best]) best = variable;
  }
  learner.effort -= formula.variables / 8;
  return best;
}

static Answer run_learner(long effort) {
  if (learner.refuted) return UNSATISFIABLE;
  learner.effort = effort;
  for (int conflicts = 0; learner.effort > 0;) {
    if (learner.used + HEADER_INTS + MAX_VARIABLES > learner.capacity) {
      backtrack(0);
      forget();
    }
    if (learner.propagated < learner.assigned) {
      int conflict = visit_watchers(learner.trail[learner.propagated++] ^ 1);
      if (!conflict) continue;
      if (learner.level == 0) return UNSATISFIABLE;
      learn(conflict);
      if (++conflicts % RESTART_CONFLICTS == 0) backtrack(0);
      continue;
    }
    int variable = most_active();
    if (variable < 0) {
      for (int index = 0; index < formula.variables; index++)
        model[index] = learner.is_true[2 * index];
      return SATISFIABLE;
    }
    learner.level++;
    steps++;
    assign(2 * variable + !learner.phase[variable], 0);
  }
  return UNKNOWN;
}

/* ---- Taking turns ------------------------------------------------------------------------- */

enum {
  TURN_LITERALS = 1 << 21,            /* the tree's turn, in rounds times literals: about 20 ms */
  LEARNER_EFFORT = TURN_LITERALS / 8, /* the learner's turn, in clause visits */
};

static bool solve_in_lanes(void) {
  normalize();
  build_database();
  long rounds = 1 + TURN_LITERALS / (formula.starts[formula.clauses] + 8 * formula.variables);
  /* A first walk is wasted on an unsatisfiable formula, so it is fitted to about a tenth of what
   * a random formula's tree costs. */
  long passes = 2 + (long)formula.variables * database.length_end[MAX_SHORT] / (8 * LANES);
  start_walk();
  if (run_walk(passes < rounds ? passes : rounds)) return true;
  start_tree();
  for (long turn = 0;; turn++) {
    Answer answer = run_tree(rounds);
    if (answer != UNKNOWN) return answer == SATISFIABLE;
    if (turn == 0) start_learner();
    answer = run_learner(LEARNER_EFFORT);
    if (answer != UNKNOWN) return answer == SATISFIABLE;
    if (run_walk(rounds)) return true;
  }
}

/* ---- The entrant's interface -------------------------------------------------------------- */

void init_sat(void) {
  for (int length = 0; length <= WEIGHED_LENGTH; length++)
    weight_by_length[length] = (Shorts){0} + (uint16_t)(1 << (WEIGHED_LENGTH - length));
#if VECTOR_BYTES == 32
  for (int mask = 0; mask < 1 << WORDS; mask++)
    for (int word = 0, count = 0; word < WORDS; word++)
      if (mask >> word & 1) compress_orders[mask][count++] = word;
#endif
}

int sat(char *text) {
  steps = 0;
  parse(text);
  return formula.variables <= SIEVE_VARIABLES ? solve_by_sieve() : solve_in_lanes();
}

int sat_value(int variable) {
  if (variable < 1 || variable > formula.variables) return 0;
  return model[variable - 1] ? 1 : -1;
}

long sat_steps(void) { return steps; }
