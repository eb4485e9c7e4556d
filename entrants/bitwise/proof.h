/* Writes a proof in binary LRAT. A lemma is its number, a list of literals, and a list of hints:
 * the clauses that become units, one after the other, and at last false, if the lemma is false. */
#pragma once

#include <stdio.h>

#include "formula.h"

enum {
  PROOF_BLOCK = 1 << 16,
  LONGEST_LIST = 5 * (MAX_VARIABLES + 4), /* in bytes */
};

static struct {
  FILE *stream; /* null if no proof is wanted */
  int lemmas;
  size_t used;
  uint8_t block[PROOF_BLOCK + LONGEST_LIST];
} proof;

/* Seven bits a byte, lowest first. The top bit says that more follow. */
INLINE void write_number(uint32_t number) {
  uint64_t bytes = 0;
  UNROLLED
  for (int byte = 0; byte < 5; byte++) bytes |= (uint64_t)(number >> 7 * byte & 127) << 8 * byte;
  int last = (63 - __builtin_clzll(bytes | 1)) / 8;
  bytes |= 0x80808080 & ((UINT64_C(1) << 8 * last) - 1);
  size_t used = proof.used;
  UNROLLED
  for (int byte = 0; byte < 8; byte++) proof.block[used + byte] = bytes >> 8 * byte;
  proof.used = used + last + 1;
}

INLINE void write_literal(int literal) { write_number(literal + 2); }

INLINE void write_clause_number(int number) { write_number(2u * number); }

static void flush_proof(void) {
  if (proof.used) fwrite(proof.block, 1, proof.used, proof.stream);
  proof.used = 0;
}

static void end_list(void) {
  proof.block[proof.used++] = 0;
  if (proof.used >= PROOF_BLOCK) flush_proof();
}

/* Returns the lemma's number. */
static int begin_lemma(void) {
  int number = formula.given_clauses + ++proof.lemmas;
  proof.block[proof.used++] = 'a';
  write_clause_number(number);
  return number;
}

static void delete_clauses(const int *numbers, int count) {
  if (!count) return;
  proof.block[proof.used++] = 'd';
  for (int index = 0; index < count; index++) write_clause_number(numbers[index]);
  end_list();
}

/* The stream is valid for one formula only. */
static void close_proof(void) {
  flush_proof();
  proof.stream = NULL;
  proof.lemmas = 0;
}
