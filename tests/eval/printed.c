// The value comes back as a note among the compiler's messages.
#include "eval/printed.h"

#include "blocks/load.h"
#include "harness/harness.h"

#include <string.h>

typedef struct Attempt {
    Context context;
    const char *text;
} Attempt;

static void load(void *data) {
    Attempt *const attempt = data;
    load_patch(&attempt->context, &(PatchFile){"test.blk", .text = attempt->text});
}

const char *printed(const char *forms) {
    Attempt attempt = {.text = FORMAT("(print (progn\n%s\n)) (patch ())", forms)};
    const bool has_run = context_try(&attempt.context, load, &attempt);
    const char *const messages = FORMAT("%s", attempt.context.messages);
    context_free(&attempt.context);
    if (!has_run)
        return messages;
    const char *const value = strstr(messages, "note: ") + strlen("note: ");
    return FORMAT("%.*s", (int)strcspn(value, "\n"), value);
}
