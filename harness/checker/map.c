#include "map.h"

static struct map_entry *slot(const struct map *map, uint64_t key) {
  size_t mask = map->hashed_capacity - 1;
  size_t at = scramble(key) & mask;
  while (map->hashed[at].key && map->hashed[at].key != key) at = (at + 1) & mask;
  return &map->hashed[at];
}

static void rehash(struct map *map) {
  struct map_entry *old = map->hashed;
  size_t old_capacity = map->hashed_capacity;
  map->hashed_capacity = old ? 2 * old_capacity : 16;
  map->hashed = allocate(map->hashed_capacity, sizeof *old);
  for (size_t i = 0; i < old_capacity; i++)
    if (old[i].key) *slot(map, old[i].key) = old[i];
  free(old);
}

uint32_t map_get_hashed(const struct map *map, uint64_t key) {
  return map->hashed ? slot(map, key)->value : 0;
}

void map_set(struct map *map, uint64_t key, uint32_t value) {
  if (key < map->direct_limit) {
    EXTEND(map->direct, key + 1);
    map->direct.items[key] = value;
    return;
  }
  if (2 * map->hashed_count >= map->hashed_capacity) rehash(map);
  struct map_entry *entry = slot(map, key);
  if (!entry->key) map->hashed_count++;
  *entry = (struct map_entry){key, value};
}

void map_free(struct map *map) {
  free(map->direct.items);
  free(map->hashed);
}
