// `play --watch`: reloads, crossfades, and carries on after a mistake.
#include "speaker.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define WATCH BLOCKC, "play", "a.blk", "--watch", "-r", "48000", "--midi-in", "none"

// As many editors do it.
static void save_by_renaming(const char *path, const char *text) {
    write_file("new", text);
    ck_assert_int_eq(rename("new", path), 0);
}

static void stop(Speaker *speaker) {
    kill(speaker->child.id, SIGINT);
    speaker_finish(speaker);
    expect_failure(speaker->outcome, 0, "reloaded a");
}

START_TEST(saving_the_patch_or_an_include_crossfades) {
    write_file("level.blk", "(defparameter level 0.25)");
    write_file("a.blk", "(include \"level.blk\") (patch () (-> level (.da)))");
    Speaker speaker = speaker_start(WORDS(WATCH));
    speaker_await_level(&speaker, 0.25F);
    const size_t start = speaker.heard.count;
    write_file("level.blk", "(defparameter level 0.75)");
    speaker_await_level(&speaker, 0.75F);
    save_by_renaming("a.blk", "(include \"level.blk\") (patch () (-> (- level) (.da 0)) (-> 0.5 (.da 1)))");
    speaker_await_level(&speaker, -0.75F);
    ck_assert_float_eq(speaker.heard.items[speaker.heard.count - 1].right, 0.5F);
    stop(&speaker);
    ck_assert_double_lt(speaker_largest_step(&speaker, start), 1.5 / 2000);
}
END_TEST

START_TEST(moved_knobs_keep_their_values_and_the_others_follow_the_file) {
    write_file("a.blk", "(patch ((a (.var 0.1)) (b (.var 0.01)) (c (.var 0))) (-> (+ a b c) (.da)))");
    Speaker speaker = speaker_start(WORDS(WATCH, "--set", "c=0.003"));
    speaker_type(&speaker, "a 0.5\n");
    speaker_await_level(&speaker, 0.513F);
    write_file("a.blk",
               "(patch ((c (.var 0)) (d (.var 0)) (b (.var 0.02)) (a (.var 0.2))) (-> (+ a b c d) (.da)))");
    speaker_await_level(&speaker, 0.523F);
    speaker_type(&speaker, "d 0.0004\n");
    speaker_await_level(&speaker, 0.5234F);
    stop(&speaker);
}
END_TEST

START_TEST(held_keys_and_what_is_still_to_come_carry_over) {
    static const char midi[] = "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\4\0\x90\x3c\x7f";
    write_bytes("a.mid", midi, sizeof midi - 1);
    write_file("a.blk", "(patch ((a (.var 0)) (b (.var 0))) (-> (+ a b (* 0.25 (.midi-key 60))) (.da)))");
    Speaker speaker =
        speaker_start(WORDS(WATCH, "--midi", "a.mid", "--at", "10:a=0.5", "--at", "10:b=0.125"));
    speaker_await_level(&speaker, 0.25F);
    write_file("a.blk", "(patch ((b (.var 0))) (-> (+ b (* 0.5 (.midi-key 60))) (.da)))");
    speaker_await_level(&speaker, 0.625F);
    stop(&speaker);
}
END_TEST

static const struct {
    const char *text, *message;
} mistakes[] = {
    {"(patch ()\n  (-> levle (.da)))", "a.blk:2:7: error"},
    {"(patch () (-> (.ad) (.da)))", "start `play` again"},
    {"(patch () (-> 1 (.da 2)))", "3 outputs"},
    {NULL, "No such file"},
};

START_TEST(after_a_mistake_the_last_good_patch_plays_on) {
    write_file("a.blk", "(patch () (-> 0.25 (.da)))");
    Speaker speaker = speaker_start(WORDS(WATCH));
    speaker_await_level(&speaker, 0.25F);
    const size_t start = speaker.heard.count;
    for (size_t k = 0; k < COUNT_OF(mistakes); k++) {
        if (mistakes[k].text)
            save_by_renaming("a.blk", mistakes[k].text);
        else
            unlink("a.blk");
        speaker_await_message(&speaker, mistakes[k].message);
    }
    write_file("a.blk", "(include \"later.blk\") (patch () (-> level (.da)))");
    speaker_await_message(&speaker, "later.blk");
    ck_assert_double_eq(speaker_largest_step(&speaker, start), 0);
    write_file("later.blk", "(defparameter level 0.5)");
    speaker_await_level(&speaker, 0.5F);
    stop(&speaker);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, saving_the_patch_or_an_include_crossfades);
    tcase_add_test(tests, moved_knobs_keep_their_values_and_the_others_follow_the_file);
    tcase_add_test(tests, held_keys_and_what_is_still_to_come_carry_over);
    tcase_add_test(tests, after_a_mistake_the_last_good_patch_plays_on);
}
