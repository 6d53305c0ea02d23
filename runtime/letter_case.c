// Each of these capitals is as long in UTF-8 as its small letter: one byte or two.
#include "runtime/letter_case.h"

#include <stddef.h>

static unsigned small_letter(unsigned c) {
    static const struct {
        unsigned first, last, shift;
    } capitals[] = {{'A', 'Z', 0x20},     {0xC0, 0xD6, 0x20},   {0xD8, 0xDE, 0x20},
                    {0x391, 0x3A9, 0x20}, {0x400, 0x40F, 0x50}, {0x410, 0x42F, 0x20}};
    for (size_t k = 0; k < sizeof capitals / sizeof *capitals && c >= capitals[k].first; k++)
        if (c <= capitals[k].last)
            return c + capitals[k].shift;
    return c;
}

// Writes the first character of `text` to `lower`, and returns its length. Longer ones go byte by byte.
static size_t lower_first(const char *text, char *lower) {
    const unsigned lead = (unsigned char)text[0];
    if (lead < 0xC2 || lead > 0xDF || (text[1] & 0xC0) != 0x80) {
        lower[0] = (char)(lead < 0x80 ? small_letter(lead) : lead);
        return 1;
    }
    const unsigned letter = small_letter((lead & 0x1F) << 6 | (text[1] & 0x3F));
    lower[0] = (char)(0xC0 | letter >> 6);
    lower[1] = (char)(0x80 | (letter & 0x3F));
    return 2;
}

void make_lower_case(char *text) {
    while (*text)
        text += lower_first(text, text);
}

bool is_same_name(const char *a, const char *b) {
    while (*a && *b) {
        char of_a[2] = {0};
        char of_b[2] = {0};
        a += lower_first(a, of_a);
        b += lower_first(b, of_b);
        if (of_a[0] != of_b[0] || of_a[1] != of_b[1])
            return false;
    }
    return *a == *b;
}
