#include "leaks.h"

#include <stddef.h>
#include <stdint.h>

enum { SLOTS = 4093 };

typedef const volatile void *address;

/* Weak, because only the sanitized driver has them. */
__attribute__((weak)) void __asan_describe_address(void *);
__attribute__((weak)) int __sanitizer_install_malloc_and_free_hooks(void (*)(address, size_t),
                                                                    void (*)(address));

/* The hooks take no context. A block whose slot is taken goes unwatched: a sample is enough. */
static struct block {
  address start;
  size_t bytes;
} blocks[SLOTS];
static bool watching;

static void on_malloc(address start, size_t bytes) {
  struct block *slot = blocks + (uintptr_t)start % SLOTS;
  if (watching && !slot->start) *slot = (struct block){start, bytes};
}

static void on_free(address start) {
  struct block *slot = blocks + (uintptr_t)start % SLOTS;
  if (slot->start == start) *slot = (struct block){NULL, 0};
}

void watch_allocations(bool from_now) {
  watching = from_now;
  if (from_now && __sanitizer_install_malloc_and_free_hooks)
    __sanitizer_install_malloc_and_free_hooks(on_malloc, on_free);
}

void describe_what_leaked(void) {
  address worst = NULL;
  size_t most = 0;
  for (const struct block *block = blocks; block < blocks + SLOTS; block++) {
    size_t total = 0;
    for (const struct block *other = block; block->start && other < blocks + SLOTS; other++)
      total += other->bytes == block->bytes ? other->bytes : 0;
    if (total <= most) continue;
    most = total;
    worst = block->start;
  }
  if (worst && __asan_describe_address) __asan_describe_address((void *)worst);
}
