// blockc_describe MANUAL BASH ZSH FISH: writes the manual page and the shells' completions to these files.
#include "describe.h"

static void add_options(Context *context, Options *options, const Option *const *table) {
    for (; table && *table; table++)
        LIST_PUSH(context, *options, *table);
}

Options options_of(Context *context, const Command *command) {
    static const Option help = {"-h", "--help", NULL, "list the options", NULL};
    Options options = {0};
    for (size_t k = 0; k < MAX_RUN_OPTION_TABLES; k++)
        add_options(context, &options, command->run_options[k]);
    add_options(context, &options, command->options);
    LIST_PUSH(context, options, &help);
    return options;
}

typedef struct Job {
    Text text;
    void (*write)(Text *text);
} Job;

static void run_job(void *data) {
    Job *const job = data;
    job->write(&job->text);
}

static bool save(const char *path, const char *text) {
    FILE *const file = fopen(path, "w");
    if (!file)
        return false;
    const bool is_written = fputs(text, file) >= 0;
    return fclose(file) == 0 && is_written;
}

static bool describe(const char *path, void (*write)(Text *text)) {
    Context context = {0};
    Job job = {{.context = &context}, write};
    const bool is_done = context_try(&context, run_job, &job) && save(path, text_string(&job.text));
    if (!is_done)
        report_error("cannot write %s\n%s", path, context.messages ? context.messages : "");
    context_free(&context);
    return is_done;
}

int main(int argc, char **argv) {
    void (*const writers[])(Text *) = {write_manual, write_bash_completion, write_zsh_completion,
                                       write_fish_completion};
    if ((size_t)argc != COUNT_OF(writers) + 1) {
        report_error("the call is: blockc_describe MANUAL BASH ZSH FISH");
        return STATUS_USAGE;
    }
    for (size_t k = 0; k < COUNT_OF(writers); k++)
        if (!describe(argv[k + 1], writers[k]))
            return STATUS_FAULT;
    return STATUS_OK;
}
