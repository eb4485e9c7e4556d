/* What an entrant implements. Including this header is optional.
 *
 * A formula is one or more clauses with no spaces, as in "(-1,2,-3)(4,-1)(2)".
 * Variables count from 1. A clause is never empty, and may repeat a literal or
 * hold a variable with both signs. cnf.h has a parser.
 */
#ifndef SAT_H
#define SAT_H

#ifdef __cplusplus
extern "C" {
#endif

/* Called once per process, before the first formula. Its time is charged. */
void init_sat(void);

/* 0: unsatisfiable; anything else: satisfiable. The string is writable, and
 * stays valid until the next call. */
int sat(char *formula);

/* The rest is optional. */

/* After a satisfiable answer: >0 true, <0 false, 0 either. Asked for each
 * variable from 1 to the highest in the formula. The model is checked. */
int sat_value(int variable);

/* Decisions or flips of the last call. */
long sat_steps(void);

/* The highest variable that the entrant can take; 1000 when absent. */
int sat_max_variables(void);

/* After sat() returned 0: nonzero if that meant "I do not know". Defining it
 * declares the solver incomplete. */
int sat_gave_up(void);

/* Where a proof is wanted, called before each sat(), and otherwise never. Write
 * DRAT or LRAT to the stream, which is valid for that sat() only and is flushed
 * for you. It is a FILE *, named so that <stdio.h> stays out. */
#ifdef __linux__
struct _IO_FILE;
void sat_proof(struct _IO_FILE *proof);
#endif

#ifdef __cplusplus
}
#endif

#endif
