// Signal handlers, and the list of what they must undo.
#include "runtime/signals.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU};
enum { SIGNAL_COUNT = sizeof fatal_signals / sizeof fatal_signals[0] };

// A handler gets no argument of ours, so this is the one mutable global. Only the main thread touches it.
static struct {
    Cleanup *cleanups;
    int holds;
    sigset_t mask_before_hold;
    volatile sig_atomic_t stops_gently, stop_is_requested;
} process; // NOLINT(*-non-const-global-variables)

static sigset_t fatal_set(void) {
    sigset_t set;
    sigemptyset(&set);
    for (size_t k = 0; k < SIGNAL_COUNT; k++)
        sigaddset(&set, fatal_signals[k]);
    return set;
}

static void run_cleanups(void) {
    for (const Cleanup *cleanup = process.cleanups; cleanup; cleanup = cleanup->next)
        cleanup->action(cleanup->data);
    process.cleanups = NULL;
}

static void on_signal(int number) {
    if ((number == SIGINT || number == SIGTERM) && process.stops_gently && !process.stop_is_requested) {
        process.stop_is_requested = true;
        return;
    }
    run_cleanups();
    signal(number, SIG_DFL);
    raise(number);
}

void signals_install(void) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_mask = fatal_set(), .sa_flags = SA_RESTART};
    for (size_t k = 0; k < SIGNAL_COUNT; k++) {
        struct sigaction before;
        if (sigaction(fatal_signals[k], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(fatal_signals[k], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); // a limit on file size then fails the write, like a full disk
    signal(SIGCHLD, SIG_DFL); // if it were ignored, the C compiler's exit status would be lost
}

void signals_hold(void) {
    const sigset_t set = fatal_set();
    if (process.holds++ == 0)
        pthread_sigmask(SIG_BLOCK, &set, &process.mask_before_hold);
}

void signals_release(void) {
    if (--process.holds == 0)
        pthread_sigmask(SIG_SETMASK, &process.mask_before_hold, NULL);
}

void cleanup_add(Cleanup *cleanup) {
    signals_hold();
    cleanup->next = process.cleanups;
    process.cleanups = cleanup;
    signals_release();
}

void cleanup_remove(Cleanup *cleanup) {
    signals_hold();
    Cleanup **link = &process.cleanups;
    while (*link && *link != cleanup)
        link = &(*link)->next;
    if (*link)
        *link = cleanup->next;
    signals_release();
}

void signals_exit(int status) {
    signals_hold();
    run_cleanups();
    _exit(status);
}

void signals_stop_gently(void) {
    process.stops_gently = true;
}

bool stop_is_requested(void) {
    return process.stop_is_requested;
}
