/* Checks a proof in whichever format it is. */
#pragma once

#include "verdict.h"
#include "writer.h"

/* `writer` may be NULL. The verdict's format is set first, in case memory runs out. */
void check_proof(struct formula *formula, struct file *proof, struct writer *writer,
                 struct verdict *verdict);
