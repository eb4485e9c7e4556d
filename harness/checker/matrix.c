#include "matrix.h"

#include <string.h>

enum { WORDS = 4, WIDTH = 64 * WORDS, MOST_DIGITS = 10 };
_Static_assert(2 * DENSE_VARIABLES < 1 << MOST_DIGITS, "the size of any clause must fit");

typedef uint64_t vector __attribute__((vector_size(8 * WORDS)));

/* The state of one block's clauses. */
struct tally {
  vector open;                /* no literal is true */
  uint32_t counted;           /* how much of the trail */
  vector digits[MOST_DIGITS]; /* in binary, how many literals are not false */
};

/* On x86-64, the function is compiled twice, and the loader picks one for the processor. */
#ifdef __x86_64__
#define WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_VECTORS
#endif
#define INLINE __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 16")

static void reserve(struct vectors *vectors, size_t size) {
  if (size <= vectors->size) return;
  void *bytes = aligned_alloc(sizeof(vector), 2 * size);
  if (!bytes) exit(OUT_OF_MEMORY);
  if (vectors->size) memcpy(bytes, vectors->bytes, vectors->size);
  free(vectors->bytes);
  *vectors = (struct vectors){bytes, 2 * size};
}

static inline size_t block_count(const struct matrix *matrix) {
  return (matrix->slots.count + WIDTH - 1) / WIDTH;
}

static inline vector *rows_of(const struct matrix *matrix, const struct trail *trail,
                              size_t block) {
  return (vector *)matrix->rows.bytes + block * trail->literal_limit;
}

static inline struct tally *snapshot(const struct matrix *matrix, size_t index) {
  return (struct tally *)matrix->tallies.bytes + index * block_count(matrix);
}

/* Enters a clause in its vacant slot, or takes it out again. */
static void toggle(struct matrix *matrix, const struct trail *trail, const struct clause *clause) {
  uint32_t block = clause->place / WIDTH, word = clause->place % WIDTH / 64, size = clause->size;
  uint64_t bit = UINT64_C(1) << clause->place % 64;
  uint64_t *rows = (uint64_t *)rows_of(matrix, trail, block) + word;
  struct tally *tally = snapshot(matrix, 0) + block;
  for (uint32_t i = 0; i < size; i++) rows[WORDS * clause->literals[i]] ^= bit;
  UNROLLED
  for (int i = 0; i < MOST_DIGITS; i++) tally->digits[i][word] ^= size >> i & 1 ? bit : 0;
  tally->open[word] ^= bit;
}

static uint32_t add_slot(struct matrix *matrix, const struct trail *trail) {
  size_t slot = matrix->slots.count, block = slot / WIDTH;
  PUSH(matrix->slots, 0);
  if (slot % WIDTH) return (uint32_t)slot;
  reserve(&matrix->rows, (block + 1) * trail->literal_limit * sizeof(vector));
  reserve(&matrix->tallies, (block + 1) * sizeof(struct tally));
  memset(rows_of(matrix, trail, block), 0, trail->literal_limit * sizeof(vector));
  memset(snapshot(matrix, 0) + block, 0, sizeof(struct tally));
  return (uint32_t)slot;
}

void matrix_insert(struct matrix *matrix, const struct trail *trail, reference at) {
  struct clause *clause = clause_at(trail->clauses, at);
  word_array *vacant = &matrix->vacant;
  clause->place = vacant->count ? vacant->items[--vacant->count] : add_slot(matrix, trail);
  matrix->slots.items[clause->place] = at;
  matrix->snapshots.count = 0;
  if (clause->size > matrix->longest) matrix->longest = clause->size;
  toggle(matrix, trail, clause);
}

/* Moves the clauses of the last block to vacant slots of the others. */
static void drop_last_block(struct matrix *matrix, const struct trail *trail) {
  size_t end = matrix->slots.count, start = (block_count(matrix) - 1) * WIDTH, kept = 0;
  for (size_t i = 0; i < matrix->vacant.count; i++)
    if (matrix->vacant.items[i] < start) matrix->vacant.items[kept++] = matrix->vacant.items[i];
  matrix->vacant.count = kept;
  matrix->slots.count = start;
  matrix->snapshots.count = 0;
  for (size_t slot = start; slot < end; slot++)
    if (matrix->slots.items[slot]) matrix_insert(matrix, trail, matrix->slots.items[slot]);
}

void matrix_remove(struct matrix *matrix, const struct trail *trail, const struct clause *clause) {
  toggle(matrix, trail, clause);
  matrix->slots.items[clause->place] = 0;
  PUSH(matrix->vacant, clause->place);
  size_t in_last_block = (matrix->slots.count - 1) % WIDTH + 1;
  if (matrix->vacant.count >= in_last_block + WIDTH / 8) drop_last_block(matrix, trail);
}

void matrix_close(struct matrix *matrix) {
  free(matrix->slots.items);
  free(matrix->vacant.items);
  free(matrix->rows.bytes);
  free(matrix->tallies.bytes);
  free(matrix->snapshots.items);
}

/* Brings a tally up to the end of the trail. Sets `*found` to the clauses that are unit or false.
 */
INLINE void count(const struct tally *from, struct tally *to, const vector *rows,
                  const struct trail *trail, int digit_count, vector *found) {
  vector open = from->open, digits[MOST_DIGITS];
  UNROLLED
  for (int i = 0; i < digit_count; i++) digits[i] = from->digits[i];
  /* Two literals at a time. Variable 0 is in no clause, and stands in for a missing one. */
  for (uint32_t at = from->counted; at < trail->count; at += 2) {
    literal a = trail->literals[at], b = at + 1 < trail->count ? trail->literals[at + 1] : 0;
    open &= ~(rows[a] | rows[b]);
    vector one = rows[negate(a)] ^ rows[negate(b)];
    digits[0] ^= one;
    vector borrow = (one & digits[0]) | (rows[negate(a)] & rows[negate(b)]);
    UNROLLED
    for (int i = 1; i < digit_count; i++) {
      digits[i] ^= borrow;
      borrow &= digits[i];
    }
  }
  to->open = open;
  to->counted = trail->count;
  UNROLLED
  for (int i = 0; i < digit_count; i++) to->digits[i] = digits[i];
  UNROLLED
  for (int i = 1; i < digit_count; i++) open &= ~digits[i];
  *found = open;
}

/* A bit for each word that is not 0. */
INLINE unsigned occupied_words(const vector *bits) {
  uint64_t any = 0;
  UNROLLED
  for (int i = 0; i < WORDS; i++) any |= (*bits)[i];
  if (!any) return 0;
  unsigned words = 0;
  UNROLLED
  for (int i = 0; i < WORDS; i++) words |= (unsigned)((*bits)[i] != 0) << i;
  return words;
}

/* Assigns the unit of a clause that had at most one literal left. Returns whether it is false. */
INLINE bool is_false_else_assign(struct trail *trail, const struct clause *clause, reference at) {
  literal unit = 0;
  for (uint32_t i = 0; i < clause->size; i++)
    unit |= clause->literals[i] & -(uint32_t)(trail->values[clause->literals[i]] >= 0);
  if (unit && !trail->values[unit]) trail_assign(trail, unit, at);
  return !unit;
}

INLINE reference use_clauses(struct matrix *matrices, struct trail *trail, enum tier tier,
                             size_t block, const vector *found) {
  struct matrix *matrix = &matrices[tier];
  for (unsigned words = occupied_words(found); words; words &= words - 1) {
    int word = __builtin_ctz(words);
    for (uint64_t bits = (*found)[word]; bits; bits &= bits - 1) {
      reference at = matrix->slots.items[block * WIDTH + 64 * word + __builtin_ctzll(bits)];
      if (!at) continue; /* it has gone since the snapshot was taken */
      if (is_false_else_assign(trail, clause_at(trail->clauses, at), at)) return at;
      reference conflict = tier == SPARE ? matrix_propagate(matrices, trail, NEEDED) : 0;
      if (conflict) return conflict;
    }
  }
  return 0;
}

/* Goes round the blocks until all have counted the whole trail, and keeps that as a snapshot. */
INLINE reference propagate_tier(struct matrix *matrices, struct trail *trail, enum tier tier,
                                int digit_count) {
  struct matrix *matrix = &matrices[tier];
  size_t blocks = block_count(matrix), latest = matrix->snapshots.count;
  reserve(&matrix->tallies, (latest + 2) * blocks * sizeof(struct tally));
  struct tally *from = snapshot(matrix, latest), *to = from + blocks;
  for (;; from = to) {
    for (size_t block = 0; block < blocks; block++) {
      if (from[block].counted == trail->count) {
        PUSH(matrix->snapshots, trail->count);
        return 0;
      }
      trail->effort += 4 + trail->count - from[block].counted;
      vector found;
      count(&from[block], &to[block], rows_of(matrix, trail, block), trail, digit_count, &found);
      reference conflict = use_clauses(matrices, trail, tier, block, &found);
      if (conflict) return conflict;
    }
  }
}

WIDEST_VECTORS static reference propagate_with_vectors(struct matrix *matrices, struct trail *trail,
                                                       enum tier tier) {
  uint32_t longest = matrices[tier].longest;
  if (longest < 1 << 4) return propagate_tier(matrices, trail, tier, 4);
  if (longest < 1 << 6) return propagate_tier(matrices, trail, tier, 6);
  return propagate_tier(matrices, trail, tier, MOST_DIGITS);
}

reference matrix_propagate(struct matrix *matrices, struct trail *trail, enum tier last) {
  for (enum tier tier = 0; tier <= last; tier++) {
    const struct matrix *matrix = &matrices[tier];
    uint32_t counted = matrix->snapshots.count ? LAST(matrix->snapshots) : 0;
    if (!matrix->slots.count || counted == trail->count) continue;
    reference conflict = propagate_with_vectors(matrices, trail, tier);
    if (conflict) return conflict;
  }
  return 0;
}
