// Turns text and numbers into pieces of C that mean nothing else.
#ifndef BLOCKC_EMIT_SPELLING_H
#define BLOCKC_EMIT_SPELLING_H

#include "support/text.h"

// Lower-case letters, digits and single underscores, starting with a letter.
const char *c_word(Context *context, const char *text);
// Capitals, with `_` for each other character.
const char *c_capitals(Context *context, const char *text);
// What may stand between the marks of a comment.
const char *c_comment(Context *context, const char *text);
// A string literal, with its quotes.
const char *c_string(Context *context, const char *text);
// The shortest literal that reads back the same. What is not finite becomes the largest number, which
// -ffast-math cannot assume away and `process` still takes for a fault.
const char *c_number(Context *context, double number, bool is_float);

#endif
