// Times a moment of sound on a copy of the state, which leaves the instance as it was.
#include "runtime/pace.h"

#include "runtime/clock.h"
#include "runtime/params.h"
#include "runtime/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRIAL_BLOCK = 64, TRIAL_BLOCKS = 8 };
// The rest of the core is for the driver, and for passages that are busier than the trial.
#define HIGHEST_LOAD 0.6

// At rest, voices and resonators sleep.
static void strike(const Instance *trial) {
    static const unsigned char chord[] = {48, 55, 60, 64, 67, 72};
    const Patch *const patch = trial->patch;
    for (size_t k = 0; k < sizeof chord; k++)
        patch->midi(trial->state, (const unsigned char[]){MIDI_NOTE_ON, chord[k], USUAL_VELOCITY}, 3);
    for (int k = 0; k < patch->param_count; k++)
        if (patch_param(patch, k).is_trigger)
            patch->set(trial->state, k, patch_param(patch, k).initial);
}

static void feed(const Instance *trial) {
    for (int channel = 0; channel < trial->patch->input_count; channel++)
        for (int k = 0; k < TRIAL_BLOCK; k++)
            trial->inputs[channel][k] = 0.5 * sin(2 * M_PI * k / TRIAL_BLOCK);
}

// The quickest block counts: the others also pay for cold caches and for what is computed only once.
static double measure_load(const Instance *trial) {
    double quickest = INFINITY;
    for (int k = 0; k < TRIAL_BLOCKS && quickest > HIGHEST_LOAD; k++) {
        const double start = thread_seconds();
        trial->patch->process(trial->state, (const double *const *)trial->inputs, trial->outputs,
                              TRIAL_BLOCK);
        quickest = fmin(quickest, (thread_seconds() - start) * trial->rate / TRIAL_BLOCK);
    }
    return quickest;
}

// The share of a core that the code needs, or 0 if that cannot be told.
static double estimate_load(const Instance *instance, bool is_played) {
    Instance trial = *instance;
    trial.state = allocate_aligned(instance->patch->state_bytes);
    if (!trial.state)
        return 0;
    memcpy(trial.state, instance->state, instance->patch->state_bytes);
    feed(&trial);
    if (is_played)
        strike(&trial);
    const double load = measure_load(&trial);
    free(trial.state);
    return load;
}

void ensure_pace(Instance *instance, const PatchSource *source, bool is_played) {
    const double load = source->await_faster ? estimate_load(instance, is_played) : 0;
    if (load <= HIGHEST_LOAD)
        return;
    report_note("on libtcc the patch needs %.0f%% of a core, so it waits for the C compiler", 100 * load);
    const Patch *const faster = source->await_faster(source->data);
    if (faster)
        instance->patch = faster;
    else
        report_warning("no C compiler works, so the sound may drop out; set CC, or install gcc");
}
