// The panel, the keys and the progress bar, on a pseudo-terminal.
#include "speaker.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#define KNOBS                                                                                                \
    "(defpatch knobs ((hit (.trig 0.5)) (level (.var 0.25 :min 0 :max 1 :unit \"V\")))\n"                    \
    "  (-> level (.da 0)) (-> hit (.da 1)))"
#define DOWN "\033[B"
#define RIGHT "\033[C"
#define SHOW_CURSOR "\033[?25h"
#define CONTROL_C "\003"

typedef struct Console {
    Speaker speaker; // its `controls` are the terminal's other side
    struct termios before;
} Console;

static Console console_start(const char *const *words) {
    Console console = {.speaker = speaker_plug_in()};
    const int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    ck_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    ck_assert_int_eq(tcgetattr(master, &console.before), 0);
    console.speaker.controls = master;
    console.speaker.child.id = fork();
    if (console.speaker.child.id == 0) {
        setsid();
        const int terminal = open(ptsname(master), O_RDWR);
        for (int descriptor = 0; descriptor < 3; descriptor++)
            dup2(terminal, descriptor);
        setenv("TERM", "xterm", 1);
        signal(SIGINT, SIG_DFL);
        execv(words[0], (char *const *)words);
        _exit(127);
    }
    return console;
}

static bool screen_shows(Console *console, const char *words) {
    return strstr(speaker_messages(&console->speaker), words) != NULL;
}

// Returns the status as waitpid gives it.
static int expect_restored(Console *console) {
    int status = 0;
    speaker_drain(&console->speaker);
    ck_assert_int_eq(waitpid(console->speaker.child.id, &status, 0), console->speaker.child.id);
    struct termios after;
    ck_assert_int_eq(tcgetattr(console->speaker.controls, &after), 0);
    ck_assert(after.c_lflag == console->before.c_lflag && !memcmp(after.c_cc, console->before.c_cc, NCCS));
    ck_assert(screen_shows(console, SHOW_CURSOR));
    return status;
}

static void expect_clean_exit(Console *console) {
    const int status = expect_restored(console);
    const char *const farewell = strstr(speaker_messages(&console->speaker), SHOW_CURSOR);
    ck_assert_msg(status == 0, "the status is %#x, after:\n%.3000s", status, farewell);
}

START_TEST(keys_turn_knobs_and_fire_triggers) {
    write_file("a.blk", KNOBS);
    if (_i)
        RUN_OK(BLOCKC, "build", "a.blk", "-o", "a");
    Console console = console_start(_i ? WORDS("./a") : WORDS(BLOCKC, "play", "a.blk"));
    speaker_await_message(&console.speaker, "level  [#####...............] 0.25 V");
    speaker_await_message(&console.speaker, "-12 dB");
    ck_assert(screen_shows(&console, "load") && screen_shows(&console, "dropouts 0"));
    speaker_type(&console.speaker, " " DOWN RIGHT RIGHT RIGHT ",");
    speaker_await_message(&console.speaker, "> level  [######..............] 0.308 V");
    speaker_await_level(&console.speaker, 0.308F);
    size_t hits = 0;
    for (size_t k = 0; k < console.speaker.heard.count; k++)
        hits += console.speaker.heard.items[k].right == 0.5F;
    ck_assert_uint_eq(hits, 1);
    const size_t before = console.speaker.heard.count;
    speaker_type(&console.speaker, _i ? "q" : CONTROL_C);
    expect_clean_exit(&console);
    ck_assert_double_lt(speaker_largest_step(&console.speaker, before), 0.308 / 2000);
}
END_TEST

// The second time, the device stands still for longer than the note.
START_TEST(a_letter_plays_a_note_that_ends_by_itself) {
    write_file("a.blk", "(patch () (-> (.midi-key 76) (.da)))");
    Console console = console_start(WORDS(BLOCKC, "play", "a.blk", "-r", "48000", "--midi-in", "none"));
    speaker_await_message(&console.speaker, "notes from C4");
    poll(NULL, 0, _i * 100);
    speaker_type(&console.speaker, "xd");
    poll(NULL, 0, _i * 800);
    speaker_await_level(&console.speaker, 100.0F / 127);
    speaker_await_level(&console.speaker, 0);
    size_t sounding = 0;
    for (size_t k = 0; k < console.speaker.heard.count; k++)
        sounding += console.speaker.heard.items[k].left != 0;
    ck_assert_uint_gt(sounding, 48000 / 2);
    speaker_type(&console.speaker, "q");
    expect_clean_exit(&console);
}
END_TEST

START_TEST(a_fatal_signal_restores_the_terminal_too) {
    write_file("a.blk", KNOBS);
    Console console = console_start(WORDS(BLOCKC, "play", "a.blk"));
    speaker_await_message(&console.speaker, "q: quit");
    kill(console.speaker.child.id, SIGHUP);
    ck_assert_int_eq(WTERMSIG(expect_restored(&console)), SIGHUP);
}
END_TEST

START_TEST(a_long_render_shows_its_progress) {
    write_file("a.blk", KNOBS);
    ck_assert_int_eq(symlink("/dev/null", "out.csv"), 0);
    Console console = console_start(WORDS(BLOCKC, "render", "a.blk", "-o", "out.csv", "-d", "1e6"));
    for (int k = 0; k < 100 * PATIENCE_SECONDS && !screen_shows(&console, " s left"); k++)
        poll(NULL, 0, 10);
    kill(console.speaker.child.id, SIGTERM);
    waitpid(console.speaker.child.id, NULL, 0);
    expect_contains(speaker_messages(&console.speaker), "....]   0%");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, keys_turn_knobs_and_fire_triggers, 0, 2);
    tcase_add_loop_test(tests, a_letter_plays_a_note_that_ends_by_itself, 0, 2);
    tcase_add_test(tests, a_fatal_signal_restores_the_terminal_too);
    tcase_add_test(tests, a_long_render_shows_its_progress);
}
