// Drives the compiler's passes, from a patch file to C.
#ifndef BLOCKC_CLI_COMPILE_H
#define BLOCKC_CLI_COMPILE_H

#include "emit/emit.h"
#include "schedule/schedule.h"
#include "support/source.h"
#include "wrap/wrap.h"

enum { DEFAULT_MAX_RATE = 192000 };

typedef enum Purpose {
    PURPOSE_ENGINE,     // a source that stands alone and defines the table PATCH_SYMBOL
    PURPOSE_EXECUTABLE, // the same, with a `main`
    PURPOSE_EXPORT,     // a header and a source
} Purpose;

// Zero is the default everywhere.
typedef struct CompileOptions {
    Purpose purpose;
    double fixed_rate; // 0 leaves the rate to `init`
    double max_rate;
    bool is_plain; // -O0
    bool is_single_precision;
    bool has_double_io; // of an export
    Target target;      // of an export
    const char *uri;    // of an LV2 plug-in
    const char *name;   // in place of the patch's own
    const char *text;   // in place of the file's contents
} CompileOptions;

typedef struct Compilation {
    Context context; // owns all the rest, and holds the messages
    const char *path;
    CompileOptions options;

    PathList files;    // all that the patch read or tried to, even after an error
    const char *title; // the patch's name, else its file's
    const char *name;  // the title as a C identifier
    Model *model;
    Schedule *schedule;
    Plan *plan;
    Emitted c;
    WrapFiles wrapper; // what the target needs besides
} Compilation;

// Prints nothing. Returns false after an error. Free the compilation either way.
bool compile(Compilation *compilation, const char *path, const CompileOptions *options);
// Also prints the errors and warnings.
bool compile_and_report(Compilation *compilation, const char *path, const CompileOptions *options);
// The first pass alone, which sets `model` and the names. Call it inside context_try.
void compile_model(Compilation *compilation);
void compilation_free(Compilation *compilation);

#endif
