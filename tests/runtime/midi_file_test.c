// The reader of Standard MIDI Files, on files that are spelled out byte by byte.
#include "harness/harness.h"
#include "runtime/midi_file.h"

#include <stdlib.h>

#define HEADER "4d546864 00000006 "
#define END " 00 ff2f00"

// `hex` holds pairs of digits; `[` opens a track and `]` closes it.
static Text spell(const char *hex) {
    Text bytes = {.context = test_context()};
    size_t track_start = 0;
    for (; *hex; hex++)
        if (*hex == '[') {
            text_append(&bytes, "MTrk\0\0\0\0", 8);
            track_start = bytes.length;
        } else if (*hex == ']') {
            for (size_t k = 0; k < 4; k++)
                bytes.bytes[track_start - 1 - k] = (char)((bytes.length - track_start) >> 8 * k);
        } else if (*hex != ' ') {
            text_append(&bytes, &(char){(char)strtol((char[]){hex[0], hex[1], 0}, NULL, 16)}, 1);
            hex++;
        }
    return bytes;
}

// The messages as "frame:bytes", and then the length; or the fault.
static const char *summarise(const char *bytes, size_t size, double rate) {
    Score score;
    Text text = {.context = test_context()};
    const bool is_read = score_parse(&score, (const unsigned char *)bytes, size, rate);
    for (size_t k = 0; k < score.timeline.count; k++) {
        const TimedEvent next = score.timeline.events[k];
        text_printf(&text, "%lld:", (long long)next.frame);
        for (size_t index = 0; index < next.event.midi.size; index++)
            text_printf(&text, "%02x", next.event.midi.bytes[index]);
        text_add(&text, " ");
    }
    timeline_free(&score.timeline);
    return is_read ? FORMAT("%send %lld", text_string(&text), (long long)score.frames)
                   : FORMAT("%s", score.fault);
}

// 96 ticks to a quarter note, which lasts half a second, and from tick 96 on a whole one.
#define TWO_TRACKS                                                                                           \
    HEADER "0001 0002 0060 [00 ff0303616263 60 ff51030f4240" END "]"                                         \
           "[30 903c64 60 3c00 00 c005 00 06 00 f0037e7ff7 8140 e00040 60 ff2f00]"

static const struct {
    const char *hex, *expected;
} files[] = {
    {TWO_TRACKS, "12000:903c64 48000:903c00 48000:c005 48000:c006 144000:e00040 end 192000"},
    {HEADER "0000 0001 01e0 [01 903c64 00 ff0100 01 3e64" END "]", "50:903c64 100:903e64 end 100"},
    {HEADER "0001 0002 0060 [60 803c00] 58585858 00000001 00 [60 903c01] 0000",
     "24000:803c00 24000:903c01 end 24000"},
    {HEADER "0000 0001 e728 [00 ff51030f4240 8768 903c64" END "]", "48000:903c64 end 48000"},
    {HEADER "0000 0001 e301 [1e 903c64" END "]", "48048:903c64 end 48048"},
    {"52494646 00000000 524d4944 64617461 00000000" HEADER "0000 0001 0060 [" END "]", "end 0"},
    {"", "is empty"},
    {"52494646 00000000 57415645 666d7420", "is not a Standard MIDI File"},
    {HEADER "0002 0001 0060 [" END "]", "is of MIDI format 2; save it as format 0 or 1"},
    {HEADER "0000 0001 0000 [" END "]", "is damaged: its header gives no valid unit of time"},
    {HEADER "0000 0001 0060 [00 3c64]", "is damaged: track 1 has data without a status byte at byte 23"},
    {HEADER "0000 0001 0060 [00 903c 80]", "is damaged: track 1 has a message that is cut short at byte 26"},
    {HEADER "0000 0001 0060 [00 ff5103000000]", "is damaged: track 1 has an impossible tempo at byte 29"},
    {HEADER "0000 0001 0001 [ffffff7f 903c64]", "lasts over 24 hours, so it is probably damaged"},
};

START_TEST(a_file_gives_its_messages_or_its_fault) {
    const Text bytes = spell(files[_i].hex);
    ck_assert_str_eq(summarise(text_string(&bytes), bytes.length, 48000), files[_i].expected);
}
END_TEST

START_TEST(every_truncation_is_refused) {
    const Text bytes = spell(TWO_TRACKS);
    for (size_t size = 4; size < bytes.length; size++)
        expect_contains(summarise(bytes.bytes, size, 48000), "is truncated");
}
END_TEST

// A tick lasts 500001 / 7 microseconds, and the tempo is set again at each.
START_TEST(rounding_does_not_build_up) {
    Text hex = {.context = test_context()};
    for (int k = 0; k < 70000; k++)
        text_add(&hex, "00 ff510307a121 01 ff0100");
    const Text bytes = spell(FORMAT(HEADER "0000 0001 0007 [%s 00 903c64]", text_string(&hex)));
    ck_assert_str_eq(summarise(bytes.bytes, bytes.length, 44100), "220500441:903c64 end 220500441");
}
END_TEST

static void write_midi(const char *path, const char *hex) {
    const Text bytes = spell(hex);
    write_bytes(path, bytes.bytes, bytes.length);
}

START_TEST(render_plays_a_file_to_the_frame_and_adds_a_tail) {
    write_file("a.blk",
               "(patch ((knob (.var 0 :min 0 :max 127 :cc 7)) (hit (.trig))) (-> (+ knob hit) (.da)))");
    write_midi("a.mid", HEADER "0000 0001 0060 [30 b0077f 30 0700" END "]");
    const Sound sound =
        parse_csv(RUN_OK(BLOCKC, "render", "a.blk", "--midi", "a.mid", "-r", "1k", "-o", "-").out);
    ck_assert_uint_eq(sound.frames, 2500);
    for (size_t k = 0; k < sound.frames; k++)
        ck_assert_double_eq(sound.channels[0][k], k >= 250 && k < 500 ? 127 : 0);
    expect_failure(RUN(BLOCKC, "render", "a.blk", "--midi", "a.blk", "-o", "-"), 1,
                   "a.blk is not a Standard");
    expect_failure(RUN(BLOCKC, "render", "a.blk", "--midi", "b.mid", "-o", "-"), 1, "cannot read b.mid");
}
END_TEST

static Outcome render_channels(const char *list) {
    return RUN(BLOCKC, "render", "a.blk", "--midi", "a.mid", "-n", "1", "-o", "-", "--midi-channels", list);
}

START_TEST(channels_can_be_left_out) {
    write_file("a.blk", "(patch () (-> (+ (.midi-key 1) (* 2 (.midi-key 2)) (* 4 (.midi-key 3))) (.da)))");
    write_midi("a.mid", HEADER "0000 0001 0060 [00 90017f 00 99027f 00 9f037f" END "]");
    const Outcome all = RUN(BLOCKC, "render", "a.blk", "--midi", "a.mid", "-n", "1", "-o", "-");
    expect_failure(all, 0, "probably holds drums");
    ck_assert_str_eq(all.out, "out0\n7\n");
    ck_assert_str_eq(render_channels("1-9,11-16").out, "out0\n5\n");
    ck_assert_str_eq(render_channels("10").out, "out0\n2\n");
    expect_failure(render_channels("2-9"), 0, "no notes on the chosen channels");
    for (const char *const *list = WORDS("0", "17", "3-2", "1,", "1-", "-1", "1 2", "all"); *list; list++)
        expect_failure(render_channels(*list), 2, "from 1 to 16");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, channels_can_be_left_out);
    tcase_add_loop_test(tests, a_file_gives_its_messages_or_its_fault, 0, COUNT_OF(files));
    tcase_add_test(tests, every_truncation_is_refused);
    tcase_add_test(tests, rounding_does_not_build_up);
    tcase_add_test(tests, render_plays_a_file_to_the_frame_and_adds_a_tail);
}
