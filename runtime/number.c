// Gathers a number's digits and its power of ten, and lets strtod round them once.
#include "runtime/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_DIGITS = 100, LARGEST_EXPONENT = 100000000 };

typedef struct Decimal {
    char digits[MOST_DIGITS + 1];
    size_t count;
    long exponent;
} Decimal;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool take(const char **text, const char *word) {
    const size_t length = strlen(word);
    if (strncasecmp(*text, word, length) != 0)
        return false;
    *text += length;
    return true;
}

static bool take_minus(const char **text) {
    return !take(text, "+") && (take(text, "-") || take(text, "−"));
}

static bool take_digits(const char **text, Decimal *decimal, bool is_fraction) {
    const char *const start = *text;
    for (; is_digit(**text); ++*text) {
        if (decimal->count == MOST_DIGITS) {
            decimal->exponent += !is_fraction;
            continue;
        }
        if (decimal->count || **text != '0')
            decimal->digits[decimal->count++] = **text;
        decimal->exponent -= is_fraction;
    }
    return *text > start;
}

static bool take_exponent(const char **text, Decimal *decimal) {
    const char *rest = *text;
    if (!take(&rest, "e") && !take(&rest, "d"))
        return false;
    const bool is_negative = take_minus(&rest);
    if (!is_digit(*rest))
        return false;
    long exponent = 0;
    for (; is_digit(*rest); rest++)
        if (exponent < LARGEST_EXPONENT)
            exponent = 10 * exponent + (*rest - '0');
    decimal->exponent += is_negative ? -exponent : exponent;
    *text = rest;
    return true;
}

static bool take_prefix(const char **text, Decimal *decimal) {
    static const struct {
        const char *spelling;
        int power;
    } prefixes[] = {{"p", -12}, {"n", -9},  {"u", -6}, {"\u00B5", -6}, {"\u03BC", -6},
                    {"k", 3},   {"meg", 6}, {"m", -3}, {"g", 9}};
    const bool is_mega = **text == 'M';
    for (size_t k = 0; k < sizeof prefixes / sizeof *prefixes; k++)
        if (take(text, prefixes[k].spelling)) {
            decimal->exponent += is_mega ? 6 : prefixes[k].power;
            return true;
        }
    return false;
}

static bool is_unit(const char *text) {
    static const char *const units[] = {"", "F", "H", "ohm", "\u03A9", "\u2126", "Hz", "s", "V", "A"};
    for (size_t k = 0; k < sizeof units / sizeof *units; k++)
        if (strcasecmp(text, units[k]) == 0)
            return true;
    return false;
}

static double value_of(const Decimal *decimal) {
    char text[MOST_DIGITS + 32];
    (void)snprintf(text, sizeof text, "0%se%ld", decimal->digits, decimal->exponent);
    return strtod(text, NULL);
}

bool parse_number(const char *text, double *value) {
    Decimal number = {.count = 0};
    Decimal divisor = {.count = 0};
    const bool is_negative = take_minus(&text);
    const bool has_whole = take_digits(&text, &number, false);
    const bool has_point = take(&text, ".");
    if (!(has_point && take_digits(&text, &number, true)) && !has_whole)
        return false;
    const bool is_ratio = !has_point && take(&text, "/");
    if (is_ratio && !(take_digits(&text, &divisor, false) && divisor.count))
        return false;
    const bool has_exponent = !is_ratio && take_exponent(&text, &number);
    if (take_prefix(&text, &number) && !has_point && !is_ratio && !has_exponent)
        take_digits(&text, &number, true); // 4k7
    const double size = is_ratio ? value_of(&number) / value_of(&divisor) : value_of(&number);
    if (!is_unit(text) || !isfinite(size))
        return false;
    *value = is_negative ? -size : size;
    return true;
}
