// Names ignore letter case, in the same way in patches and on the command line, whatever the locale.
#ifndef BLOCKC_RUNTIME_LETTER_CASE_H
#define BLOCKC_RUNTIME_LETTER_CASE_H

#include <stdbool.h>

// Of UTF-8 text, in place: the letters of ASCII and Latin-1, and the Greek and Cyrillic alphabets.
void make_lower_case(char *text);
bool is_same_name(const char *a, const char *b);

#endif
