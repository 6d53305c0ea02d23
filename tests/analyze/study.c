// Builds the command line.
#include "analyze/study.h"

#include "support/list.h"

#include <math.h>

const char *saved(const char *patch) {
    write_file("patch.blk", patch);
    return "patch.blk";
}

Outcome run_study_command(const char *command, const char *const *patch_and_options) {
    size_t count = 1;
    while (patch_and_options[count])
        count++;
    const char **const words = NEW_ARRAY(test_context(), const char *, count + 3);
    words[0] = BLOCKC;
    words[1] = command;
    words[2] = saved(patch_and_options[0]);
    for (size_t k = 1; k < count; k++)
        words[k + 2] = patch_and_options[k];
    return run_successfully(words);
}

double warped(double hz) {
    return RATE / M_PI * tan(M_PI * hz / RATE);
}
