// Plays the patch that was exported as `subject` for FRAMES frames, and prints each sample on a line. It
// needs only the C library, so it also runs on a bare processor. Every input gets a soft square wave, every
// trigger fires, and middle C is held for the first half.
#include "subject.h"

#include <stdio.h>

enum { RATE = 48000, BLOCK = 100, PERIOD = 218 };

// Whole numbers make it the same on every processor.
static subject_sample input_at(int frame) {
    const int ramp = frame % PERIOD < PERIOD / 2 ? frame % PERIOD : PERIOD - frame % PERIOD;
    const int level = ramp - PERIOD / 4;
    return (subject_sample)(level > 16 ? 16 : level < -16 ? -16 : level) / 64;
}

static int play_block(subject *patch, int start) {
    static subject_sample inputs[BLOCK], outputs[SUBJECT_OUTPUTS + 1][BLOCK];
    const subject_sample *in[SUBJECT_INPUTS + 1];
    subject_sample *out[SUBJECT_OUTPUTS + 1];
    for (int k = 0; k <= SUBJECT_INPUTS; k++)
        in[k] = inputs;
    for (int k = 0; k <= SUBJECT_OUTPUTS; k++)
        out[k] = outputs[k];
    for (int n = 0; n < BLOCK; n++)
        inputs[n] = input_at(start + n);
    const int fault = subject_process(patch, in, out, BLOCK);
    for (int n = 0; n < BLOCK; n++)
        for (int k = 0; k < SUBJECT_OUTPUTS; k++)
            printf("%.17g\n", (double)out[k][n]);
    return fault;
}

int main(void) {
    static subject patch;
    if (subject_init(&patch, RATE) != 0)
        return fputs("init failed\n", stderr), 1;
    for (int k = 0; subject_params[k].name; k++)
        if (subject_params[k].is_trigger)
            subject_set(&patch, k, subject_params[k].initial);
    for (int start = 0; start < FRAMES; start += BLOCK) {
        if (start == 0 || start == FRAMES / 2)
            subject_midi(&patch, (const unsigned char[]){0x90, 60, start ? 0 : 100}, 3);
        if (play_block(&patch, start) != 0)
            return fputs("a value stopped being finite\n", stderr), 1;
    }
    if (subject_unconverged(&patch))
        fprintf(stderr, "%ld frames did not converge\n", subject_unconverged(&patch));
    return 0;
}
