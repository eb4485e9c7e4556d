/* Checks a DRAT proof backward, and looks for its first bad step if it fails. */
#pragma once

#include "verdict.h"
#include "writer.h"

/* `writer` may be NULL. Unless `explain` is set, a rejection need not name the first bad step. */
void check_drat(struct formula *formula, struct reader *reader, struct writer *writer, bool explain,
                struct verdict *verdict);
