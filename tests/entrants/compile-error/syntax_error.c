/* says: syntax_error.c:5 */

void init_sat(void) {}
int sat(char *formula) {
  return 1 +;
}
