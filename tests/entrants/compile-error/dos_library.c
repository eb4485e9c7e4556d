/* says: it uses getch */

void init_sat(void) {}
int sat(char *formula) {
  return getch();
}
