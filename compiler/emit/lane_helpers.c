// Helpers that work on the lanes of a vector.
#include "emit/helper_code.h"

const HelperCode lane_helpers[HELPER_COUNT] = {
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
    [HELPER_ASTRIDE] = {"$_astride", 0,
                        "/* The vector at x + j. Two whole cache lines load faster than a part of each. */\n"
                        "#if LANES == 8\n"
                        "#define $_astride(x, j) SHUFFLE(AT(x), AT(x + 8), j, j + 1, j + 2, j + 3, j + 4, j "
                        "+ 5, j + 6, j + 7)\n"
                        "#else\n"
                        "#define $_astride(x, j) AT(x + j)\n"
                        "#endif\n"},
    [HELPER_FIRST] = {"$_first", HELPER_BIT(HELPER_SPREAD) | HELPER_BIT(HELPER_PICK),
                      "/* The first count lanes, and zeros. */\n"
                      "#if LANES > 1\n"
                      "static INLINE $_lanes $_first(int count, $_lanes x) {\n"
                      "    static const @ numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};\n"
                      "    return PICK(AT(numbers) < (@)count, x, $_spread(0));\n"
                      "}\n"
                      "#else\n"
                      "#define $_first(count, x) (x)\n"
                      "#endif\n"},
    [HELPER_OTHERS] = {"$_others", HELPER_BIT(HELPER_PICK),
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
         "#define ONES(a, b) SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14) + \\\n"
         "    SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, 15)\n"
         "#define TWOS(a, b) SHUFFLE(a, b, 0, 1, 4, 5, 8, 9, 12, 13) + \\\n"
         "    SHUFFLE(a, b, 2, 3, 6, 7, 10, 11, 14, 15)\n"
         "    const $_lanes a = ONES(x[0], x[1]), b = ONES(x[2], x[3]);\n"
         "    const $_lanes c = ONES(x[4], x[5]), d = ONES(x[6], x[7]);\n"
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
        {"$_scan", HELPER_BIT(HELPER_LATE),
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
        {"$_look_up", HELPER_BIT(HELPER_INDEX),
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
};
