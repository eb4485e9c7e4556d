/* says: looks like C++ */

#include <iostream>
using namespace std;
void init_sat(void) {}
int sat(char *formula) {
  cout << formula;
  return 1;
}
