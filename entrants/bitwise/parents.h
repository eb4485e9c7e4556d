/* The recursive weights of the nodes that have children waiting.
 *
 * They are kept by groups, as they were computed. A group has a byte for each node and variable,
 * with four bits for each literal, and last a vector of each node's scale. Blocks of variables are
 * transposed, so that a node's weights can be picked up in pieces of 16 bytes.
 */
#pragma once

#include "bytes.h"
#include "stack.h"
#include "ternary.h"

enum {
  GROUP = VECTOR_BYTES, /* nodes. Node n of group g has the slot g * GROUP + n. */
  SPARE_GROUPS = 32,
  MAX_GROUPS = 1 << 11,
};

static struct {
  Buffer buffer;
  int groups;
  int vacant[MAX_GROUPS];
  int vacancies;
} parents;

static size_t group_size(void) { return (ternary.blocks * BLOCK + 1) * sizeof(Bytes); }

static Bytes *group_weights(int group) {
  return (Bytes *)((char *)parents.buffer.memory + group * group_size());
}

static Bytes *group_scales(int group) { return group_weights(group) + ternary.blocks * BLOCK; }

/* A node's piece of the first block. The next is BLOCK vectors on. */
static const uint8_t *first_piece(uint32_t slot) {
  return (uint8_t *)(group_weights(slot / GROUP) + slot % 16) + slot % GROUP / 16 * 16;
}

/* The root's parent is slot 0, with even weights. */
static void start_parents(uint8_t scale) {
  parents.groups = 1;
  parents.vacancies = 0;
  memset(reserve(&parents.buffer, group_size()), 0, group_size());
  *group_scales(0) = every_byte(scale);
}

static void mark_parents(bool *used, const Stack *stack) {
  const uint32_t *slots = column_base(stack, literal_columns() + PARENT);
  for (int node = 0; node < stack->height; node++) used[slots[node] / GROUP] = true;
}

/* Finds room for a round, in the groups in which no waiting node has its parent. */
static void vacate_groups(void) {
  if (parents.vacancies >= LANES / GROUP) return;
  static bool used[MAX_GROUPS];
  memset(used, false, sizeof used);
  mark_parents(used, &settled);
  mark_parents(used, &restless);
  int in_use = 0;
  for (int group = 0; group < parents.groups; group++) in_use += used[group];
  int wanted = in_use + in_use / 4 + SPARE_GROUPS;
  if (wanted > parents.groups) parents.groups = wanted < MAX_GROUPS ? wanted : MAX_GROUPS;
  enlarge(&parents.buffer, parents.groups * group_size());
  /* To lose a parent costs only the quality of a decision. */
  bool full = parents.groups - in_use < LANES / GROUP;
  parents.vacancies = 0;
  for (int group = parents.groups - 1; group >= 0; group--)
    if (full || !used[group]) parents.vacant[parents.vacancies++] = group;
}
