// Tells when one of the files that a patch was read from has been saved.
#ifndef BLOCKC_CLI_WATCH_H
#define BLOCKC_CLI_WATCH_H

#include "support/source.h"

#include <sys/stat.h>

typedef struct WatchedFile {
    const char *path;
    struct stat seen; // zeroed for a file that is missing
} WatchedFile;

// A zeroed one watches nothing.
typedef struct Watch {
    Context context;
    LIST(WatchedFile) files;
    bool is_stale; // something has changed since the files were read
    double next_look;
} Watch;

// Watches `paths` from now on, in place of the files before. A change to those since the last look still
// counts, so that nothing is missed that was saved during a compilation.
void watch_files(Watch *watch, const PathList *paths);
// True once for each change, when the files have come to rest. It is cheap to ask often.
bool watch_has_changed(Watch *watch);
void watch_free(Watch *watch);

#endif
