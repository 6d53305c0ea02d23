// The stack is a thread's. Only the pages that get used cost anything.
#include "support/large_stack.h"

#include "support/diagnostic.h"
#include "support/sanitizer.h"

#include <pthread.h>

enum {
    MEGABYTE = 1024 * 1024,
    RESERVE = MEGABYTE, // for what runs between two checks, and for reporting the fault
    SMALLEST_STACK = 8 * MEGABYTE,
#ifdef HAS_ADDRESS_SANITIZER
    LARGEST_STACK = 64 * MEGABYTE, // the sanitizer cannot follow a longjmp out of more
#else
    LARGEST_STACK = 256 * MEGABYTE,
#endif
};

typedef struct Job {
    Context *context;
    void (*work)(void *data, uintptr_t limit);
    void *data;
    size_t stack_size;
    bool has_succeeded;
} Job;

static void do_job(void *data) {
    const Job *const job = data;
    job->work(job->data, (uintptr_t)__builtin_frame_address(0) - job->stack_size + RESERVE);
}

// A longjmp must stay on its thread, so a fault is caught here and raised again by the caller.
static void *run_thread(void *data) {
    Job *const job = data;
    job->has_succeeded = context_try(job->context, do_job, job);
    return NULL;
}

static bool try_thread(Job *job) {
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    const bool has_started = pthread_attr_setstacksize(&attributes, job->stack_size) == 0 &&
                             pthread_create(&thread, &attributes, run_thread, job) == 0;
    pthread_attr_destroy(&attributes);
    return has_started && pthread_join(thread, NULL) == 0;
}

void run_on_large_stack(Context *context, void (*work)(void *data, uintptr_t limit), void *data) {
    Job job = {context, work, data, LARGEST_STACK, false};
    while (!try_thread(&job)) {
        job.stack_size /= 2;
        if (job.stack_size < SMALLEST_STACK)
            fail(context, (Span){0}, "cannot start a thread to evaluate the patch");
    }
    if (!job.has_succeeded)
        context_escape(context);
}
