// Sets the device up, and collects what is played on it.
#define _GNU_SOURCE // pipe2
#include "speaker.h"

#include "runtime/clock.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIECE_FRAMES = 512, PAUSE_MILLISECONDS = 1 };

Speaker speaker_plug_in(void) {
    const char *const folder = test_folder();
    const char *const microphone =
        file_exists("microphone.raw") ? FORMAT("%s/microphone.raw", folder) : "/dev/zero";
    write_file(
        "alsa.conf",
        FORMAT("pcm.!default { type asym\n"
               "  playback.pcm { type file slave.pcm { type null } file \"%s/speaker\" format raw }\n"
               "  capture.pcm { type file slave.pcm { type null } file \"/dev/null\" infile \"%s\" } }\n",
               folder, microphone));
    setenv("ALSA_CONFIG_PATH", FORMAT("%s/alsa.conf", folder), 1);
    unlink("speaker");
    ck_assert_int_eq(mkfifo("speaker", 0600), 0);
    return (Speaker){.sound = open("speaker", O_RDONLY | O_NONBLOCK | O_CLOEXEC),
                     .controls = -1,
                     .screen = {.context = test_context()}};
}

Speaker speaker_start(const char *const *words) {
    Speaker speaker = speaker_plug_in();
    int ends[2];
    ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
    speaker.child = start_program_reading(words, ends[0]);
    speaker.controls = ends[1];
    close(ends[0]);
    return speaker;
}

void speaker_type(const Speaker *speaker, const char *text) {
    ck_assert_int_eq(write(speaker->controls, text, strlen(text)), (ssize_t)strlen(text));
}

static void read_screen(Speaker *speaker) {
    if (!isatty(speaker->controls))
        return;
    char bytes[4096];
    for (ssize_t size = 0; (size = read(speaker->controls, bytes, sizeof bytes)) > 0;)
        text_append(&speaker->screen, bytes, (size_t)size);
}

const char *speaker_messages(Speaker *speaker) {
    read_screen(speaker);
    return speaker->child.err_path ? read_file(speaker->child.err_path, NULL) : text_string(&speaker->screen);
}

// A terminal that nobody reads fills up, and then holds the program up.
static void await_sound(Speaker *speaker) {
    const double deadline = clock_seconds() + PATIENCE_SECONDS;
    struct pollfd sound = {.fd = speaker->sound, .events = POLLIN};
    do {
        read_screen(speaker);
        if (clock_seconds() > deadline)
            ck_abort_msg("no sound comes:\n%.3000s", speaker_messages(speaker));
    } while (poll(&sound, 1, PAUSE_MILLISECONDS) != 1);
}

// False at the end of the sound. The device writes whole frames, and a pipe splits only at its pages.
static bool take_piece(Speaker *speaker) {
    await_sound(speaker);
    Frame piece[PIECE_FRAMES];
    const ssize_t size = read(speaker->sound, piece, sizeof piece);
    for (ssize_t k = 0; k < size / (ssize_t)sizeof(Frame); k++)
        LIST_PUSH(test_context(), speaker->heard, piece[k]);
    return size > 0;
}

float speaker_listen(Speaker *speaker) {
    if (!take_piece(speaker))
        ck_abort_msg("the sound has ended:\n%.3000s", speaker_messages(speaker));
    poll(NULL, 0, PAUSE_MILLISECONDS);
    return speaker->heard.items[speaker->heard.count - 1].left;
}

void speaker_await_level(Speaker *speaker, float level) {
    const double deadline = clock_seconds() + PATIENCE_SECONDS;
    for (float last = 0; fabsf((last = speaker_listen(speaker)) - level) > 1e-6F;)
        if (clock_seconds() > deadline)
            ck_abort_msg("the level stays at %g, not %g:\n%.3000s", last, level, speaker_messages(speaker));
}

void speaker_await_message(Speaker *speaker, const char *words) {
    const double deadline = clock_seconds() + PATIENCE_SECONDS;
    while (!strstr(speaker_messages(speaker), words) && clock_seconds() < deadline)
        speaker_listen(speaker);
    expect_contains(speaker_messages(speaker), words);
}

void speaker_drain(Speaker *speaker) {
    while (take_piece(speaker))
        continue;
    close(speaker->sound);
}

void speaker_finish(Speaker *speaker) {
    speaker_drain(speaker);
    close(speaker->controls);
    speaker->outcome = finish_program(speaker->child);
}

double speaker_largest_step(const Speaker *speaker, size_t first) {
    float largest = 0;
    for (size_t k = first + 1; k < speaker->heard.count; k++)
        largest = fmaxf(largest, fabsf(speaker->heard.items[k].left - speaker->heard.items[k - 1].left));
    return largest;
}
