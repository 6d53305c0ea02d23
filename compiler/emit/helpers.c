// The text of the helper functions.
#include "emit/helpers.h"

#define BIT(helper) ((uint64_t)1 << (helper))

_Static_assert(HELPER_COUNT + OP_LESS <= 64, "the helpers and the functions of libm share one word");

static const struct {
    const char *name;
    uint64_t needs;
    const char *code;
} helpers[HELPER_COUNT] = {
    [HELPER_SPREAD] = {"$_spread", 0,
                       "#if LANES > 1\n"
                       "static INLINE $_lanes $_spread(@ x) {\n"
                       "    const $_lanes zero = {0};\n"
                       "    return x - zero;\n"
                       "}\n"
                       "#else\n"
                       "#define $_spread(x) ((@)(x))\n"
                       "#endif\n"},
    [HELPER_PICK] = {"$_pick", 0,
                     "#if LANES > 1\n"
                     "static INLINE $_lanes $_pick($_mask mask, $_lanes x, $_lanes y) {\n"
                     "    return ($_lanes)((mask & ($_mask)x) | (~mask & ($_mask)y));\n"
                     "}\n"
                     "#define PICK(test, x, y) $_pick(($_mask)(test), x, y)\n"
                     "#else\n"
                     "#define PICK(test, x, y) ((test) ? (x) : (y))\n"
                     "#endif\n"},
    [HELPER_FIRST] = {"$_first", BIT(HELPER_SPREAD) | BIT(HELPER_PICK),
                      "/* The first count lanes, and zeros. */\n"
                      "#if LANES > 1\n"
                      "static INLINE $_lanes $_first(int count, $_lanes x) {\n"
                      "    static const @ numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};\n"
                      "    return PICK(AT(numbers) < (@)count, x, $_spread(0));\n"
                      "}\n"
                      "#else\n"
                      "#define $_first(count, x) (x)\n"
                      "#endif\n"},
    [HELPER_OTHERS] = {"$_others", BIT(HELPER_PICK),
                       "/* Those of the first count lanes that are not in the mask. */\n"
                       "#if LANES > 1\n"
                       "static INLINE $_mask $_others(int count, $_mask mask) {\n"
                       "    static const @ numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};\n"
                       "    return ($_mask)(AT(numbers) < (@)count) & ~mask;\n"
                       "}\n"
                       "#else\n"
                       "#define $_others(count, mask) (!(mask))\n"
                       "#endif\n"},
    [HELPER_ANY] = {"$_any", 0,
                    "#if LANES > 1\n"
                    "static INLINE int $_any($_mask mask) {\n"
                    "    typedef signed char bytes __attribute__((vector_size(LANES)));\n"
                    "    const bytes narrow = __builtin_convertvector(mask, bytes);\n"
                    "    __UINT64_TYPE__ word = 0;\n"
                    "    __builtin_memcpy(&word, &narrow, LANES);\n"
                    "    return word != 0;\n"
                    "}\n"
                    "#else\n"
                    "#define $_any(mask) (mask)\n"
                    "#endif\n"},
    [HELPER_TOTAL] =
        {"$_total", 0,
         "static INLINE @ $_total($_lanes x) {\n"
         "#if LANES == 8\n"
         "    typedef @ half __attribute__((vector_size(4 * sizeof(@))));\n"
         "    const half low = {x[0], x[1], x[2], x[3]}, high = {x[4], x[5], x[6], x[7]}, y = low + high;\n"
         "#elif LANES == 4\n"
         "    const $_lanes y = x;\n"
         "#endif\n"
         "#if LANES >= 4\n"
         "    typedef @ pair __attribute__((vector_size(2 * sizeof(@))));\n"
         "    const pair first = {y[0], y[1]}, second = {y[2], y[3]}, z = first + second;\n"
         "    return z[0] + z[1];\n"
         "#elif LANES == 2\n"
         "    return x[0] + x[1];\n"
         "#else\n"
         "    return x;\n"
         "#endif\n"
         "}\n"},
    [HELPER_TOTALS] =
        {"$_totals", 0,
         "/* Lane j of the result is the total of vector j. */\n"
         "static INLINE $_lanes $_totals(const $_lanes *x) {\n"
         "#if LANES == 8\n"
         "#define ONES(a, b) SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14) + SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, "
         "15)\n"
         "#define TWOS(a, b) SHUFFLE(a, b, 0, 1, 4, 5, 8, 9, 12, 13) + SHUFFLE(a, b, 2, 3, 6, 7, 10, 11, 14, "
         "15)\n"
         "    const $_lanes a = ONES(x[0], x[1]), b = ONES(x[2], x[3]), c = ONES(x[4], x[5]), d = ONES(x[6], "
         "x[7]);\n"
         "    const $_lanes low = TWOS(a, b), high = TWOS(c, d);\n"
         "    return TWOS(low, high);\n"
         "#undef ONES\n"
         "#undef TWOS\n"
         "#elif LANES == 4\n"
         "    const $_lanes a = SHUFFLE(x[0], x[1], 0, 4, 2, 6) + SHUFFLE(x[0], x[1], 1, 5, 3, 7);\n"
         "    const $_lanes b = SHUFFLE(x[2], x[3], 0, 4, 2, 6) + SHUFFLE(x[2], x[3], 1, 5, 3, 7);\n"
         "    return SHUFFLE(a, b, 0, 1, 4, 5) + SHUFFLE(a, b, 2, 3, 6, 7);\n"
         "#elif LANES == 2\n"
         "    return SHUFFLE(x[0], x[1], 0, 2) + SHUFFLE(x[0], x[1], 1, 3);\n"
         "#else\n"
         "    return *x;\n"
         "#endif\n"
         "}\n"},
    [HELPER_LATE] =
        {"$_late", 0,
         "/* The frames of x, one frame late. The vector before is in last, where x takes its place. */\n"
         "static INLINE $_lanes $_late($_lanes x, $_lanes *last) {\n"
         "    const $_lanes before = *last;\n"
         "    *last = x;\n"
         "#if LANES == 8\n"
         "    return SHUFFLE(before, x, 7, 8, 9, 10, 11, 12, 13, 14);\n"
         "#elif LANES == 4\n"
         "    return SHUFFLE(before, x, 3, 4, 5, 6);\n"
         "#elif LANES == 2\n"
         "    return SHUFFLE(before, x, 1, 2);\n"
         "#else\n"
         "    return before;\n"
         "#endif\n"
         "}\n"},
    [HELPER_SCAN] =
        {"$_scan", BIT(HELPER_LATE),
         "/* Likewise for y[n] = a y[n - 1] + x[n], in steps that each reach twice as far back. */\n"
         "static INLINE $_lanes $_scan(@ a, $_lanes x, $_lanes *last) {\n"
         "#if LANES > 1\n"
         "    const $_lanes zero = {0};\n"
         "    const @ a2 = a * a;\n"
         "#endif\n"
         "#if LANES == 8\n"
         "    const @ a4 = a2 * a2;\n"
         "    const $_lanes powers = {a, a2, a2 * a, a4, a4 * a, a4 * a2, a4 * a2 * a, a4 * a4};\n"
         "    x += a * SHUFFLE(zero, x, 7, 8, 9, 10, 11, 12, 13, 14);\n"
         "    x += a2 * SHUFFLE(zero, x, 6, 7, 8, 9, 10, 11, 12, 13);\n"
         "    x += a4 * SHUFFLE(zero, x, 4, 5, 6, 7, 8, 9, 10, 11);\n"
         "#elif LANES == 4\n"
         "    const $_lanes powers = {a, a2, a2 * a, a2 * a2};\n"
         "    x += a * SHUFFLE(zero, x, 3, 4, 5, 6);\n"
         "    x += a2 * SHUFFLE(zero, x, 2, 3, 4, 5);\n"
         "#elif LANES == 2\n"
         "    const $_lanes powers = {a, a2};\n"
         "    x += a * SHUFFLE(zero, x, 1, 2);\n"
         "#else\n"
         "    const @ powers = a;\n"
         "#endif\n"
         "    return $_late(x + powers * LANE(*last, LANES - 1), last);\n"
         "}\n"},
    [HELPER_INDEX] =
        {"$_index", 0,
         "static INLINE int $_index(@ x, int last) {\n"
         "    const int index = x >= (@)last ? last : x > 0 ? (int)x : 0;\n"
         "    return (unsigned)index <= (unsigned)last ? index : 0; /* -ffast-math may let a NaN through */\n"
         "}\n"},
    [HELPER_LOOK_UP] =
        {"$_look_up", BIT(HELPER_INDEX),
         "static INLINE $_lanes $_look_up(const @ *array, $_lanes x, int last) {\n"
         "    UNROLL for (int j = 0; j < LANES; j++) LANE(x, j) = array[$_index(LANE(x, j), last)];\n"
         "    return x;\n"
         "}\n"},
    [HELPER_GATHER] = {"$_gather", 0,
                       "static INLINE $_lanes $_gather(const @ *array, const int *lanes) {\n"
                       "    $_lanes x = {0};\n"
                       "    UNROLL for (int j = 0; j < LANES; j++) LANE(x, j) = array[lanes[j]];\n"
                       "    return x;\n"
                       "}\n"},
    [HELPER_READ_RINGS] =
        {"$_read_rings", 0,
         "/* Each lane has a ring of its own length. */\n"
         "static INLINE $_lanes $_read_rings(const @ *rings, const int *starts, const int *masks, uint32_t "
         "now,\n"
         "        $_lanes age) {\n"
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
         "static INLINE void $_write_rings(@ *rings, const int *starts, const int *masks, uint32_t now, "
         "$_lanes x) {\n"
         "    UNROLL for (int j = 0; j < LANES; j++) rings[starts[j] + (now & masks[j])] = LANE(x, j);\n"
         "}\n"},
    [HELPER_MEND_MIRROR] =
        {"$_mend_mirror", 0,
         "/* A ring repeats its first frames after its end. Copies what was just written to either place. "
         "*/\n"
         "static INLINE void $_mend_mirror(@ *ring, int size, int mirror, int start, int frames) {\n"
         "    const int end = start + frames;\n"
         "    for (int n = start; n < end && n < mirror; n += LANES) {\n"
         "        if (n + LANES <= mirror) AT(ring + size + n) = AT(ring + n);\n"
         "        else for (int j = n; j < mirror; j++) ring[size + j] = ring[j];\n"
         "    }\n"
         "    for (int n = size; n < end; n += LANES) AT(ring + n - size) = AT(ring + n);\n"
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
        {"$_read_channel", BIT(HELPER_FAULT) | BIT(HELPER_SPREAD),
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
        {"$_write_channel", BIT(HELPER_FAULT),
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
    [HELPER_WATCH] =
        {"$_watch", 0,
         "/* A value's marks are what it was when last seen, and its peak. Returns whether any value has\n"
         "   moved by more than that part of its peak, and ends the calm of those lanes if it is given. */\n"
         "static NOINLINE int $_watch(const @ *values, int count, @ *marks, @ part, uint32_t *calm) {\n"
         "    int has_moved = 0;\n"
         "    for (int k = 0; k < count; k++, marks += 2) {\n"
         "        if (fabs`(values[k]) > marks[1]) marks[1] = fabs`(values[k]);\n"
         "        if (!(fabs`(values[k] - marks[0]) <= part * marks[1])) {\n"
         "            has_moved = 1;\n"
         "            if (calm) calm[k] = 0;\n"
         "        }\n"
         "        marks[0] = values[k];\n"
         "    }\n"
         "    return has_moved;\n"
         "}\n"},
    [HELPER_STAYS] = {"$_stays", 0,
                      "static int $_stays(const @ *values, int count, const @ *marks, @ part) {\n"
                      "    const @ seen = marks[0], reach = part * marks[1];\n"
                      "    int stays = 1;\n"
                      "    for (int k = 0; k < count; k++) stays &= fabs`(values[k] - seen) <= reach;\n"
                      "    return stays;\n"
                      "}\n"},
    [HELPER_WATCH_RING] = {"$_watch_ring", BIT(HELPER_WATCH) | BIT(HELPER_STAYS),
                           "/* Watches the newest frame, and all the others too if sleep is due. */\n"
                           "static NOINLINE int $_watch_ring(const @ *ring, int mask, uint32_t newest, @ "
                           "*marks, @ part, int is_due) {\n"
                           "    return $_watch(ring + (newest & mask), 1, marks, part, 0) ||\n"
                           "           (is_due && !$_stays(ring, mask + 1, marks, part));\n"
                           "}\n"},
    [HELPER_AT_REST] = {"$_at_rest", 0,
                        "/* What has died away is held at 0, so that it leaves no offset. */\n"
                        "static @ $_at_rest(const @ *marks, @ part) {\n"
                        "    return fabs`(marks[0]) <= part * marks[1] ? 0 : marks[0];\n"
                        "}\n"},
    [HELPER_ARE_ASLEEP] = {"$_are_asleep", 0,
                           "static INLINE int $_are_asleep(const uint32_t *calm, uint32_t enough) {\n"
                           "    int are_asleep = 1;\n"
                           "    for (int j = 0; j < LANES; j++) are_asleep &= calm[j] >= enough;\n"
                           "    return are_asleep;\n"
                           "}\n"},
};

const char *helper(Writer *writer, Helper which) {
    writer->helpers |= BIT(which) | helpers[which].needs;
    return helpers[which].name;
}

const char *lanewise_helper(Writer *writer, Op op) {
    if (op == OP_ABS)
        helper(writer, HELPER_PICK);
    writer->helpers |= BIT(HELPER_COUNT + op);
    return FORMAT(writer, "$_%s", op_info(op)->name);
}

static void write_lanewise(Op op, Text *text) {
    const char *const name = op_info(op)->name;
    const bool is_binary = op_info(op)->arity == 2;
    text_printf(text, "static INLINE $_lanes $_%s($_lanes x%s) {\n", name, is_binary ? ", $_lanes y" : "");
    if (op == OP_ABS)
        text_add(text, "    return PICK(x < 0.0`, -x, x);\n");
    else
        text_printf(text,
                    "    for (int j = 0; j < LANES; j++) LANE(x, j) = %s`(LANE(x, j)%s);\n    return x;\n",
                    name, is_binary ? ", LANE(y, j)" : "");
    text_add(text, "}\n\n");
}

void write_helpers(const Writer *writer, Text *text) {
    for (Helper which = 0; which < HELPER_COUNT; which++)
        if (writer->helpers & BIT(which))
            text_printf(text, "%s\n", helpers[which].code);
    for (Op op = 0; op < OP_LESS; op++)
        if (writer->helpers & BIT(HELPER_COUNT + op))
            write_lanewise(op, text);
}
