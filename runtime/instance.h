// A running patch: its state, its buffers, and the events that are still to come.
#ifndef BLOCKC_RUNTIME_INSTANCE_H
#define BLOCKC_RUNTIME_INSTANCE_H

#include "runtime/keyboard.h"

#include <stdatomic.h>

typedef struct Instance {
    const Patch *patch; // between runs it may be replaced by the same patch from another engine
    void *state;
    double rate;
    size_t block;     // frames per call of the generated code
    size_t capacity;  // frames in each buffer
    double **inputs;  // for the caller to fill
    double **outputs; // the patch's outputs, then its probes
    double **window;  // the same buffers, from where the current call starts
    double *samples;

    int64_t frame; // the next to be computed
    Timeline timeline;
    size_t next_event;
    Keyboard keyboard;
    _Atomic double *published; // the parameters' values, for another thread to read
    struct {
        int64_t frame;
        size_t length;
    } failure; // the last run's first call in which a value stopped being finite
} Instance;

// Initialises the patch; `block` 0 is the default. Reports a fault and returns false. Close it either way.
bool instance_open(Instance *instance, const Patch *patch, double rate, size_t block);
// Resets the patch with its parameters as now set, and sorts the timeline. Reports a fault likewise.
bool instance_start(Instance *instance);
void instance_close(Instance *instance);

// Zeroed memory, as for a state, to be given to `free`; or NULL.
void *allocate_aligned(size_t bytes);

// These are fit for an audio thread.
void instance_apply(Instance *instance, Event event);
// Computes up to `capacity` frames. Returns false after a `failure`.
bool instance_run(Instance *instance, size_t frames);
void instance_publish(Instance *instance);
// Makes a started instance go on from another's frame, with its keys and controllers.
void instance_succeed(Instance *instance, const Instance *predecessor);

#endif
