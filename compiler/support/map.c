// Open addressing with linear probing, kept at most half full.
#include "support/map.h"

#include "support/text.h"

#include <stdint.h>
#include <string.h>

// FNV-1a.
static size_t hash_string(const char *key) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *key; key++)
        hash = (hash ^ (unsigned char)*key) * 0x100000001b3U;
    return (size_t)(hash ^ (hash >> 32));
}

static MapEntry *slot_of(const Map *map, const char *key) {
    size_t slot = hash_string(key) & (map->capacity - 1);
    while (map->entries[slot].key && strcmp(map->entries[slot].key, key) != 0)
        slot = (slot + 1) & (map->capacity - 1);
    return &map->entries[slot];
}

static void grow(Context *context, Map *map) {
    const Map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->entries = NEW_ARRAY(context, MapEntry, map->capacity);
    for (size_t k = 0; k < old.capacity; k++)
        if (old.entries[k].key)
            *slot_of(map, old.entries[k].key) = old.entries[k];
}

void *map_get(const Map *map, const char *key) {
    return map->count ? slot_of(map, key)->value : NULL;
}

void map_put(Context *context, Map *map, const char *key, void *value) {
    if (2 * map->count >= map->capacity)
        grow(context, map);
    MapEntry *const entry = slot_of(map, key);
    map->count += !entry->key;
    *entry = (MapEntry){key, value};
}

const char *address_key(Context *context, const void *address) {
    return format_string(context, "%p", address);
}
