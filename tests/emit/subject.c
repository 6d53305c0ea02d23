#include "subject.h"

#include "support/list.h"

#include <dlfcn.h>

// Laid out like Subject.
static const char table_code[] =
    "#include \"subject.c\"\n"
    "#include <stddef.h>\n"
    "struct padded { char first; subject second; };\n"
    "const struct table {\n"
    "    int counts[3];\n"
    "    size_t sizes[2];\n"
    "    const subject_param_info *params;\n"
    "    int (*init)(subject *, double), (*reset)(subject *), (*latency)(const subject *);\n"
    "    void (*set)(subject *, int, double);\n"
    "    double (*get)(const subject *, int);\n"
    "    void (*midi)(subject *, const unsigned char *, int);\n"
    "    int (*process)(subject *, const double *const *, double *const *, int);\n"
    "} table = {{SUBJECT_INPUTS, SUBJECT_OUTPUTS, SUBJECT_PARAMS},\n"
    "           {sizeof(subject), offsetof(struct padded, second)}, subject_params, subject_init,\n"
    "           subject_reset, subject_latency, subject_set, subject_get, subject_midi, subject_process};\n";

static void run_joined(const char *const *first, const char *const *second) {
    LIST(const char *) words = {0};
    for (; *first; first++)
        LIST_PUSH(test_context(), words, *first);
    for (; second && *second; second++)
        LIST_PUSH(test_context(), words, *second);
    LIST_PUSH(test_context(), words, NULL);
    run_successfully(words.items);
}

// Linking is a step of its own, since with -ffast-math it would add code that changes the process's mode.
const Subject *load_subject(const char *text, const char *const *options, const char *const *compiler) {
    write_file("subject.blk", text);
    write_file("table.c", table_code);
    run_joined(WORDS(BLOCKC, "export", "subject.blk", "-o", ".", "--name", "subject", "--io", "double"),
               options);
    run_joined(compiler ? compiler : WORDS("tcc"), WORDS(STRICT, "-fPIC", "-c", "table.c"));
    const char *const path = FORMAT("./subject%zu.so", count_matches("*.so"));
    RUN_OK(compiler ? compiler[0] : "tcc", "-shared", "table.o", "-lm", "-o", path);
    void *const library = dlopen(path, RTLD_NOW);
    ck_assert_msg(library, "%s", dlerror());
    return dlsym(library, "table");
}

void *new_instance(const Subject *subject, double rate) {
    void *const self =
        memset(NEW_ARRAY(test_context(), char, subject->state_bytes), 0xff, subject->state_bytes);
    ck_assert_int_eq(subject->init(self, rate), 0);
    return self;
}
