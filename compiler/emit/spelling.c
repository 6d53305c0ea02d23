// Identifiers, comments and literals from text that may hold anything.
#include "emit/spelling.h"

#include "emit/emit.h"
#include "emit/platform.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Keywords of C and C++.
static const char keywords[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept"
    " const const_cast consteval constexpr constinit continue decltype default delete do double"
    " dynamic_cast else enum explicit export extern false float for friend goto if inline int long"
    " mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public"
    " register reinterpret_cast requires restrict return short signed sizeof static static_assert"
    " static_cast struct switch template this thread_local throw true try typedef typeid typename typeof"
    " union unsigned using virtual void volatile while xor xor_eq co_await co_return co_yield ";

// The functions of math.h, each of which also has a float and a long double form.
static const char maths[] =
    " acos acosh asin asinh atan atan2 atanh canonicalize cbrt ceil copysign cos cosh drem erf erfc exp"
    " exp10 exp2 expm1 fabs fadd fdim fdiv finite floor fma fmax fmin fmod fmul fpclassify frexp fsub"
    " gamma hypot ilogb isfinite isinf isnan isnormal j0 j1 jn ldexp lgamma llrint llround log log10"
    " log1p log2 logb lrint lround modf nan nearbyint nextafter nextdown nexttoward nextup pow remainder"
    " remquo rint round roundeven scalb scalbln scalbn signbit signgam significand sin sincos sinh sqrt"
    " tan tanh tgamma trunc y0 y1 yn ";

// What else the headers that a host is sure to include declare.
static const char declared[] =
    " main std linux unix i386 errno assert stdin stdout stderr NULL FILE EOF NAN INFINITY HUGE_VAL"
    " BUFSIZ bcmp bcopy"
    " bzero ffs index rindex memchr memcmp memcpy memmove memset strcat strchr strcmp strcpy strdup"
    " strlen strsep strstr strtok basename abort abs atof atoi calloc div exit free labs malloc qsort"
    " rand random realloc select system printf puts remove rename rewind clock time signal raise access"
    " alarm close dup fork link nice open pause pipe read sleep sync write fopen fclose fread fwrite"
    " fflush getc putc gets getline getenv srand uint ulong ushort timeval timespec ";

// With the export's folder on the include path, NAME.h would hide these headers of the system.
static const char headers[] =
    " alloca complex ctype endian features fenv inttypes limits locale math stdarg stdbool stddef stdint"
    " stdio stdlib string strings unistd wchar ";

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_letter_or_digit(char c) {
    return is_letter(c) || (c >= '0' && c <= '9');
}

// Runs of other characters become one underscore, and none is left at either end.
static char *joined(Context *context, const char *text) {
    char *const result = NEW_ARRAY(context, char, strlen(text) + 1);
    size_t length = 0;
    for (const char *at = text; *at; at++) {
        if (!is_letter_or_digit(*at))
            continue;
        if (length && !is_letter_or_digit(at[-1]))
            result[length++] = '_';
        result[length++] = *at;
    }
    return result;
}

const char *c_word(Context *context, const char *text) {
    char *const word = joined(context, text);
    for (char *at = word; *at; at++)
        if (is_letter(*at))
            *at |= 'a' - 'A';
    return is_letter(word[0]) ? word : format_string(context, "x%s", word);
}

static bool is_listed(Context *context, const char *list, const char *name, size_t length) {
    return strstr(list, format_string(context, " %.*s ", (int)length, name));
}

// Not every name that ends in _t: twin-t and bridged-t are circuits.
static bool is_library_type(Context *context, const char *name, size_t length) {
    static const char stems[] =
        " clock div double float fpos id key locale mode off pid ptrdiff size ssize time timer wchar ";
    if (length <= 2 || strcmp(name + length - 2, "_t") != 0)
        return false;
    return strncmp(name + (*name == 'u'), "int", 3) == 0 || is_listed(context, stems, name, length - 2);
}

// The constants of math.h start with M_ or FP_.
static bool is_reserved(Context *context, const char *name) {
    const char *const lists[] = {keywords, maths, declared, headers};
    const size_t length = strlen(name);
    for (size_t k = 0; k < COUNT_OF(lists); k++)
        if (is_listed(context, lists[k], name, length))
            return true;
    return (strchr("fl", name[length - 1]) && is_listed(context, maths, name, length - 1)) ||
           is_library_type(context, name, length) || is_generated_macro(name) ||
           strncmp(name, "M_", 2) == 0 || strncmp(name, "FP_", 3) == 0;
}

const char *emit_identifier(Context *context, const char *text) {
    const char *const name = joined(context, text);
    if (!is_letter(name[0]))
        return format_string(context, name[0] ? "patch_%s" : "patch%s", name);
    return is_reserved(context, name) ? format_string(context, "%s_patch", name) : name;
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

const char *c_capitals(Context *context, const char *text) {
    char *const result = NEW_ARRAY(context, char, strlen(text) + 1);
    size_t length = 0;
    for (const char *at = text; *at; at++)
        if (!continues_character(*at))
            result[length++] = (char)(is_letter(*at)            ? *at & ~('a' - 'A')
                                      : is_letter_or_digit(*at) ? *at
                                                                : '_');
    return result;
}

const char *c_comment(Context *context, const char *text) {
    Text result = {.context = context};
    for (const char *at = text; *at; at++)
        if (*at != '`' && !continues_character(*at))
            text_append(&result, is_letter_or_digit(*at) || strchr(" .,:;()'+-=<>", *at) ? at : "_", 1);
    return text_string(&result);
}

const char *c_string(Context *context, const char *text) {
    Text result = {.context = context};
    text_add(&result, "\"");
    for (const char *at = text; *at; at++) {
        if (*at >= ' ' && *at <= '~' && !strchr("\"\\?$^@`", *at))
            text_append(&result, at, 1);
        else
            text_printf(&result, "\\%03o", (unsigned char)*at);
    }
    text_add(&result, "\"");
    return text_string(&result);
}

const char *c_number(Context *context, double number, bool is_float) {
    const double largest = is_float ? FLT_MAX : DBL_MAX;
    if (!(fabs(number) <= largest))
        number = number < 0 ? -largest : largest;
    if (fabs(number) < (is_float ? FLT_MIN : DBL_MIN))
        number = 0;
    char digits[32];
    snprintf(digits, sizeof digits, "%.*g", is_float ? FLT_DIG : DBL_DIG, number);
    if (is_float ? strtof(digits, NULL) != (float)number : strtod(digits, NULL) != number)
        snprintf(digits, sizeof digits, "%.*g", is_float ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG, number);
    return format_string(context, "%s%s%s", digits, strpbrk(digits, ".e") ? "" : ".0", is_float ? "f" : "");
}
