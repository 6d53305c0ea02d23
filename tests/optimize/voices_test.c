// Voices that are rolled into arrays sound as they do one by one.
#include "optimize/agreement.h"

#include <string.h>

static const Message chords[] = {
    {0, {0x90, 60, 100}},   {50, {0x90, 64, 60}},   {51, {0x90, 67, 127}},  {700, {0x80, 64, 0}},
    {900, {0xe0, 0, 0x50}}, {1200, {0x90, 60, 30}}, {1500, {0x90, 62, 90}}, {0},
};

static const struct {
    const char *text, *words;
} pools[] = {
    {"(patch () (-> (apply #'+ (.poly 6 (lambda (freq gate velocity)"
     "  (* velocity (-> gate (.lowpass 30Hz)) (tanh (* 3 (.sin-osc :freq freq))))))) (.da)))",
     "6 voices side by side"},
    // Each has a delay of its own length.
    {"(patch () (-> (apply #'+ (.poly 9 (lambda (freq gate velocity)"
     "  (let ((echo (.delay :length (/ (srate) (max freq 50)) :max-length 4000)))"
     "    (-> (tanh (+ (* velocity (- gate (-> gate (.d)))) (* 0.98 echo))) echo)"
     "    echo)))) (.da)))",
     "9 voices side by side"},
    // Each has a solver.
    {"(patch () (-> (loop for key from 58 to 70 sum"
     "  (let ((c (.C (* key 1n))))"
     "    (.par (.E (* 3 (.midi-key key)) 1k) c (.L 0.1) (.diode))"
     "    (.voltage c))) (.da)))",
     "13 voices side by side"},
    // Two mixes of the same voices.
    {"(patch ((tones (.poly 8 (lambda (freq gate velocity)"
     "  (-> (* gate velocity) (.bandpass freq :q 40) (.tanh))))))"
     "  (-> (apply #'+ tones) (.da 0))"
     "  (-> (loop for tone in tones for k from 2 sum (/ tone k)) (.da 1)))",
     "8 voices side by side"},
    // Ports on one junction, through which the voices feel each other.
    {"(patch ((ports (loop for key from 55 to 70 collect"
     "  (.ser (.E (tanh (-> (.midi-key key) (.lowpass 1k))) 20) (.L (/ 0.5 key))"
     "        (.par (.C 1u) (.R (+ 1k (* 1k (.midi-key key)))))))))"
     "  (-> (apply #'.par (.R 100) ports) (.da)))",
     "asleep when silent"},
};

START_TEST(rolled_voices_agree_with_plain_ones) {
    expect_tuned_as_plain(pools[_i].text, pools[_i].words, (Setup){.frames = 3000, .messages = chords}, 1e-7);
}
END_TEST

static size_t exported_bytes(int voices) {
    write_file("pool.blk", FORMAT("(patch () (-> (apply #'+ (.poly %d (lambda (freq gate velocity)"
                                  "  (-> (* gate velocity) (.bandpass freq :q 40) (.tanh))))) (.da)))",
                                  voices));
    RUN_OK(BLOCKC, "export", "pool.blk", "-o", "out");
    const char *const source = read_file("out/pool.c", NULL);
    const char *const stages = strstr(source, "pool_init(");
    ck_assert_ptr_nonnull(stages);
    return strlen(stages);
}

START_TEST(more_voices_take_no_more_code_per_frame) {
    const size_t few = exported_bytes(10);
    ck_assert_uint_lt(exported_bytes(100), few + few / 20);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rolled_voices_agree_with_plain_ones, 0, COUNT_OF(pools));
    tcase_add_test(tests, more_voices_take_no_more_code_per_frame);
}
