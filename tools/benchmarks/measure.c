// Times compiled patches, for tools/bench. Each mode prints numbers on one line.
//
//     measure time FRAMES rest|turn LIBRARY...   ns per frame of each, taking turns; the best of many rounds
//     measure tones LIBRARY                      ns per frame for a signal like a guitar's
//     measure agree LIBRARY LIBRARY|clipper      the largest difference, as a part of the second's peak
//     measure keys LOWEST COUNT LIBRARY          % of a core: all keys, their worst buffer, one key, none
//     measure soak SECONDS LIBRARY               see soak.h
#include "soak.h"
#include "subject.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIGNAL_FRAMES = 4096, MOST_SUBJECTS = 4 };
#define ROUND_SECONDS 0.002
#define TOTAL_SECONDS 0.5

// A tone of 2 V under noise of 1 V, which drives a diode well into both its regimes.
static void make_signal(float *signal) {
    uint32_t state = 1;
    for (int n = 0; n < SIGNAL_FRAMES; n++) {
        state = state * 1664525U + 1013904223U;
        signal[n] = (float)(2 * sin(2 * M_PI * 19 * n / SIGNAL_FRAMES) + state / 2147483648.0 - 1);
    }
}

// Two tones, of 223 and 1371 Hz, that peak at 0.2 V together.
static void make_tones(float *signal) {
    for (int n = 0; n < SIGNAL_FRAMES; n++)
        signal[n] =
            (float)(0.1 * (cos(2 * M_PI * 19 * n / SIGNAL_FRAMES) - cos(2 * M_PI * 117 * n / SIGNAL_FRAMES)));
}

static double time_passes(const Subject *subject, float *signal, int frames, bool turns, int passes) {
    float out[MOST_FRAMES];
    const double start = now();
    for (int pass = 0; pass < passes; pass++) {
        for (int n = 0; n + frames <= SIGNAL_FRAMES; n += frames) {
            if (turns)
                subject_turn(subject, 0.4 + 0.2 * n / SIGNAL_FRAMES);
            subject_run(subject, signal + n, out, frames);
        }
    }
    return (now() - start) / passes;
}

static void time_subjects(void (*make)(float *), int frames, bool turns, char **paths, int count) {
    float signal[SIGNAL_FRAMES];
    Subject subjects[MOST_SUBJECTS];
    double best[MOST_SUBJECTS];
    make(signal);
    for (int k = 0; k < count; k++) {
        subjects[k] = subject_load(paths[k]);
        best[k] = time_passes(&subjects[k], signal, frames, turns, 1);
    }
    for (const double start = now(); now() - start < TOTAL_SECONDS;)
        for (int k = 0; k < count; k++)
            best[k] = fmin(best[k], time_passes(&subjects[k], signal, frames, turns,
                                                1 + (int)(ROUND_SECONDS / best[k])));
    for (int k = 0; k < count; k++)
        printf("%.3f%c", 1e9 * best[k] / SIGNAL_FRAMES, k + 1 < count ? ' ' : '\n');
}

// The clipper's equations, with the trapezoidal rule, solved by bisection to the last digit.
static void solve_clipper(const float *signal, float *out) {
    const double conductance = 2 * 47e-9 * RATE;
    double history = 0;
    for (int n = 0; n < SIGNAL_FRAMES; n++) {
        double low = -2;
        double high = 2;
        for (int round = 0; round < 64; round++) {
            const double v = (low + high) / 2;
            const double excess =
                (v - signal[n]) / 4700 + conductance * v - history + 2 * 2.52e-9 * sinh(v / 25.85e-3);
            *(excess > 0 ? &high : &low) = v;
        }
        history = 2 * conductance * low - history;
        out[n] = (float)low;
    }
}

static void render(const char *path, float *signal, float *out) {
    if (strcmp(path, "clipper") == 0) {
        solve_clipper(signal, out);
        return;
    }
    const Subject subject = subject_load(path);
    for (int n = 0; n < SIGNAL_FRAMES; n += MOST_FRAMES)
        subject_run(&subject, signal + n, out + n, MOST_FRAMES);
}

static void compare(const char *path, const char *reference) {
    float signal[SIGNAL_FRAMES];
    float actual[SIGNAL_FRAMES];
    float expected[SIGNAL_FRAMES];
    make_signal(signal);
    render(path, signal, actual);
    render(reference, signal, expected);
    double peak = 0;
    double difference = 0;
    for (int n = 0; n < SIGNAL_FRAMES; n++) {
        peak = fmax(peak, fabsf(expected[n]));
        difference = fmax(difference, fabs((double)actual[n] - expected[n]));
    }
    printf("%.1e\n", difference / peak);
}

typedef struct Load {
    double mean, worst;
} Load;

static Load play(const Subject *subject, double seconds) {
    float silence[MOST_FRAMES] = {0};
    float out[MOST_FRAMES];
    const int buffers = (int)(seconds * RATE / MOST_FRAMES);
    Load load = {0};
    for (int k = 0; k < buffers; k++) {
        const double start = now();
        subject_run(subject, silence, out, MOST_FRAMES);
        const double percent = 100 * (now() - start) * RATE / MOST_FRAMES;
        load = (Load){load.mean + percent / buffers, fmax(load.worst, percent)};
    }
    return load;
}

static void press(const Subject *subject, int lowest, int count, unsigned char velocity) {
    for (int key = lowest; key < lowest + count; key++)
        subject->midi(subject->state, (const unsigned char[]){0x90, (unsigned char)key, velocity}, 3);
}

// Silence is measured after the sound has died away, which is harder than before the first note.
static void play_keys(int lowest, int count, const char *path) {
    const Subject subject = subject_load(path);
    press(&subject, 60, 1, 100);
    const Load one = play(&subject, 1);
    press(&subject, lowest, count, 100);
    const Load all = play(&subject, 2);
    press(&subject, lowest, count, 0);
    play(&subject, 60);
    printf("%.2f %.2f %.2f %.3f\n", all.mean, all.worst, one.mean, play(&subject, 2).mean);
}

static int whole(const char *text) {
    return (int)strtol(text, NULL, 10);
}

int main(int count, char **words) {
    if (count > 4 && count <= 4 + MOST_SUBJECTS && strcmp(words[1], "time") == 0 && whole(words[2]) > 0 &&
        whole(words[2]) <= MOST_FRAMES)
        time_subjects(make_signal, whole(words[2]), strcmp(words[3], "turn") == 0, words + 4, count - 4);
    else if (count == 3 && strcmp(words[1], "tones") == 0)
        time_subjects(make_tones, 256, false, words + 2, 1);
    else if (count == 4 && strcmp(words[1], "agree") == 0)
        compare(words[2], words[3]);
    else if (count == 5 && strcmp(words[1], "keys") == 0)
        play_keys(whole(words[2]), whole(words[3]), words[4]);
    else if (count == 4 && strcmp(words[1], "soak") == 0)
        soak(whole(words[2]), words[3]);
    else
        return fputs("measure is run by tools/bench\n", stderr), 2;
    return 0;
}
