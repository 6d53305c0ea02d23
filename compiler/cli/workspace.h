// A private temporary folder, and one program at a time that works in it. Both go away on a signal too.
#ifndef BLOCKC_CLI_WORKSPACE_H
#define BLOCKC_CLI_WORKSPACE_H

#include "runtime/signals.h"
#include "support/list.h"

#include <sys/types.h>

typedef LIST(const char *) Words;

// It must stay where it is while it is open. A zeroed one is closed.
typedef struct Workspace {
    Context context;
    const char *folder, *log_path;
    Words files;
    pid_t child;         // 0 when none is running
    const char *failure; // why the last call returned false
    Cleanup cleanup;
} Workspace;

typedef enum ChildState { CHILD_RUNNING, CHILD_SUCCEEDED, CHILD_FAILED } ChildState;

bool workspace_open(Workspace *workspace);
// The path for a file that will be made in the folder.
const char *workspace_path(Workspace *workspace, const char *name);
bool workspace_write(Workspace *workspace, const char *path, const void *bytes, size_t size);
// Starts a program without a shell. `words` ends with NULL. What it prints goes to a log.
bool workspace_start(Workspace *workspace, const char *const *words);
// After CHILD_FAILED, `failure` holds the start of the log.
ChildState workspace_poll(Workspace *workspace, bool waits);
// Ends the program and removes the folder.
void workspace_close(Workspace *workspace);

// Splits a command such as $CC at blanks, minding quotes. The path of a program is left whole.
Words split_command(Context *context, const char *command);

#endif
