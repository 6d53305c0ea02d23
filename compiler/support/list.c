// Growth of arena lists.
#include "support/list.h"

#include <string.h>

void *list_reserve(Context *context, void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    *capacity = count ? 2 * count : 4;
    void *const grown = allocate(context, *capacity, item_size);
    if (count)
        memcpy(grown, items, count * item_size);
    return grown;
}
