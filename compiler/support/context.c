// The arena and the escape route of one compilation.
#define _DEFAULT_SOURCE // madvise
#include "support/context.h"

#include "support/sanitizer.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CHUNK_BYTES = 256 * 1024, HUGE_PAGE_BYTES = 2 * 1024 * 1024, HUGE_CHUNK_BYTES = 16 * HUGE_PAGE_BYTES };
// Low enough that a runaway patch is refused before a machine with 4 GB starts to swap.
#define MEMORY_LIMIT ((size_t)3 << 30)

struct ArenaChunk {
    ArenaChunk *next;
    size_t used, capacity;
    alignas(max_align_t) unsigned char bytes[];
};

bool context_try(Context *context, void (*work)(void *data), void *data) {
    jmp_buf escape;
    jmp_buf *const outer = context->escape;
    context->escape = &escape;
    if (setjmp(escape)) {
        context->escape = outer;
        return false;
    }
    work(data);
    context->escape = outer;
    return true;
}

void context_add_message(Context *context, const char *text) {
    const size_t before = context->messages ? strlen(context->messages) : 0;
    const size_t added = strlen(text) + 1;
    char *const grown = realloc(context->messages, before + added);
    if (!grown)
        return;
    memcpy(grown + before, text, added);
    context->messages = grown;
}

void context_escape(Context *context) {
    if (!context->escape)
        abort(); // only a test or a bug calls the compiler outside context_try
    longjmp(*context->escape, 1);
}

void context_free(Context *context) {
    while (context->chunks) {
        ArenaChunk *const next = context->chunks->next;
        free(context->chunks);
        context->chunks = next;
    }
    free(context->messages);
    *context = (Context){0};
}

static _Noreturn void out_of_memory(Context *context) {
    context_add_message(context, "blockc: error: the patch is too large: compiling it ran out of memory\n");
    context_escape(context);
}

// With small pages, a large compilation spends most of its time on page faults. A refusal does no harm.
static void prefer_huge_pages(unsigned char *bytes, size_t size) {
    const size_t misalignment = -(uintptr_t)bytes % HUGE_PAGE_BYTES;
    (void)madvise(bytes + misalignment, size - misalignment, MADV_HUGEPAGE);
}

// A large request gets a chunk of its own behind the current one, which goes on filling.
static ArenaChunk *add_chunk(Context *context, size_t bytes) {
    const size_t usual = context->allocated < HUGE_PAGE_BYTES ? CHUNK_BYTES : HUGE_CHUNK_BYTES;
    const bool is_large = bytes > usual / 4;
    const size_t capacity = is_large ? bytes : usual;
    if (capacity > MEMORY_LIMIT - context->allocated)
        out_of_memory(context);
    ArenaChunk *const chunk = calloc(1, sizeof *chunk + capacity);
    if (!chunk)
        out_of_memory(context);
    chunk->capacity = capacity;
    if (capacity == HUGE_CHUNK_BYTES)
        prefer_huge_pages(chunk->bytes, capacity);
    FORBID_MEMORY(chunk->bytes, capacity);
    context->allocated += capacity;
    ArenaChunk **const link = is_large && context->chunks ? &context->chunks->next : &context->chunks;
    chunk->next = *link;
    *link = chunk;
    return chunk;
}

void *allocate(Context *context, size_t count, size_t size) {
    if (size && count > MEMORY_LIMIT / size)
        out_of_memory(context);
    const size_t bytes =
        (count * size + GUARD_BYTES + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    ArenaChunk *chunk = context->chunks;
    if (!chunk || bytes > chunk->capacity - chunk->used)
        chunk = add_chunk(context, bytes);
    void *const memory = chunk->bytes + chunk->used;
    chunk->used += bytes;
    ALLOW_MEMORY(memory, count * size);
    return memory;
}
