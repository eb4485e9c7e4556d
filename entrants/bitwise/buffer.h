/* Buffers outlive a call, because fresh pages cost more than an easy formula does. */
#pragma once

#include <stdlib.h>
#include <string.h>

typedef struct {
  void *memory;
  size_t size;
} Buffer;

/* Returns room for `size` bytes. What the buffer held is lost. */
static void *reserve(Buffer *buffer, size_t size) {
  if (size < buffer->size) return buffer->memory;
  free(buffer->memory);
  buffer->size = (size + size / 4 + 64) / 64 * 64;
  buffer->memory = aligned_alloc(64, buffer->size);
  if (!buffer->memory) abort();
  return buffer->memory;
}

/* Returns room for `size` bytes, and keeps what the buffer held. */
static void *enlarge(Buffer *buffer, size_t size) {
  if (size < buffer->size) return buffer->memory;
  Buffer larger = {0};
  reserve(&larger, 2 * size);
  if (buffer->memory) memcpy(larger.memory, buffer->memory, buffer->size);
  free(buffer->memory);
  *buffer = larger;
  return buffer->memory;
}
