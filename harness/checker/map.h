/* Maps a stranger's positive numbers to ours, in memory that does not depend on their size. */
#pragma once

#include "memory.h"

struct map_entry {
  uint64_t key;
  uint32_t value;
};

struct map {
  uint64_t direct_limit; /* smaller keys index `direct`; the others are hashed */
  word_array direct;
  struct map_entry *hashed;
  size_t hashed_count, hashed_capacity;
};

uint32_t map_get_hashed(const struct map *map, uint64_t key);
void map_set(struct map *map, uint64_t key, uint32_t value);
void map_free(struct map *map);

/* 0 if the key was never set. */
static inline uint32_t map_get(const struct map *map, uint64_t key) {
  return key < map->direct.count ? map->direct.items[key] : map_get_hashed(map, key);
}

static inline uint64_t scramble(uint64_t key) {
  key *= 0x9e3779b97f4a7c15;
  key ^= key >> 32;
  return key * 0xd6e8feb86659fd93 >> 32;
}
