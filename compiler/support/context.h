// One compilation: its memory, its messages, and the way out when it fails.
//
// Everything the compiler allocates lives in the context's arena and is freed with it, so a fault
// anywhere can simply unwind to context_try without leaking.
#ifndef BLOCKC_SUPPORT_CONTEXT_H
#define BLOCKC_SUPPORT_CONTEXT_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct ArenaChunk ArenaChunk;

typedef struct Context {
    ArenaChunk *chunks;
    size_t allocated; // bytes taken from the system
    char *messages;   // errors and warnings so far, ready to print; NULL if there are none
    jmp_buf *escape;
} Context;

// Runs work(data). Returns false if it ended in a fault, whose text is then in `messages`.
bool context_try(Context *context, void (*work)(void *data), void *data);
void context_add_message(Context *context, const char *text);
_Noreturn void context_escape(Context *context);
void context_free(Context *context);

// Zeroed memory that lasts as long as the context. Running out is a fault.
void *allocate(Context *context, size_t count, size_t size);
#define NEW(context, Type) ((Type *)allocate(context, 1, sizeof(Type)))
#define NEW_ARRAY(context, Type, count) ((Type *)allocate(context, count, sizeof(Type)))

#endif
