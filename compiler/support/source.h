// Text files as people save them, turned into UTF-8 with LF line ends and plain spaces.
#ifndef BLOCKC_SUPPORT_SOURCE_H
#define BLOCKC_SUPPORT_SOURCE_H

#include "support/diagnostic.h"
#include "support/list.h"

typedef LIST(const char *) PathList;

// A file that is missing, too large or not text is a fault at `named_at`.
Source *source_read(Context *context, const char *path, Span named_at);
Source *source_decode(Context *context, const char *path, const char *bytes, size_t size, Span named_at);

// A copy with the dashes and ligatures of typeset text spelled in ASCII.
char *plain_spelling(Context *context, const char *text, size_t length);

#endif
