// libFuzzer's way in. tools/fuzz compiles it once for each target.
#include "fuzz/mutation.h"
#include "fuzz/targets.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#ifndef FUZZ_TARGET
#define FUZZ_TARGET fuzz_patch
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    FUZZ_TARGET((const char *)bytes, size);
    return 0;
}

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t capacity);

// Few changes of bytes leave a patch that can be read, so most changes to patches are to whole forms.
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed) {
    void (*const target)(const char *, size_t) = FUZZ_TARGET;
    const size_t changed =
        target == fuzz_patch && seed % 8 ? mutate_forms((char *)bytes, size, capacity, seed) : 0;
    return changed ? changed : LLVMFuzzerMutate(bytes, size, capacity);
}

// A patch looks at each file before it reads it. Linked in between, this hides all but the working folder.
int __real_stat64(const char *path, void *status);

int __wrap_stat64(const char *path, void *status) {
    errno = ENOENT;
    return strchr(path, '/') ? -1 : __real_stat64(path, status);
}
