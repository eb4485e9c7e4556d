/* Its own meanings for names of libc and of the driver, with their headers included. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "solve.h"

int index = 3, y1 = 4, exchange, end_turn;
int select(int n) { return n + 1; }
int read(void) { return 7; }
int getline(char *line, int limit) { return limit + !line; }
int kill(void) { return 0; }
void *dlsym;

void init_sat(void) {}
int sat(char *formula) {
  if (select(index) != y1 || read() != 7 || getline(formula, 5) != 5) abort();
  printf("%g\n", M_PI + strlen(formula));
  return solve(formula);
}
