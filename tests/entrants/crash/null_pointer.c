/* says: null pointer */

int *volatile nowhere;
void init_sat(void) {}
int sat(char *formula) {
  return *nowhere;
}
