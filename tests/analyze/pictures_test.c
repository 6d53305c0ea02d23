// The SVG files: their labels, what their images show, and names that must stay text.
#include "analyze/study.h"

#include <math.h>
#include <stdlib.h>

#define PICTURE "picture.svg"

// xmllint fails on a file that is not well formed.
static const char *query(const char *expression) {
    return RUN_OK("xmllint", "--nonet", "--xpath", expression, PICTURE).out;
}

static void expect_labels(const char *const *labels) {
    const char *const text = query("string(/)");
    for (; *labels; labels++)
        expect_contains(text, *labels);
    ck_assert_uint_eq(
        strtoul(query("count(//@*[name() != 'xlink:href'][contains(., 'nan') or contains(., 'inf')])"), NULL,
                10),
        0);
}

typedef struct Image {
    size_t columns, rows;
    const unsigned char *bytes;
} Image;

// Images are PNG files with a palette, whose rows are stored as they are.
static Image nth_image(int number) {
    enum { WIDTH_AT = 18, HEIGHT_AT = 22 };
    const char *const address =
        query(FORMAT("string((//*[name() = 'image'])[%d]/@*[name() = 'xlink:href'])", number));
    write_file("image.txt", strchr(address, ',') + 1);
    RUN_OK("sh", "-c", "base64 -d image.txt > image.png");
    const unsigned char *const bytes = (const unsigned char *)read_file("image.png", NULL);
    return (Image){256U * bytes[WIDTH_AT] + bytes[WIDTH_AT + 1],
                   256U * bytes[HEIGHT_AT] + bytes[HEIGHT_AT + 1], bytes};
}

// From 0 to 1, at shares of the width and of the height from the bottom.
static double shade_at(Image image, double x, double y) {
    enum { ROWS_AT = 8 + 25 + 780 + 8 + 2, ROW_HEAD = 6 };
    const size_t row = image.rows - 1 - (size_t)(y * (double)image.rows);
    return image.bytes[ROWS_AT + row * (ROW_HEAD + image.columns) + ROW_HEAD +
                       (size_t)(x * (double)image.columns)] /
           255.0;
}

START_TEST(a_response_has_axes_and_a_legend) {
    const char *const patch = "(defpatch tone ((hz (.var 1k :unit \"Hz\"))) (-> (.ad) (.lowpass hz) (.da)))";
    STUDY("response", patch, "--sweep", "hz=200,3k", "-o", PICTURE);
    expect_labels(WORDS("tone: in0 to out0", "Frequency (Hz)", "Magnitude (dB)", "Phase (°)", "hz = 200 Hz",
                        "hz = 3000 Hz"));
}
END_TEST

// The peak is 0.03 Hz wide and 60 dB high, and the points of the table lie 14 Hz apart there.
START_TEST(a_narrow_peak_is_not_cut_off) {
    STUDY("response", "(patch () (-> (.ad) (.ser (.mass 0.01) (.spring 4e5) (.damper 1.1e-3)) (.da)))", "-o",
          PICTURE);
    expect_labels(WORDS("\n60\n"));
}
END_TEST

START_TEST(the_shapes_of_a_grid_are_products_of_sines) {
    const char *const patch = "(patch ((g (.grid 19 13 :spacing 0.01 :speed 300 :loss 2 :mass 1e-4)))\n"
                              "  (-> (.ad) (.highpass 20) (.ser (at g 1 1)) (.da)))";
    static const int waves[][2] = {{1, 1}, {2, 1}, {1, 2}, {3, 1}};
    STUDY("modes", patch, "--count", "4", "-o", PICTURE);
    expect_labels(WORDS("x (points)", "y (points)", "Displacement", "1307.2 Hz, T60 3.45 s"));
    for (int k = 0; k < 4; k++) {
        const Image image = nth_image(k + 1);
        const double sign = shade_at(image, 0.1, 0.1) > 0.5 ? 1 : -1;
        for (int place = 0; place < 81; place++) {
            const double x = (1 + place % 9) / 10.0;
            const double y = (1 + floor(place / 9.0)) / 10;
            ck_assert_double_eq_tol(sign * (2 * shade_at(image, x, y) - 1),
                                    sin(waves[k][0] * M_PI * x) * sin(waves[k][1] * M_PI * y), 0.12);
        }
    }
}
END_TEST

START_TEST(any_graph_gets_its_shapes) {
    static const char *const edges[] = {"(0 1 30)", "(0 0 24)", "(0 1 9) (0 1 9) (0 1 4) (1 1 1)",
                                        "(0 1 8) (2 3 11)"};
    STUDY("modes",
          FORMAT("(patch ((g (.graph :edges '(%s) :spacing 0.01 :speed 200 :mass 1))) (-> (.ad) (.ser (at g "
                 "0)) (.da)))",
                 edges[_i]),
          "-o", PICTURE);
    expect_labels(WORDS("mode shapes"));
    ck_assert_uint_eq(occurrences(query("string(/)"), " Hz, lossless"), 9);
}
END_TEST

START_TEST(other_modes_are_drawn_as_stems) {
    STUDY("modes", "(patch () (-> (.ad) (.ser (.modal :modes '((200 90 1) (900 50 1) (3k 80 1)))) (.da)))",
          "-o", PICTURE);
    expect_labels(WORDS("Frequency (Hz)", "Decay time, T60 (s)"));
    ck_assert_uint_eq(occurrences(read_file(PICTURE, NULL), "<circle"), 3);
}
END_TEST

// The spectrogram runs from 23.4 Hz to 24 kHz, and here from -120 to -20 dB.
START_TEST(a_plot_shows_a_tone_where_it_is) {
    const char *const patch = "(patch ((hz (.var 1520)) (level (.var 0.1)))\n"
                              "  (-> (.sin-osc :freq hz :ampl level) (.da) (.abs) (.probe \"rectified\")))";
    STUDY("render", patch, "-d", "2", "--at", "1:hz=6080", "--at", "1:level=0.001", "-o", "x.wav", "--plot",
          PICTURE);
    expect_labels(WORDS("out0", "rectified", "Time (s)", "Frequency (Hz)", "Level (dBFS)", "−120", "−20"));
    const Image image = nth_image(1);
    ck_assert_double_eq_tol(shade_at(image, 0.25, 0.601), 1, 0.01);
    ck_assert_double_eq_tol(shade_at(image, 0.75, 0.801), 0.6, 0.01);
    ck_assert_double_eq(shade_at(image, 0.25, 0.8), 0);
    ck_assert_double_eq(shade_at(image, 0.999, 0.7), 0);
}
END_TEST

START_TEST(any_sound_can_be_plotted) {
    static const char *const sounds[][2] = {{"0", "100"},       {"1", "1"},    {"(.noise)", "0"},
                                            {"(.noise)", "30"}, {"1e30", "9"}, {"(* 1e-300 (.noise))", "50"}};
    STUDY("render", FORMAT("(patch () (-> %s (.da)))", sounds[_i][0]), "-n", sounds[_i][1], "-o", "x.csv",
          "--plot", PICTURE);
    expect_labels(WORDS("out0", "Time (ms)"));
}
END_TEST

// ---- Names

#define NAME "a \"b\", <c> */ &amp; \\n %s 'd' µ"
#define WRITTEN "\"a \\\"b\\\", <c> */ &amp; \\\\n %s 'd' µ\""
#define AWKWARD                                                                                              \
    "(patch ((a<b>&c (.C 1u)) (k (.var 1k :name " WRITTEN " :unit \"</text>\")))\n"                          \
    "  (.par (.E (.ad) k) a<b>&c (.L 1)) (-> (.voltage a<b>&c) (.probe " WRITTEN ") (.da)))"

START_TEST(names_stay_text_in_pictures) {
    STUDY("response", AWKWARD, "--sweep", NAME "=1k,2k", "--to", NAME, "-o", PICTURE);
    expect_labels(WORDS("in0 to " NAME, NAME " = 2000 </text>"));
    STUDY("render", AWKWARD, "-n", "100", "-o", "x.wav", "--plot", PICTURE);
    expect_labels(WORDS(NAME));
    STUDY("graph", AWKWARD, "-o", PICTURE);
    expect_labels(WORDS(NAME, "a<b>&c"));
    STUDY("graph", AWKWARD, "--schedule", "-o", PICTURE);
    expect_labels(WORDS("a<b>&c"));
}
END_TEST

START_TEST(names_stay_text_in_tables) {
    expect_contains(
        STUDY("response", AWKWARD, "--sweep", NAME "=1k").out,
        "frequency_hz,\"magnitude_db a \"\"b\"\", <c> */ &amp; \\n %s 'd' µ=1000\",\"phase_deg a ");
}
END_TEST

START_TEST(a_file_name_stays_text_even_if_it_is_not_utf8) {
    static const char *const commands[] = {"graph", "response", "modes"};
    const char *const path = "<x> \"y\" \xff\x01--\\.blk";
    write_file(path, AWKWARD);
    RUN_OK(BLOCKC, commands[_i], path, "-o", PICTURE);
    expect_labels(WORDS("<x> \"y\" \ufffd\ufffd--\\"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_response_has_axes_and_a_legend);
    tcase_add_test(tests, a_narrow_peak_is_not_cut_off);
    tcase_add_test(tests, the_shapes_of_a_grid_are_products_of_sines);
    tcase_add_loop_test(tests, any_graph_gets_its_shapes, 0, 4);
    tcase_add_test(tests, other_modes_are_drawn_as_stems);
    tcase_add_test(tests, a_plot_shows_a_tone_where_it_is);
    tcase_add_loop_test(tests, any_sound_can_be_plotted, 0, 6);
    tcase_add_test(tests, names_stay_text_in_pictures);
    tcase_add_test(tests, names_stay_text_in_tables);
    tcase_add_loop_test(tests, a_file_name_stays_text_even_if_it_is_not_utf8, 0, 3);
}
