/* The tree search's nodes: in lanes while they are worked on, and on stacks while they wait. */
#pragma once

#include "clauses.h"

/* The nodes in work. */
static struct {
  _Alignas(2 * VECTOR_BYTES) Vector state[2 * STATE_SIZE]; /* followed by its sibling */
  Vector decisions[STATE_SIZE]; /* for each literal, the lanes that try it first */
} tree;

static Vector *const sibling = tree.state + STATE_SIZE;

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

/* Further columns hold numbers: the slot of a node's parent, and its branch in a proof's record. */
typedef enum { PARENT, BRANCH } Tag;

static int tag_columns;

/* These hold the literal that pads clauses, too. */
static int literal_columns(void) { return formula.variables / 16 + 1; }

static int column_count(void) { return literal_columns() + tag_columns; }

/* A state's tags follow its literals and the padding, in the order of the nodes. */
static uint32_t *tags_of(Vector *state, Tag tag) {
  return (uint32_t *)(state + 32 * (literal_columns() + tag));
}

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
static Vector pop_nodes(Stack *stack, Vector *state) {
  int count = stack->height < LANES ? stack->height : LANES;
  stack->height -= count;
  for (int column = 0; column < literal_columns(); column++)
    transpose(state + 32 * column, column_base(stack, column) + stack->height, WORDS);
  for (int tag = 0; tag < tag_columns; tag++)
    memcpy(tags_of(state, tag), column_base(stack, literal_columns() + tag) + stack->height,
           count * sizeof(uint32_t));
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
