// Chooses vectors by what the C compiler says of its target, with plain scalars for all the rest.
#include "emit/platform.h"

#include <string.h>

static const char lane_count[] =
    "/* The number of values in a vector. */\n"
    "#if defined(__TINYC__) || !(defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 9))\n"
    "#define LANES 1\n"
    "#elif defined(__AVX512F__)\n"
    "#define LANES 8\n"
    "#elif defined(__AVX__)\n"
    "#define LANES %d\n"
    "#elif defined(__SSE2__) || defined(__aarch64__)\n"
    "#define LANES %d\n"
    "#else\n"
    "#define LANES 1\n"
    "#endif\n\n";

// Sums are ordered to keep recursions short, which the C compiler would undo under -ffast-math.
static const char keep_order[] =
    "#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__clang__)\n"
    "#pragma GCC push_options\n"
    "#pragma GCC optimize(\"no-tree-reassoc\")\n"
    "#elif defined(__clang__) && __clang_major__ >= 13 && defined(__FAST_MATH__)\n"
    "#pragma clang fp reassociate(off)\n"
    "#endif\n\n";
static const char restore_order[] =
    "#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__clang__)\n"
    "#pragma GCC pop_options\n"
    "#elif defined(__clang__) && __clang_major__ >= 13 && defined(__FAST_MATH__)\n"
    "#pragma clang fp reassociate(on)\n"
    "#endif\n";

static const char vector_types[] =
    "#if LANES > 1\n"
    "#define VECTOR(type) __attribute__((vector_size(LANES * sizeof(type)), aligned(sizeof(type))))\n"
    "typedef @ $_lanes VECTOR(@);\n"
    "typedef $_sample $_samples VECTOR($_sample);\n"
    "typedef %s $_mask VECTOR(@);\n"
    "typedef int $_ints VECTOR(int);\n"
    "typedef unsigned $_counts VECTOR(int);\n"
    "typedef float $_floats VECTOR(float);\n"
    "#if defined(__clang__)\n"
    "#define SHUFFLE __builtin_shufflevector\n"
    "#else\n"
    "#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, __extension__($_mask){__VA_ARGS__})\n"
    "#endif\n"
    "#define AT(address) (*($_lanes *)(address))\n"
    "#define LANE(vector, j) (vector)[j]\n"
    "#define ALIGNED __attribute__((aligned(LANES * sizeof(@))))\n"
    "#define INLINE inline __attribute__((always_inline, unused))\n"
    "#define UNROLL _Pragma(\"GCC unroll 8\")\n"
    "#else\n"
    "typedef @ $_lanes;\n"
    "typedef int $_mask;\n"
    "typedef uint32_t $_counts;\n"
    "#define AT(address) (*(address))\n"
    "#define LANE(vector, j) (vector)\n"
    "#define ALIGNED\n"
    "#if defined(__GNUC__)\n"
    "#define INLINE inline __attribute__((unused))\n"
    "#else\n"
    "#define INLINE inline\n"
    "#endif\n"
    "#define UNROLL\n"
    "#endif\n"
    "#if defined(__GNUC__)\n"
    "#define NOINLINE __attribute__((noinline))\n"
    "#define SELDOM __attribute__((cold))\n"
    "#define USUALLY(test) __builtin_expect(test, 1)\n"
    "#else\n"
    "#define NOINLINE\n"
    "#define SELDOM\n"
    "#define USUALLY(test) (test)\n"
    "#endif\n\n";

// tcc's assembler does not know stmxcsr and ldmxcsr, so they are given as bytes.
static const char denormals[] =
    "/* Denormal numbers are slow, so the processor flushes them to zero while the patch runs. */\n"
    "#if defined(__TINYC__) && defined(__x86_64__)\n"
    "typedef uint32_t $_mode;\n"
    "#define FLUSH 0x8040\n"
    "#define GET_MODE(mode) __asm__ volatile(\".byte 0x0f, 0xae, 0x18\" : : \"a\"(&mode) : \"memory\")\n"
    "#define SET_MODE(mode) __asm__ volatile(\".byte 0x0f, 0xae, 0x10\" : : \"a\"(&mode) : \"memory\")\n"
    "#elif defined(__GNUC__) && defined(__SSE2__)\n"
    "typedef uint32_t $_mode;\n"
    "#define FLUSH 0x8040\n"
    "#define GET_MODE(mode) __asm__ volatile(\"stmxcsr %0\" : \"=m\"(mode) : : \"memory\")\n"
    "#define SET_MODE(mode) __asm__ volatile(\"ldmxcsr %0\" : : \"m\"(mode) : \"memory\")\n"
    "#elif defined(__GNUC__) && defined(__aarch64__)\n"
    "typedef __UINT64_TYPE__ $_mode;\n"
    "#define FLUSH 0x1000000\n"
    "#define GET_MODE(mode) __asm__ volatile(\"mrs %0, fpcr\" : \"=r\"(mode) : : \"memory\")\n"
    "#define SET_MODE(mode) __asm__ volatile(\"msr fpcr, %0\" : : \"r\"(mode) : \"memory\")\n"
    "#elif defined(__GNUC__) && defined(__arm__) && defined(__ARM_FP)\n"
    "typedef uint32_t $_mode;\n"
    "#define FLUSH 0x1000000\n"
    "#define GET_MODE(mode) __asm__ volatile(\"vmrs %0, fpscr\" : \"=r\"(mode) : : \"memory\")\n"
    "#define SET_MODE(mode) __asm__ volatile(\"vmsr fpscr, %0\" : : \"r\"(mode) : \"memory\")\n"
    "#elif defined(_MSC_VER) && defined(_M_X64)\n"
    "#include <xmmintrin.h>\n"
    "typedef uint32_t $_mode;\n"
    "#define FLUSH 0x8040\n"
    "#define GET_MODE(mode) (mode = _mm_getcsr())\n"
    "#define SET_MODE(mode) _mm_setcsr(mode)\n"
    "#else\n"
    "typedef uint32_t $_mode;\n"
    "#define FLUSH 0\n"
    "#define GET_MODE(mode) (void)mode\n"
    "#define SET_MODE(mode) (void)mode\n"
    "#endif\n\n";

static void declare_library(Text *text) {
    for (Op op = 0; op < OP_COUNT; op++)
        if (op_info(op)->unary)
            text_printf(text, "@ %s`(@);\n", op_info(op)->name);
    text_add(text, "@ pow`(@, @);\nvoid *memset(void *, int, __SIZE_TYPE__);\n\n");
}

void write_prologue(const Writer *writer, Text *text) {
    const bool is_float = writer->ir->is_single_precision;
    if (writer->options->is_for_host)
        declare_library(text);
    else
        text_add(text, "#include \"$.h\"\n\n#include <math.h>\n#include <string.h>\n\n");
    text_add(text, keep_order);
    if (writer->plan->is_tuned)
        text_printf(text, lane_count, is_float ? 8 : 4, is_float ? 4 : 2);
    else
        text_add(text, "#define LANES 1\n\n");
    text_printf(text, vector_types, is_float ? "int" : "__INT64_TYPE__");
    text_add(text, denormals);
}

static const char *const macros[] = {"LANES",    "AT",       "LANE",     "PICK",   "ALIGNED", "INLINE",
                                     "NOINLINE", "SELDOM",   "SHUFFLE",  "STATE",  "USUALLY", "UNROLL",
                                     "FLUSH",    "GET_MODE", "SET_MODE", "VECTOR", "ONES",    "TWOS"};

bool is_generated_macro(const char *name) {
    for (size_t k = 0; k < COUNT_OF(macros); k++)
        if (strcmp(name, macros[k]) == 0)
            return true;
    return false;
}

void write_epilogue(Text *text) {
    for (size_t k = 0; k < COUNT_OF(macros); k++)
        text_printf(text, "#undef %s\n", macros[k]);
    text_add(text, restore_order);
}
