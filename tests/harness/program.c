// Runs other programs and captures what they print.
#include "harness/harness.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

// Beside the test's folder, so that the folder holds only what the programs make.
static const char *open_capture(int *descriptor) {
    char *const path = (char *)FORMAT("%s-capture-XXXXXX", test_folder());
    *descriptor = mkstemp(path);
    ck_assert_int_ge(*descriptor, 0);
    return path;
}

Child start_program_reading(const char *const *words, int input) {
    int out = -1;
    int err = -1;
    Child child = {.out_path = open_capture(&out), .err_path = open_capture(&err)};
    child.id = fork();
    if (child.id == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM); // or a server would outlive a test that fails
        dup2(input, STDIN_FILENO);
        dup2(out, STDOUT_FILENO);
        dup2(err, STDERR_FILENO);
        execvp(words[0], (char *const *)words);
        _exit(127);
    }
    ck_assert_int_gt(child.id, 0);
    close(out);
    close(err);
    return child;
}

Child start_program(const char *const *words) {
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    const Child child = start_program_reading(words, nothing);
    close(nothing);
    return child;
}

Outcome finish_program(Child child) {
    int status = 0;
    ck_assert_int_eq(waitpid(child.id, &status, 0), child.id);
    return (Outcome){.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     .out = read_file(child.out_path, NULL),
                     .err = read_file(child.err_path, NULL)};
}

Outcome run_program(const char *const *words) {
    return finish_program(start_program(words));
}

Outcome run_successfully(const char *const *words) {
    const Outcome outcome = run_program(words);
    ck_assert_msg(outcome.status == 0, "%s ended with status %d:\n%.2500s%.1000s", words[0], outcome.status,
                  outcome.err, outcome.out);
    return outcome;
}

const char *info_of(const char *patch) {
    write_file("patch.blk", patch);
    return RUN_OK(BLOCKC, "info", "patch.blk").out;
}
