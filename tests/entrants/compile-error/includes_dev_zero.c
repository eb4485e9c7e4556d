/* says: may include only */

#include "/dev/zero"
