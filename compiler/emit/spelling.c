// Identifiers, comments and literals from text that may hold anything.
#include "emit/spelling.h"

#include "emit/emit.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Keywords of C and C++, and what the headers that a host is sure to include declare.
static const char reserved[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept const"
    " const_cast consteval constexpr constinit continue decltype default delete do double dynamic_cast else "
    "enum"
    " explicit export extern false float for friend goto if inline int long mutable namespace new noexcept "
    "not"
    " not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires restrict"
    " return short signed sizeof static static_assert static_cast struct switch template this thread_local "
    "throw"
    " true try typedef typeid typename typeof union unsigned using virtual void volatile while xor xor_eq"
    " main std linux unix i386 errno assert stdin stdout stderr size_t uint32_t NULL FILE EOF NAN INFINITY"
    " LANES LANE AT PICK ALIGNED INLINE NOINLINE UNROLL"
    " acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh drem erf erfc exp exp2 exp10 expm1 "
    "fabs"
    " fdim finite floor fma fmax fmin fmod frexp gamma hypot isinf isnan j0 j1 jn ldexp lgamma log log10 "
    "log1p"
    " log2 logb lrint lround modf nan pow remainder rint round scalb signbit signgam significand sin sincos "
    "sinh"
    " sqrt tan tanh tgamma trunc y0 y1 yn bcmp bcopy bzero ffs index rindex memchr memcmp memcpy memmove "
    "memset"
    " strcat strchr strcmp strcpy strdup strlen strsep strstr strtok basename abort abs atof atoi calloc div "
    "exit"
    " free labs malloc qsort rand random realloc select system printf puts remove rename rewind clock time"
    " signal raise access alarm close dup fork link nice open pause pipe read sleep sync write ";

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

const char *emit_identifier(Context *context, const char *text) {
    const char *const name = joined(context, text);
    if (!is_letter(name[0]))
        return format_string(context, name[0] ? "patch_%s" : "patch%s", name);
    if (strstr(reserved, format_string(context, " %s ", name)))
        return format_string(context, "%s_patch", name);
    return name;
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
