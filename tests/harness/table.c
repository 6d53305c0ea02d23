// Reads the CSV that `render` writes.
#include "harness/harness.h"

#include <stdlib.h>

static size_t count_of(const char *text, size_t length, char wanted) {
    size_t count = 0;
    for (size_t k = 0; k < length; k++)
        count += text[k] == wanted;
    return count;
}

Sound parse_csv(const char *text) {
    const char *at = text + strcspn(text, "\n");
    ck_assert_msg(*at, "no header in: %.200s", text);
    Sound sound = {.channel_count = 1 + count_of(text, (size_t)(at - text), ','),
                   .frames = count_of(at, strlen(at), '\n') - 1};
    sound.channels = NEW_ARRAY(test_context(), double *, sound.channel_count);
    for (size_t k = 0; k < sound.channel_count; k++)
        sound.channels[k] = new_zeros(sound.frames);
    for (size_t frame = 0; frame < sound.frames; frame++)
        for (size_t k = 0; k < sound.channel_count; k++) {
            char *end = NULL;
            sound.channels[k][frame] = strtod(at + 1, &end);
            if (end == at + 1 || *end != (k + 1 < sound.channel_count ? ',' : '\n'))
                ck_abort_msg("row %zu is malformed at: %.60s", frame, at + 1);
            at = end;
        }
    return sound;
}
