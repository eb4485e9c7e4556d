/* Allocation that ends the program when it fails, and arrays that grow. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

enum status { VERIFIED, REJECTED, NO_PROOF, OUT_OF_MEMORY, FILE_ERROR };

#define ARRAY(type)         \
  struct {                  \
    type *items;            \
    size_t count, capacity; \
  }

/* Makes room for `wanted` items. */
#define RESERVE(array, wanted)                                                                  \
  do {                                                                                          \
    if ((wanted) > (array).capacity)                                                            \
      (array).items = enlarge((array).items, &(array).capacity, wanted, sizeof *(array).items); \
  } while (0)

#define PUSH(array, item)                  \
  do {                                     \
    RESERVE(array, (array).count + 1);     \
    (array).items[(array).count++] = item; \
  } while (0)

/* Appends zeros until there are `wanted` items. */
#define EXTEND(array, wanted)                                             \
  do {                                                                    \
    if ((wanted) <= (array).count) break;                                 \
    RESERVE(array, wanted);                                               \
    __builtin_memset((array).items + (array).count, 0,                    \
                     ((wanted) - (array).count) * sizeof *(array).items); \
    (array).count = wanted;                                               \
  } while (0)

#define LAST(array) ((array).items[(array).count - 1])

typedef ARRAY(uint32_t) word_array;
typedef ARRAY(int64_t) number_array;

void *allocate(size_t count, size_t size); /* zeroed */
void *reallocate(void *items, size_t count, size_t size);
void *enlarge(void *items, size_t *capacity, size_t wanted, size_t size);

/* An index that must fit in 31 bits. Passing that limit counts as running out of memory. */
static inline uint32_t narrow(size_t index) {
  if (index >= INT32_MAX) exit(OUT_OF_MEMORY);
  return (uint32_t)index;
}
