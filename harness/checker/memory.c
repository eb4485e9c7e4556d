#include "memory.h"

void *allocate(size_t count, size_t size) {
  void *items = calloc(count ? count : 1, size);
  if (!items) exit(OUT_OF_MEMORY);
  return items;
}

void *reallocate(void *items, size_t count, size_t size) {
  items = reallocarray(items, count, size);
  if (!items) exit(OUT_OF_MEMORY);
  return items;
}

void *enlarge(void *items, size_t *capacity, size_t wanted, size_t size) {
  *capacity = wanted + wanted / 2 + 2;
  return reallocate(items, *capacity, size);
}
