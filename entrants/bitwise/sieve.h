/* The sieve lists the assignments that break no clause. A few table look-ups test a vector of
 * them against 32 clauses.
 *
 * It splits the formula into blocks by fixing a few variables, and orders the rest anew
 * in each block. A clause belongs to the level of its last variable. A level takes assignments
 * to the variables before it, one in a word, and passes on each extension that its clauses allow.
 */
#pragma once

#include "rows.h"

enum {
  SIEVE_BATCH = 1024,  /* assignments that a level collects before it runs */
  BLOCK_PEAK_LOG = 13, /* a block's busiest level should see about 2^13 assignments */
  /* Vectors of assignments that share a pass over the tables, as registers allow. */
  SIEVE_WIDTH = VECTOR_BYTES == 64 ? 4 : 2,
  HALF = WORDS / 2,
  TABLE_VECTORS = (1 << INDEX_BITS) / WORDS,
  MAX_TABLES = (SIEVE_VARIABLES + INDEX_BITS - 1) / INDEX_BITS,
};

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
  Vector *table_memory;
  Vector *unused_tables;
} sieve;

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

/* Even a level without clauses has one. */
static int group_count(const Level *level) { return 1 + (level->rows.count - 1) / 32; }

static int table_count(int depth) { return depth ? (depth + INDEX_BITS - 1) / INDEX_BITS : 1; }

INLINE int group_vectors(int tables) { return 2 + tables * TABLE_VECTORS; }

/* Writes one group's tables from its columns: for each variable, the clauses that hold it. A
 * column has the positive ones in its lower half, and the negative ones in its upper. */
static void build_group(int depth, const Vector *columns, int group) {
  Vector *target = sieve.unused_tables;
  *target++ = NONE + columns[sieve.levels[depth].variable][group];
  *target++ = NONE + columns[sieve.levels[depth].variable][group + HALF];
  for (int table = 0; table < table_count(depth); table++) {
    Vector satisfied[TABLE_VECTORS] = {0};
    UNROLLED
    for (int bit = 0; bit < INDEX_BITS; bit++) {
      if (table * INDEX_BITS + bit >= depth) continue;
      int variable = sieve.levels[table * INDEX_BITS + bit].variable;
      Vector if_true = NONE + columns[variable][group];
      Vector if_false = NONE + columns[variable][group + HALF];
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
  if (!level->rows.count) {
    memset(sieve.unused_tables, 0, group_vectors(table_count(depth)) * sizeof(Vector));
    sieve.unused_tables += group_vectors(table_count(depth));
    return;
  }
  for (int base = 0; base < groups; base += HALF) {
    uint32_t halves[32][2][HALF];
    for (int row = 0; row < 32; row++) {
      memcpy(halves[row][0], level->rows.positive + row * groups + base, sizeof **halves);
      memcpy(halves[row][1], level->rows.negative + row * groups + base, sizeof **halves);
    }
    Vector columns[SIEVE_VARIABLES];
    transpose(columns, (const uint32_t *)halves, WORDS);
    for (int group = 0; group < HALF && base + group < groups; group++)
      build_group(depth, columns, group);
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

/* For each assignment, open clauses that hold the level's variable, and its negation. */
typedef struct {
  Vector positive[SIEVE_WIDTH];
  Vector negative[SIEVE_WIDTH];
} Needs;

INLINE void test_group(Needs *needs, const Vector *group, const Vector *assignments,
                       const int tables, const bool is_first) {
#if VECTOR_BYTES == 64
  /* gcc would load the tables again for each vector of assignments. */
  Vector held[2 + MAX_TABLES] = {0};
  UNROLLED
  for (int index = 0; index < 2 + MAX_TABLES; index++) {
    if (index >= 2 + tables) continue;
    held[index] = group[index];
    __asm__("" : "+v"(held[index]));
  }
  group = held;
#endif
  UNROLLED
  for (int part = 0; part < SIEVE_WIDTH; part++) {
    Vector open = open_clauses(group + 2, assignments[part], tables);
    if (is_first) {
      needs->positive[part] = open & group[0];
      needs->negative[part] = open & group[1];
    } else {
      needs->positive[part] = or_and(needs->positive[part], open, group[0]);
      needs->negative[part] = or_and(needs->negative[part], open, group[1]);
    }
  }
}

INLINE int extend_by_tables(int depth, const uint32_t *source, int count, const int tables) {
  Level *level = &sieve.levels[depth];
  const int stride = group_vectors(tables);
  const Vector *first = level->tables;
  const Vector *end = first + group_count(level) * stride;
  uint32_t *target = level[1].queue + level[1].waiting;
  for (; count > 0; count -= SIEVE_WIDTH * WORDS, source += SIEVE_WIDTH * WORDS) {
    Vector assignments[SIEVE_WIDTH];
    UNROLLED
    for (int part = 0; part < SIEVE_WIDTH; part++) assignments[part] = load(source + part * WORDS);
    Needs needs;
    test_group(&needs, first, assignments, tables, true);
    for (const Vector *group = first + stride; group < end; group += stride)
      test_group(&needs, group, assignments, tables, false);
    uint64_t present = count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
    UNROLLED
    for (int part = 0; part < SIEVE_WIDTH; part++, present >>= WORDS) {
      Vector assignment = assignments[part];
      target += append(target, assignment, present & zero_words(needs.positive[part]));
      target +=
          append(target, assignment | 1u << depth, present & zero_words(needs.negative[part]));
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

static bool solve_by_sieve(void) {
  static Buffer table_buffer;
  Rows rows = make_rows(SIEVE_VARIABLES - BLOCK_PEAK_LOG + 2); /* room for every split */
  size_t groups = rows.count / 32 + SIEVE_VARIABLES;
  size_t group_size = group_vectors(MAX_TABLES) * sizeof(Vector);
  sieve.table_memory = reserve(&table_buffer, groups * group_size);
  return split_into_blocks(rows, UINT32_MAX >> (32 - formula.variables), count_splits(rows));
}
