// Helpers that move frames through rings and channels, and note those that went wrong.
#include "emit/helper_code.h"

const HelperCode frame_helpers[HELPER_COUNT] = {
    [HELPER_READ_RINGS] =
        {"$_read_rings", 0,
         "/* Each lane has a ring of its own length. */\n"
         "static INLINE $_lanes $_read_rings(const @ *rings, const int *starts, const int *masks,\n"
         "        uint32_t now, $_lanes age) {\n"
         "#if LANES > 1\n"
         "    const $_counts ages = ($_counts)__builtin_convertvector(age, $_ints);\n"
         "    const $_counts at = *(const $_counts *)starts + ((now - ages) & *(const $_counts *)masks);\n"
         "    UNROLL for (int j = 0; j < LANES; j++) age[j] = rings[at[j]];\n"
         "    return age;\n"
         "#else\n"
         "    return rings[*starts + ((now - (int)age) & *masks)];\n"
         "#endif\n"
         "}\n"},
    [HELPER_WRITE_RINGS] =
        {"$_write_rings", 0,
         "static INLINE void $_write_rings(@ *rings, const int *starts, const int *masks,\n"
         "        uint32_t now, $_lanes x) {\n"
         "    UNROLL for (int j = 0; j < LANES; j++) rings[starts[j] + (now & masks[j])] = LANE(x, j);\n"
         "}\n"},
    [HELPER_MEND_MIRROR] =
        {"$_mend_mirror", 0,
         "static INLINE void $_copy_vectors(@ *to, const @ *from, int start, int end) {\n"
         "    for (int n = start & -LANES; n < end; n += LANES) {\n"
         "        AT(to + n) = AT(from + n);\n"
         "#if LANES > 1\n"
         "        __asm__ volatile(\"\"); /* or it becomes a call of memmove, slow for so little */\n"
         "#endif\n"
         "    }\n"
         "}\n"
         "\n"
         "/* A ring repeats its first frames after its end, in whole vectors. Copies what is new in\n"
         "   either place. */\n"
         "static INLINE void $_mend_mirror(@ *ring, int size, int mirror, int start, int frames) {\n"
         "    const int end = start + frames;\n"
         "    $_copy_vectors(ring + size, ring, start, end < mirror ? end : mirror);\n"
         "    $_copy_vectors(ring, ring + size, 0, end - size);\n"
         "}\n"},
    [HELPER_GAVE_UP] =
        {"$_gave_up", 0,
         "/* Counts a frame once, however many solvers give up in it one after the other. */\n"
         "static void $_gave_up($_state *self, int n) {\n"
         "    const uint32_t frame = self->memory.position + n + 1;\n"
         "    if (frame != self->memory.last_unconverged && self->memory.unconverged < 0x7fffffff)\n"
         "        self->memory.unconverged++;\n"
         "    self->memory.last_unconverged = frame;\n"
         "}\n"},
    [HELPER_FAULT] =
        {"$_fault", 0,
         "/* The top bit is set for what is not finite as a float. Bits are safe from -ffast-math. */\n"
         "#define $_fault_in(bits) (((bits) & 0x7f800000) + 0x00800000)\n"
         "static INLINE uint32_t $_fault(@ x) {\n"
         "    union { float number; uint32_t bits; } word;\n"
         "    word.number = (float)x;\n"
         "    return $_fault_in(word.bits);\n"
         "}\n"},
    [HELPER_READ_CHANNEL] =
        {"$_read_channel", HELPER_BIT(HELPER_FAULT) | HELPER_BIT(HELPER_SPREAD),
         "static INLINE void $_read_channel(@ *to, const $_sample *from, int frames, $_counts *faults) {\n"
         "    int n = 0;\n"
         "#if LANES > 1\n"
         "    for (; n + LANES <= frames; n += LANES) {\n"
         "        const $_samples x = *(const $_samples *)(from + n);\n"
         "        AT(to + n) = __builtin_convertvector(x, $_lanes);\n"
         "        *faults |= $_fault_in(($_counts)__builtin_convertvector(x, $_floats));\n"
         "    }\n"
         "    if (n < frames) AT(to + n) = $_spread(0);\n"
         "#endif\n"
         "    for (; n < frames; n++) *faults |= $_fault(to[n] = (@)from[n]);\n"
         "}\n"},
    [HELPER_WRITE_CHANNEL] =
        {"$_write_channel", HELPER_BIT(HELPER_FAULT),
         "static INLINE void $_write_channel($_sample *to, const @ *from, int frames, $_counts *faults) {\n"
         "    int n = 0;\n"
         "#if LANES > 1\n"
         "    for (; n + LANES <= frames; n += LANES) {\n"
         "        const $_lanes x = AT(from + n);\n"
         "        *($_samples *)(to + n) = __builtin_convertvector(x, $_samples);\n"
         "        *faults |= $_fault_in(($_counts)__builtin_convertvector(x, $_floats));\n"
         "    }\n"
         "#endif\n"
         "    for (; n < frames; n++) {\n"
         "        to[n] = ($_sample)from[n];\n"
         "        *faults |= $_fault(from[n]);\n"
         "    }\n"
         "}\n"},
};
