/* Checks an LRAT proof as it is read. */
#pragma once

#include "verdict.h"
#include "writer.h"

/* `writer` may be NULL. */
void check_lrat(struct formula *formula, struct reader *reader, struct writer *writer,
                struct verdict *verdict);
