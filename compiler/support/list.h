// Growable arrays in the arena. A zeroed list is empty.
#ifndef BLOCKC_SUPPORT_LIST_H
#define BLOCKC_SUPPORT_LIST_H

#include "support/context.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and declarators
#define LIST(Type)                                                                                           \
    struct {                                                                                                 \
        Type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

// `item` must not itself push onto the same list.
#define LIST_PUSH(context, list, item)                                                                       \
    ((list).items =                                                                                          \
         list_reserve(context, (list).items, (list).count, &(list).capacity, sizeof *(list).items),          \
     (list).items[(list).count] = (item), (void)(list).count++)

// Visits each item of a list of pointers to `Type`, also those pushed on the way. `break` works as usual.
#define FOR_EACH(Type, name, list)                                                                           \
    for (size_t name##_index = 0, name##_once = 1; name##_once; name##_once = 0)                             \
        for (Type *name = NULL; name##_index < (list).count && (name = (list).items[name##_index], true);    \
             name##_index++)
// NOLINTEND(bugprone-macro-parentheses)

// Returns storage with room for one more item.
void *list_reserve(Context *context, void *items, size_t count, size_t *capacity, size_t item_size);

#endif
