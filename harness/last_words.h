/* Notes in the exchange why the driver is about to die, so that the author can be told. */
#ifndef LAST_WORDS_H
#define LAST_WORDS_H

#include "exchange.h"

/* 1 in the build that hosts an entrant compiled with sanitizers. */
#ifndef SANITIZED
#define SANITIZED 0
#endif

/* Call once, from main(). */
void arrange_last_words(struct exchange *);

_Noreturn void exit_saying(enum last_words, int number, const char *message);

#endif
