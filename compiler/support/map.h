// A hash table from strings to pointers, in the arena. A zeroed map is empty.
#ifndef BLOCKC_SUPPORT_MAP_H
#define BLOCKC_SUPPORT_MAP_H

#include "support/context.h"

typedef struct MapEntry {
    const char *key;
    void *value;
} MapEntry;

typedef struct Map {
    MapEntry *entries;
    size_t count, capacity;
} Map;

// NULL if the key is absent.
void *map_get(const Map *map, const char *key);
// The key is not copied.
void map_put(Context *context, Map *map, const char *key, void *value);
// A key that stands for an object by its address.
const char *address_key(Context *context, const void *address);

#endif
