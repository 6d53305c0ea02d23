// Temporary folders and child processes.
#define _GNU_SOURCE // environ
#include "cli/workspace.h"

#include "support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static bool keep_failure(Workspace *workspace, const char *action, const char *object, int error) {
    workspace->failure =
        format_string(&workspace->context, "cannot %s %s: %s", action, object, strerror(error));
    return false;
}

// The child leads a process group, which also holds the passes that a compiler starts.
static void clean_up(void *data) {
    const Workspace *const workspace = data;
    if (workspace->child) {
        kill(-workspace->child, SIGTERM);
        waitpid(workspace->child, NULL, 0);
    }
    for (size_t k = 0; k < workspace->files.count; k++)
        unlink(workspace->files.items[k]);
    rmdir(workspace->folder);
}

bool workspace_open(Workspace *workspace) {
    *workspace = (Workspace){.cleanup = {.action = clean_up, .data = workspace}};
    const char *const chosen = getenv("TMPDIR");
    const char *const parent = chosen && *chosen == '/' ? chosen : "/tmp";
    signals_hold();
    workspace->folder = mkdtemp((char *)format_string(&workspace->context, "%s/blockc-XXXXXX", parent));
    const int error = errno;
    if (workspace->folder) {
        workspace->log_path = workspace_path(workspace, "log");
        cleanup_add(&workspace->cleanup);
    }
    signals_release();
    return workspace->folder || keep_failure(workspace, "make a temporary folder in", parent, error);
}

const char *workspace_path(Workspace *workspace, const char *name) {
    const char *const path = format_string(&workspace->context, "%s/%s", workspace->folder, name);
    signals_hold();
    LIST_PUSH(&workspace->context, workspace->files, path);
    signals_release();
    return path;
}

bool workspace_write(Workspace *workspace, const char *path, const void *bytes, size_t size) {
    FILE *const file = fopen(path, "wb");
    const bool is_written = file && fwrite(bytes, 1, size, file) == size;
    return (file && fclose(file) == 0 && is_written) || keep_failure(workspace, "write", path, errno);
}

static int spawn(Workspace *workspace, const char *const *words) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, workspace->log_path,
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    const int error =
        posix_spawnp(&workspace->child, words[0], &actions, &attributes, (char *const *)words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

bool workspace_start(Workspace *workspace, const char *const *words) {
    signals_hold();
    const int error = spawn(workspace, words);
    if (error)
        workspace->child = 0;
    signals_release();
    return !error || keep_failure(workspace, "start", words[0], error);
}

static const char *describe_end(Workspace *workspace, int status) {
    char log[2000] = {0};
    FILE *const file = fopen(workspace->log_path, "rb");
    size_t length = file ? fread(log, 1, sizeof log - 1, file) : 0;
    if (file)
        fclose(file);
    while (length && log[length - 1] == '\n')
        log[--length] = '\0';
    return format_string(
        &workspace->context, "it ended %s %d%s%s", WIFEXITED(status) ? "with status" : "by signal",
        WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status), length ? ":\n" : "", log);
}

ChildState workspace_poll(Workspace *workspace, bool waits) {
    int status = -1;
    if (waitpid(workspace->child, &status, waits ? 0 : WNOHANG) == 0)
        return CHILD_RUNNING;
    workspace->child = 0;
    if (status == 0)
        return CHILD_SUCCEEDED;
    workspace->failure = describe_end(workspace, status);
    return CHILD_FAILED;
}

void workspace_close(Workspace *workspace) {
    signals_hold();
    if (workspace->folder)
        clean_up(workspace);
    cleanup_remove(&workspace->cleanup);
    signals_release();
    context_free(&workspace->context);
    *workspace = (Workspace){0};
}

static const char *read_word(Context *context, const char **at) {
    Text word = {.context = context};
    for (char quote = 0; **at && (quote || !strchr(" \t", **at)); ++*at) {
        if (**at == quote)
            quote = 0;
        else if (!quote && strchr("'\"", **at))
            quote = **at;
        else
            text_append(&word, *at, 1);
    }
    return text_string(&word);
}

Words split_command(Context *context, const char *command) {
    Words words = {0};
    if (strchr(command, '/') && access(command, X_OK) == 0) {
        LIST_PUSH(context, words, command);
        return words;
    }
    for (const char *at = command; *(at += strspn(at, " \t"));)
        LIST_PUSH(context, words, read_word(context, &at));
    return words;
}
