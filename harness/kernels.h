/* Loops over whole formulas that would be slow in Python. `literals` ends each clause with 0. */
#ifndef KERNELS_H
#define KERNELS_H

#include <stddef.h>
#include <stdint.h>

/* Both return the bytes written. `text` needs room for a sign, the digits and a separator for
 * each of the `count` entries, and for at least 7 bytes each. `before` is the entry
 * that precedes them, or 0. */
size_t write_parenthesized(const int32_t *literals, size_t count, int32_t before, char *text);
size_t write_dimacs_clauses(const int32_t *literals, size_t count, int32_t before, char *text);

/* The offset in `text` of the first clause that some completion of `model` makes false, or -1.
 * `text` is in the exact 1992 syntax and ends in '\0'. `model[v]` is >0, <0 or 0 for either, for
 * v up to `variables`; it is left holding 1, -1 or 0. */
long find_false_clause(const char *text, int8_t *model, long variables);

#endif
