// Lets the address sanitizer see the bounds of what the arena hands out.
#ifndef BLOCKC_SUPPORT_SANITIZER_H
#define BLOCKC_SUPPORT_SANITIZER_H

#if defined(__SANITIZE_ADDRESS__)
#define HAS_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_ADDRESS_SANITIZER
#endif
#endif

#ifdef HAS_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#define GUARD_BYTES 8
#define FORBID_MEMORY(memory, size) ASAN_POISON_MEMORY_REGION(memory, size)
#define ALLOW_MEMORY(memory, size) ASAN_UNPOISON_MEMORY_REGION(memory, size)
#else
#define GUARD_BYTES 0
#define FORBID_MEMORY(memory, size) (void)0
#define ALLOW_MEMORY(memory, size) (void)0
#endif

#endif
