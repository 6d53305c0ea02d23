// Loads and drives either kind of subject through the same indirect calls.
#include "subject.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { STATE_BYTES = 1 << 28 }; // only the pages in use are ever touched

// POSIX lets a function pointer be assigned through its address.
#define FIND(library, name, function) (*(void **)&(function) = dlsym(library, name))

static _Noreturn void give_up(const char *reason) {
    fprintf(stderr, "measure: %s\n", reason);
    exit(1);
}

static void start_ours(Subject *subject, void *library) {
    int (*init)(void *, double) = NULL;
    FIND(library, "patch_init", init);
    FIND(library, "patch_set", subject->set);
    FIND(library, "patch_midi", subject->midi);
    FIND(library, "patch_unconverged", subject->unconverged);
    subject->knobs = dlsym(library, "patch_params");
    subject->state = malloc(STATE_BYTES);
    if (!subject->state || init(subject->state, RATE) != 0)
        give_up("the patch does not start");
}

static void start_faust(Subject *subject, void *library) {
    void *(*create)(void) = NULL;
    void (*init)(void *, int) = NULL;
    float *(*first_slider)(void *) = NULL;
    if (!FIND(library, "newmydsp", create) || !FIND(library, "initmydsp", init) ||
        !FIND(library, "first_slider", first_slider) || !FIND(library, "computemydsp", subject->compute))
        give_up("the library is neither blockc's nor Faust's");
    subject->state = create();
    init(subject->state, RATE);
    subject->slider = first_slider(subject->state);
}

Subject subject_load(const char *path) {
    Subject subject = {0};
    void *const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        give_up(dlerror());
    if (FIND(library, "patch_process", subject.process))
        start_ours(&subject, library);
    else
        start_faust(&subject, library);
    return subject;
}

void subject_run(const Subject *subject, float *in, float *out, int frames) {
    float spare[MOST_FRAMES];
    float *const inputs[MOST_CHANNELS] = {in, in, in, in, in, in, in, in};
    float *const outputs[MOST_CHANNELS] = {out, spare, spare, spare, spare, spare, spare, spare};
    if (subject->compute)
        subject->compute(subject->state, frames, inputs, outputs);
    else if (subject->process(subject->state, inputs, outputs, frames) != 0)
        give_up("the patch stopped being finite");
}

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void subject_turn(const Subject *subject, double value) {
    if (subject->set)
        subject->set(subject->state, 0, value);
    else if (subject->slider)
        *subject->slider = (float)value;
}
