// Leaves nothing behind when a signal ends the process.
#ifndef BLOCKC_RUNTIME_SIGNALS_H
#define BLOCKC_RUNTIME_SIGNALS_H

#include <stdbool.h>

// Something to undo. The action runs in a signal handler, and may call only what is safe there.
typedef struct Cleanup {
    void (*action)(void *data);
    void *data;
    struct Cleanup *next;
} Cleanup;

// Called once by `main`. Signals that the caller had ignored stay ignored.
void signals_install(void);

// The cleanup must stay where it is until it is removed. Removing one that was never added does nothing.
void cleanup_add(Cleanup *cleanup);
void cleanup_remove(Cleanup *cleanup);

// Between the two, signals wait. Threads started there never receive them. The pairs may nest.
void signals_hold(void);
void signals_release(void);

// Runs the cleanups and ends the process, for when a thread is stuck and returning could hang.
_Noreturn void signals_exit(int status);

// From now on the first Ctrl-C or SIGTERM only makes stop_is_requested true.
void signals_stop_gently(void);
bool stop_is_requested(void);

#endif
