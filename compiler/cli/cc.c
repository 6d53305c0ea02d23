// The cc engine: the compiler's command line, and loading what it makes.
#include "cli/cc.h"

#include "cli/embedded.h"
#include "cli/glue.h"
#include "runtime/report.h"
#include "support/text.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

// On long functions the higher levels take far more than linear time, and gain little.
enum { LARGE_SOURCE = 300 * 1000, HUGE_SOURCE = 1500 * 1000 };

double cc_estimate_seconds(size_t source_bytes) {
    return 0.06 + 1e-5 * (double)source_bytes;
}

static const char *compiler_command(void) {
    const char *const command = getenv("CC");
    return command && command[strspn(command, " \t")] ? command : "cc";
}

static void add_words(Context *context, Words *words, const char *const *added) {
    for (; *added; added++)
        LIST_PUSH(context, *words, *added);
}
#define ADD_WORDS(context, words, ...) add_words(context, words, (const char *const[]){__VA_ARGS__, NULL})

// No flag here lets the compiler reorder arithmetic.
static bool start_compiler(CcJob *job) {
    Context *const context = &job->workspace.context;
    Words words = split_command(context, compiler_command());
    const char *const level = job->source_bytes < LARGE_SOURCE  ? "-O3"
                              : job->source_bytes < HUGE_SOURCE ? "-O2"
                                                                : "-O1";
    ADD_WORDS(context, &words, level, "-w", "-fno-math-errno", "-fno-trapping-math",
              job->options.is_unfused ? "-ffp-contract=off" : "-ffp-contract=fast");
    if (!job->options.is_portable)
        ADD_WORDS(context, &words, "-march=native");
    ADD_WORDS(context, &words, "-o", job->product_path, job->source_path);
    if (job->options.is_executable) {
        ADD_WORDS(context, &words, job->runtime_path, "-pthread", "-ldl");
        add_words(context, &words, runtime_link_words);
    } else {
        ADD_WORDS(context, &words, "-shared", "-fPIC");
    }
    ADD_WORDS(context, &words, "-lm");
    LIST_PUSH(context, words, NULL);
    return workspace_start(&job->workspace, words.items);
}

static bool write_runtime(CcJob *job) {
    job->runtime_path = workspace_path(&job->workspace, "runtime.a");
    return workspace_write(&job->workspace, job->runtime_path, embedded_runtime,
                           (size_t)(embedded_runtime_end - embedded_runtime));
}

bool cc_start(CcJob *job, const char *source, CcOptions options) {
    *job = (CcJob){.options = options, .source_bytes = strlen(source)};
    Workspace *const workspace = &job->workspace;
    if (!workspace_open(workspace))
        return false;
    job->source_path = workspace_path(workspace, "patch.c");
    job->product_path = workspace_path(workspace, options.is_executable ? "patch" : "patch.so");
    return workspace_write(workspace, job->source_path, source, job->source_bytes) &&
           (!options.is_executable || write_runtime(job)) && start_compiler(job);
}

ChildState cc_poll(CcJob *job, bool waits) {
    const ChildState state = workspace_poll(&job->workspace, waits);
    if (state != CHILD_FAILED || job->options.is_portable)
        return state;
    job->options.is_portable = true; // not every compiler takes -march=native
    return start_compiler(job) ? workspace_poll(&job->workspace, waits) : CHILD_FAILED;
}

const Patch *cc_load(CcJob *job) {
    job->library = dlopen(job->product_path, RTLD_NOW | RTLD_LOCAL);
    const Patch *const patch = job->library ? dlsym(job->library, PATCH_SYMBOL) : NULL;
    if (patch)
        workspace_close(&job->workspace);
    else
        job->workspace.failure = format_string(&job->workspace.context, "cannot load %s", dlerror());
    return patch;
}

void cc_report_failure(const CcJob *job, const char *advice) {
    report_error("the C compiler `%s` failed: %s\n%s", compiler_command(), job->workspace.failure, advice);
}

void cc_free(CcJob *job) {
    if (job->library)
        dlclose(job->library);
    workspace_close(&job->workspace);
    *job = (CcJob){0};
}
