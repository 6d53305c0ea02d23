// Text to forms.
#ifndef BLOCKC_READER_READER_H
#define BLOCKC_READER_READER_H

#include "reader/form.h"

// `'x`, `#'x`, `` `x ``, `,x` and `,@x` come out as lists that start with the symbols below. Those hold a
// space, so that no definition can shadow them.
Forms read_forms(SymbolTable *symbols, const Source *source);

#define QUOTE_MARK "' "
#define FUNCTION_MARK "#' "
#define TEMPLATE_MARK "` "
#define INSERT_MARK ", "
#define SPLICE_MARK ",@ "

#endif
