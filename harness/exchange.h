/* The memory that supervisor and driver share: this header, a model, then one formula.
 *
 * The supervisor touches it only while the driver is stopped. Once the entrant is loaded,
 * everything in it is no more than the entrant's claim.
 */
#ifndef EXCHANGE_H
#define EXCHANGE_H

#include <stdint.h>

enum { EXCHANGE_MODEL_OFFSET = 4096 };

/* Why the driver exited, where it knows better than the wait status. */
enum last_words {
  SAID_NOTHING,
  SAID_LOAD_FAILED, /* see `message` */
  SAID_SIGNAL,      /* `number` is the signal */
  SAID_NULL_POINTER,
  SAID_STACK_OVERFLOW,
  SAID_STOPPING, /* it tried to stop itself */
  SAID_FORBIDDEN /* `message` says what was tried; `number` is the system call */
};

enum leak_hunt { NO_HUNT, WATCH_THIS_CALL, DESCRIBE_AFTER_THIS_CALL };

struct exchange {
  /* Written by the supervisor. */
  int64_t text_offset;
  int64_t request;
  int64_t variables;
  int64_t leak_hunt;
  int64_t proof_fd;    /* open for appending; 0 if no proof is wanted */
  int64_t proof_bytes; /* writing more than this fails */

  /* Written after init_sat(). */
  int32_t max_variables;
  int32_t offers_model;
  int32_t counts_steps;
  int32_t may_give_up;
  int32_t writes_proofs;

  /* Written after each call. `reply` repeats `request`. */
  int64_t reply;
  int64_t steps;
  int32_t satisfiable;
  int32_t gave_up;

  uint64_t refused_bytes; /* the last allocation that failed */
  int32_t last_words;
  int32_t number;
  char message[512];
};

#endif
