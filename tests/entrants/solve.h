/* Brute force for the corpus: up to 8 variables, and no header, so that it hides no clash. */
static unsigned found_model;

static int holds(const char *text, unsigned model) {
  while (*text) {
    int satisfied = 0;
    do {
      int negative = *++text == '-', variable = 0;
      for (text += negative; *text >= '0'; text++) variable = 10 * variable + *text - '0';
      satisfied |= (int)(model >> (variable - 1) & 1) != negative;
    } while (*text == ',');
    if (!satisfied) return 0;
    text++;
  }
  return 1;
}

static int solve(const char *text) {
  for (found_model = 0; found_model < 1u << 8; found_model++)
    if (holds(text, found_model)) return 1;
  return 0;
}
