/* The sieve lists the assignments that break no clause. A few table look-ups test a vector of
 * them against 32 clauses.
 *
 * It splits the formula into blocks by fixing a few variables, and orders the rest anew
 * in each block. A clause belongs to the level of its last variable. A level takes assignments
 * to the variables before it, one in a word, and passes on each extension that its clauses allow.
 */
#pragma once

#include <limits.h>

#include "formula.h"

enum {
  SIEVE_VARIABLES = 32,
  SIEVE_BATCH = 1024,  /* assignments that a level collects before it runs */
  BLOCK_PEAK_LOG = 13, /* a block's busiest level should see about 2^13 assignments */
  WEIGHED_LENGTH = 11, /* longer clauses have no say in the variable order */
  ROW_PADDING = 64,    /* vector loads and stores run past the last row */
  /* Vectors of assignments that share a pass over the tables, as registers allow. */
  SIEVE_WIDTH = VECTOR_BYTES == 64 ? 4 : 2,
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
  uint32_t queue[3 * SIEVE_BATCH + SIEVE_WIDTH * WORDS];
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

/* Proportional to the share of assignments that a clause rules out. */
static Shorts weight_by_length[SIEVE_VARIABLES + 1];

static void init_sieve(void) {
  for (int length = 0; length <= WEIGHED_LENGTH; length++)
    weight_by_length[length] = (Shorts){0} + (uint16_t)(1 << (WEIGHED_LENGTH - length));
}

/* For each variable, a total weight of clauses. An overflow only spoils the variable order. */
typedef union {
  uint16_t of[SIEVE_VARIABLES];
  Shorts parts[SIEVE_VARIABLES / SHORTS];
} Degrees;

INLINE void add_degrees(Degrees *degrees, uint32_t variables, uint32_t whole_clause) {
  Shorts weight = weight_by_length[__builtin_popcount(whole_clause)];
  UNROLLED
  for (int part = 0; part < SIEVE_VARIABLES / SHORTS; part++)
    degrees->parts[part] = add_masked(degrees->parts[part], weight, variables >> part * SHORTS);
}

/* Sums the clauses that hold each variable. Two sums take turns, so that neither has to wait. */
INLINE Degrees sum_degrees(Rows rows) {
  Degrees sums[2] = {0};
  int row = 0;
  for (; row + 1 < rows.count; row += 2) {
    UNROLLED
    for (int odd = 0; odd < 2; odd++) {
      uint32_t variables = rows.positive[row + odd] | rows.negative[row + odd];
      add_degrees(sums + odd, variables, variables);
    }
  }
  if (row < rows.count) {
    uint32_t variables = rows.positive[row] | rows.negative[row];
    add_degrees(sums, variables, variables);
  }
  for (int part = 0; part < SIEVE_VARIABLES / SHORTS; part++)
    sums[0].parts[part] += sums[1].parts[part];
  return sums[0];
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
  Degrees degrees = sum_degrees(rows);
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
    Degrees lost = sum_degrees(taken);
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
    uint64_t present = count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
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
  Degrees positive = {0};
  Degrees negative = {0};
  for (int row = 0; row < rows.count; row++) {
    add_degrees(&positive, rows.positive[row], rows.positive[row] | rows.negative[row]);
    add_degrees(&negative, rows.negative[row], rows.positive[row] | rows.negative[row]);
  }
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
