/* Finds where a leaked block was allocated, in the sanitized driver. LeakSanitizer cannot: it needs
 * ptrace, and overlooks what is still reachable. */
#ifndef LEAKS_H
#define LEAKS_H

#include <stdbool.h>

void watch_allocations(bool);

/* Of the watched blocks that are still there, has the sanitizer describe one of the size that
 * takes the most room. */
void describe_what_leaked(void);

#endif
