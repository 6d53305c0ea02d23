// The files that turn an exported patch into a plug-in. Call these inside context_try.
#ifndef BLOCKC_WRAP_WRAP_H
#define BLOCKC_WRAP_WRAP_H

#include "ir/ir.h"

typedef enum Target { TARGET_C, TARGET_LV2, TARGET_PD } Target;

typedef struct WrapOptions {
    Target target;
    const char *name;  // that the patch was exported under
    const char *title; // for people; any text
    const char *uri;   // of an LV2 plug-in, or NULL for one made from the name
} WrapOptions;

typedef struct WrapFile {
    const char *name, *text;
} WrapFile;

typedef LIST(WrapFile) WrapFiles;

// The build file, and the words that it starts with.
#define WRAP_BUILD_FILE "CMakeLists.txt"
#define WRAP_BUILD_MARK "# Written by blockc export"

// What goes beside NAME.c and NAME.h.
WrapFiles wrap_patch(const Ir *ir, const WrapOptions *options);

// Whether `text` is an absolute URI that needs no escape in Turtle.
bool is_plain_uri(const char *text);

#endif
