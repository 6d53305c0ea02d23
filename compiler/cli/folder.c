// Makes folders, and writes several files as one.
#include "cli/folder.h"

#include "runtime/output_file.h"
#include "runtime/report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// `first_made` becomes the length of the path of the outermost new folder, and stays 0 if there is none.
static bool make_folders(char *path, size_t *first_made) {
    const size_t length = strlen(path);
    for (size_t end = 1; end <= length; end++) {
        if (path[end] != '/' && end < length)
            continue;
        path[end] = '\0';
        const bool is_made = mkdir(path, 0777) == 0;
        if (!is_made && errno != EEXIST)
            return report_error("cannot make the folder %s: %s", path, strerror(errno));
        if (is_made && !*first_made)
            *first_made = end;
        path[end] = end < length ? '/' : '\0';
    }
    return true;
}

static void remove_folders(char *path, size_t first_made) {
    for (size_t end = strlen(path); end >= first_made; end--)
        if (path[end] == '/' || !path[end]) {
            path[end] = '\0';
            rmdir(path);
        }
}

static bool write_files(const FolderFile *files, size_t count) {
    OutputFile **const outputs = calloc(count, sizeof *outputs);
    if (!outputs)
        return report_no_memory();
    bool is_written = true;
    for (size_t k = 0; k < count && is_written; k++) {
        outputs[k] = output_open(files[k].path, OUTPUT_STREAM);
        is_written = outputs[k] && output_write(outputs[k], files[k].text, strlen(files[k].text));
    }
    is_written = is_written && output_commit(outputs, count);
    for (size_t k = 0; k < count; k++)
        output_close(outputs[k]);
    free(outputs);
    return is_written;
}

bool write_folder(const char *folder, const FolderFile *files, size_t count) {
    char *const path = strdup(folder);
    if (!path)
        return report_no_memory();
    size_t first_made = 0;
    const bool is_written = make_folders(path, &first_made) && write_files(files, count);
    if (!is_written && first_made)
        remove_folders(path, first_made);
    free(path);
    return is_written;
}
