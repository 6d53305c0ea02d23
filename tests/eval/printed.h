// Evaluates Lisp without compiling the patch.
#ifndef BLOCKC_TESTS_EVAL_PRINTED_H
#define BLOCKC_TESTS_EVAL_PRINTED_H

// The value of the last of `forms` as `print` shows it, or else the whole error message.
const char *printed(const char *forms);

#endif
