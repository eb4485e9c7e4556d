/* Walks from the conflict back to the formula, and puts each lemma that is needed to the ledger. */
#pragma once

#include "timeline.h"
#include "writer.h"

/* Whether the ledger accepts. If not, sets `*failed` to the clause at fault. `writer` may be NULL.
 */
bool check_backward(struct timeline *timeline, const struct formula *formula, struct writer *writer,
                    reference *failed);
