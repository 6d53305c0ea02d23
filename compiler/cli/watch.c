// Looks at the files by name, which also follows editors that save by renaming, and network disks.
#include "cli/watch.h"

#include "runtime/clock.h"
#include "support/text.h"

#define LOOK_INTERVAL 0.04

static struct stat look_at(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){0};
}

static bool is_same_version(const struct stat *a, const struct stat *b) {
    return a->st_ino == b->st_ino && a->st_size == b->st_size && a->st_ctim.tv_sec == b->st_ctim.tv_sec &&
           a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static bool look_for_changes(const Watch *watch) {
    bool has_changed = false;
    for (size_t k = 0; k < watch->files.count; k++) {
        WatchedFile *const file = &watch->files.items[k];
        const struct stat now = look_at(file->path);
        has_changed = has_changed || !is_same_version(&file->seen, &now);
        file->seen = now;
    }
    return has_changed;
}

void watch_files(Watch *watch, const PathList *paths) {
    Watch next = {0};
    FOR_EACH (const char, path, *paths) {
        const WatchedFile file = {format_string(&next.context, "%s", path), look_at(path)};
        LIST_PUSH(&next.context, next.files, file);
    }
    next.is_stale = look_for_changes(watch);
    watch_free(watch);
    *watch = next;
}

bool watch_has_changed(Watch *watch) {
    const double now = clock_seconds();
    if (now < watch->next_look)
        return false;
    watch->next_look = now + LOOK_INTERVAL;
    const bool was_stale = watch->is_stale;
    watch->is_stale = look_for_changes(watch);
    return was_stale && !watch->is_stale;
}

void watch_free(Watch *watch) {
    context_free(&watch->context);
    *watch = (Watch){0};
}
