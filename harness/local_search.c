#include "local_search.h"

#include <stdbool.h>
#include <stdlib.h>

/* The sweep ignores longer clauses than SWEPT_LENGTH, which are hardly ever false. */
enum { LANE_WORDS = 4, ENOUGH_LANES = 32, SWEPT_LENGTH = 20 };

typedef uint64_t lanes __attribute__((vector_size(8 * LANE_WORDS)));

#ifdef __x86_64__
#define WITH_WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WITH_WIDE_VECTORS
#endif

/* Variable v has the literals 2v and, negated, 2v + 1. */
struct variable {
  bool value;
  int breaks, makes;
  int64_t flipped_at;
};

struct clause {
  int true_count, true_variables; /* the second is their exclusive or */
  int place;                      /* among the false clauses */
};

struct search {
  enum search_kind kind;
  uint64_t random;
  int64_t visits, flips;
  int variable_count, clause_count, false_count;
  struct variable *variables;
  struct clause *clauses;
  int *literals, *clause_starts, *occurrences, *occurrence_starts, *false_clauses;
  int models;
  /* For the sweep: the lanes in which each literal is false. Literal 0 pads, and is always false;
   * the place of literal 1 holds the lanes that have reached a model. */
  lanes *is_false;
  /* For each occurrence of each literal: a count, and that many pairs of the clause's others. */
  int *others;
  /* Novelty's noise in 65,536ths, and when and at what it was last adapted. */
  int noise, adapted_false_count;
  int64_t adapted_at;
};

static uint64_t random_word(struct search *self) { /* SplitMix64 */
  uint64_t word = self->random += 0x9e3779b97f4a7c15;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
  word = (word ^ word >> 27) * 0x94d049bb133111eb;
  return word ^ word >> 31;
}

static int random_below(struct search *self, int bound) {
  return (int)((random_word(self) >> 32) * (uint64_t)bound >> 32);
}

/* Drops repeated literals and tautologies, and counts each literal's occurrences. */
static void read_clauses(struct search *self, const int32_t *given, size_t count, int *seen_in) {
  int size = 0, number = 1;
  bool tautology = false;
  for (size_t i = 0; i < count; i++) {
    int literal = 2 * abs(given[i]) + (given[i] < 0);
    if (literal) {
      tautology |= seen_in[literal ^ 1] == number;
      if (seen_in[literal] != number) self->literals[size++] = literal;
      seen_in[literal] = number;
      continue;
    }
    if (tautology) size = self->clause_starts[self->clause_count];
    if (!tautology) self->clause_starts[++self->clause_count] = size;
    tautology = false;
    number++;
  }
  for (int i = 0; i < size; i++) self->occurrence_starts[self->literals[i]]++;
}

static void list_occurrences(struct search *self) {
  for (int literal = 1; literal <= 2 * self->variable_count + 2; literal++)
    self->occurrence_starts[literal] += self->occurrence_starts[literal - 1];
  for (int clause = self->clause_count - 1; clause >= 0; clause--)
    for (int i = self->clause_starts[clause]; i < self->clause_starts[clause + 1]; i++)
      self->occurrences[--self->occurrence_starts[self->literals[i]]] = clause;
}

static bool list_others(struct search *self) {
  size_t size = 2 * (size_t)self->variable_count;
  for (int clause = 0; clause < self->clause_count; clause++) {
    int length = self->clause_starts[clause + 1] - self->clause_starts[clause];
    if (length <= SWEPT_LENGTH) size += (size_t)(length * (length + 1));
  }
  int *next = self->others = calloc(size, sizeof *next);
  for (int literal = 2; next && literal < 2 * self->variable_count + 2; literal++) {
    for (int i = self->occurrence_starts[literal]; i < self->occurrence_starts[literal + 1]; i++) {
      const int *starts = self->clause_starts + self->occurrences[i];
      int length = starts[1] - starts[0];
      if (length > SWEPT_LENGTH) continue;
      *next++ = length / 2;
      for (int j = starts[0]; j < starts[1]; j++)
        if (self->literals[j] != literal) *next++ = self->literals[j];
      next += length % 2 == 0;
    }
    *next++ = -1;
  }
  return next != NULL;
}

static bool start_sweep(struct search *self) {
  self->is_false =
      aligned_alloc(sizeof(lanes), (2 * (size_t)self->variable_count + 2) * sizeof(lanes));
  if (!self->is_false) return false;
  self->is_false[1] = (lanes){0};
  self->is_false[0] = ~self->is_false[1];
  for (int v = 1; v <= self->variable_count; v++) {
    for (int word = 0; word < LANE_WORDS; word++) self->is_false[2 * v][word] = random_word(self);
    self->is_false[2 * v + 1] = ~self->is_false[2 * v];
  }
  return list_others(self);
}

/* A lane flips if that breaks no more clauses than it mends, up to two. One offer in five may
 * also break two to mend one. */
WITH_WIDE_VECTORS static void sweep(struct search *self) {
  lanes *is_false = self->is_false, unsatisfied = {0};
  const int *next = self->others;
  for (int v = 1; v <= self->variable_count; v++) {
    lanes more_than[2][3]; /* for each sign: more than n clauses depend on that literal alone */
    for (int sign = 0; sign < 2; sign++) {
      lanes one = {0}, two = {0}, three = {0};
      for (int pairs; (pairs = *next++) >= 0;) {
        lanes others_false = ~(lanes){0};
        for (; pairs; pairs--, next += 2) others_false &= is_false[next[0]] & is_false[next[1]];
        three |= two & others_false;
        two |= one & others_false;
        one |= others_false;
      }
      more_than[sign][0] = one;
      more_than[sign][1] = two;
      more_than[sign][2] = three;
    }
    lanes mends[3], breaks[3], *own = is_false + 2 * v;
    for (int n = 0; n < 3; n++) {
      mends[n] = (own[0] & more_than[0][n]) | (own[1] & more_than[1][n]);
      breaks[n] = (own[1] & more_than[0][n]) | (own[0] & more_than[1][n]);
    }
    lanes flip = ~breaks[0] | (mends[0] & ~breaks[1]) | (mends[1] & ~breaks[2]);
    if (random_below(self, 5) == 0) flip |= mends[0] & ~breaks[2];
    own[0] ^= flip;
    own[1] ^= flip;
    unsatisfied |= mends[0];
  }
  is_false[1] |= ~unsatisfied;
  self->visits += next - self->others;
  self->models = 0;
  for (int word = 0; word < LANE_WORDS; word++)
    self->models += __builtin_popcountll(is_false[1][word]);
}

static void add_to_makes(struct search *self, int clause, int change) {
  for (int i = self->clause_starts[clause]; i < self->clause_starts[clause + 1]; i++)
    self->variables[self->literals[i] / 2].makes += change;
}

static void mark_false(struct search *self, int clause) {
  self->clauses[clause].place = self->false_count;
  self->false_clauses[self->false_count++] = clause;
  add_to_makes(self, clause, 1);
}

static void mark_true(struct search *self, int clause) {
  int last = self->false_clauses[--self->false_count];
  self->false_clauses[self->clauses[clause].place] = last;
  self->clauses[last].place = self->clauses[clause].place;
  add_to_makes(self, clause, -1);
}

static void start_walk(struct search *self) {
  for (int v = 1; v <= self->variable_count; v++) self->variables[v].value = random_below(self, 2);
  for (int number = 0; number < self->clause_count; number++) {
    struct clause *clause = self->clauses + number;
    for (int i = self->clause_starts[number]; i < self->clause_starts[number + 1]; i++) {
      if (self->variables[self->literals[i] / 2].value == (self->literals[i] & 1)) continue;
      clause->true_count++;
      clause->true_variables ^= self->literals[i] / 2;
    }
    if (clause->true_count == 0) mark_false(self, number);
    if (clause->true_count == 1) self->variables[clause->true_variables].breaks++;
  }
  self->adapted_false_count = self->false_count;
  self->models = self->false_count == 0;
}

static void make_true(struct search *self, int literal) {
  const int v = literal / 2, *starts = self->occurrence_starts;
  struct variable *variables = self->variables;
  variables[v].value ^= 1;
  variables[v].flipped_at = ++self->flips;
  for (int i = starts[literal], end = starts[literal + 1]; i < end; i++) {
    struct clause *clause = self->clauses + self->occurrences[i];
    if (clause->true_count == 1) variables[clause->true_variables].breaks--;
    clause->true_variables ^= v;
    if (clause->true_count++) continue;
    variables[v].breaks++;
    mark_true(self, self->occurrences[i]);
  }
  for (int i = starts[literal ^ 1], end = starts[(literal ^ 1) + 1]; i < end; i++) {
    struct clause *clause = self->clauses + self->occurrences[i];
    clause->true_variables ^= v;
    if (--clause->true_count == 1) variables[clause->true_variables].breaks++;
    if (clause->true_count) continue;
    variables[v].breaks--;
    mark_false(self, self->occurrences[i]);
  }
  self->visits += starts[2 * v + 2] - starts[2 * v];
  self->models = self->false_count == 0;
}

static int pick_as_walksat(struct search *self, const int *literals, int length) {
  int best = 0, least = INT32_MAX, ties = 0;
  for (int i = 0; i < length; i++) {
    int breaks = self->variables[literals[i] / 2].breaks;
    if (breaks > least) continue;
    ties = breaks == least ? ties + 1 : 1;
    least = breaks;
    if (random_below(self, ties) == 0) best = literals[i];
  }
  return least && random_below(self, 2) ? literals[random_below(self, length)] : best;
}

static bool is_better(const struct search *self, int literal, int rival) {
  const struct variable *one = self->variables + literal / 2, *other = self->variables + rival / 2;
  int advantage = (other->breaks - other->makes) - (one->breaks - one->makes);
  return !rival || advantage > 0 || (advantage == 0 && one->flipped_at < other->flipped_at);
}

static void adapt_noise(struct search *self) {
  bool improved = self->false_count < self->adapted_false_count;
  if (!improved && self->flips - self->adapted_at <= self->clause_count / 6) return;
  self->noise += improved ? -self->noise / 10 : (65536 - self->noise) / 5;
  self->adapted_at = self->flips;
  self->adapted_false_count = self->false_count;
}

static int pick_as_novelty(struct search *self, const int *literals, int length) {
  adapt_noise(self);
  if (length == 1 || random_below(self, 100) == 0) return literals[random_below(self, length)];
  int best = 0, second = 0;
  int64_t latest = 1;
  for (int i = 0; i < length; i++) {
    int64_t flipped_at = self->variables[literals[i] / 2].flipped_at;
    if (flipped_at > latest) latest = flipped_at;
    if (is_better(self, literals[i], best)) {
      second = best;
      best = literals[i];
    } else if (is_better(self, literals[i], second)) {
      second = literals[i];
    }
  }
  bool is_latest = self->variables[best / 2].flipped_at == latest;
  return is_latest && random_below(self, 65536) < self->noise ? second : best;
}

static void walk(struct search *self) {
  int clause = self->false_clauses[random_below(self, self->false_count)];
  const int *literals = self->literals + self->clause_starts[clause];
  int length = self->clause_starts[clause + 1] - self->clause_starts[clause];
  if (self->kind == WALKSAT)
    make_true(self, pick_as_walksat(self, literals, length));
  else
    make_true(self, pick_as_novelty(self, literals, length));
}

struct search *search_start(enum search_kind kind, const int32_t *literals, size_t count,
                            int variables, uint64_t seed) {
  struct search *self = malloc(sizeof *self);
  if (!self) return NULL;
  size_t most_clauses = count / 2 + 1, literal_range = 2 * (size_t)variables + 3;
  *self = (struct search){.kind = kind, .random = seed, .visits = 1, .variable_count = variables};
  self->variables = calloc((size_t)variables + 1, sizeof *self->variables);
  self->clauses = calloc(most_clauses, sizeof *self->clauses);
  self->literals = calloc(2 * (count + most_clauses + literal_range), sizeof(int));
  if (!self->variables || !self->clauses || !self->literals) {
    search_free(self);
    return NULL;
  }
  self->occurrences = self->literals + count;
  self->clause_starts = self->occurrences + count;
  self->false_clauses = self->clause_starts + most_clauses;
  self->occurrence_starts = self->false_clauses + most_clauses;
  read_clauses(self, literals, count, self->occurrence_starts + literal_range);
  list_occurrences(self);
  if (kind != SWEEP) start_walk(self);
  if (kind != SWEEP || start_sweep(self)) return self;
  search_free(self);
  return NULL;
}

struct effort search_continue(struct search *self, int64_t limit) {
  int enough = self->kind == SWEEP ? ENOUGH_LANES : 1;
  while (self->models < enough && self->visits < limit) (self->kind == SWEEP ? sweep : walk)(self);
  return (struct effort){self->visits, self->models};
}

void search_free(struct search *self) {
  free(self->variables);
  free(self->clauses);
  free(self->literals);
  free(self->is_false);
  free(self->others);
  free(self);
}
