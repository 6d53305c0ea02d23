// Writes to a temporary file and renames it into place.
#include "runtime/output_file.h"

#include "runtime/report.h"
#include "runtime/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_ATTEMPTS = 100, BUFFER_BYTES = 1 << 16 };

struct OutputFile {
    const char *name; // for messages
    FILE *stream;
    FILE *pipe; // where `stream` is copied at the end, or NULL
    bool has_failed;
    char destination[PATH_MAX];
    char temporary[PATH_MAX]; // empty if there is none
    Cleanup cleanup;
    char buffer[BUFFER_BYTES];
};

static bool report_failure(OutputFile *file) {
    if (!file->has_failed)
        report_error("cannot write %s: %s", file->name, strerror(errno));
    file->has_failed = true;
    return false;
}

static size_t folder_length(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

// Replaces what follows the first `kept` characters of a path.
static bool replace_tail(char path[PATH_MAX], size_t kept, const char *tail) {
    errno = ENAMETOOLONG;
    return (size_t)snprintf(path + kept, PATH_MAX - kept, "%s", tail) < PATH_MAX - kept;
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
static bool follow_links(char path[PATH_MAX]) {
    for (int k = 0; k < MAX_LINKS; k++) {
        char target[PATH_MAX] = {0};
        if (readlink(path, target, sizeof target - 1) < 0)
            return true;
        if (!replace_tail(path, target[0] == '/' ? 0 : folder_length(path), target))
            return false;
    }
    errno = ELOOP;
    return false;
}

static void remove_temporary(void *data) {
    const OutputFile *const file = data;
    if (file->temporary[0])
        unlink(file->temporary);
}

static int create_temporary(OutputFile *file, mode_t mode) {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".blockc-%ld-%d", (long)getpid(), attempt);
        memcpy(file->temporary, file->destination, PATH_MAX);
        if (!replace_tail(file->temporary, folder_length(file->temporary), name))
            break;
        const int descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0)
            return descriptor;
        if (errno != EEXIST)
            break;
    }
    file->temporary[0] = '\0';
    return -1;
}

static int open_replacement(OutputFile *file, const char *path, OutputKind kind, const struct stat *old) {
    if (!replace_tail(file->destination, 0, path) || !follow_links(file->destination))
        return -1;
    if (old && access(path, W_OK) != 0 && errno != ETXTBSY)
        return -1;
    signals_hold();
    const int descriptor = create_temporary(file, kind == OUTPUT_EXECUTABLE ? 0777 : 0666);
    file->cleanup = (Cleanup){.action = remove_temporary, .data = file};
    cleanup_add(&file->cleanup);
    signals_release();
    if (descriptor >= 0 && old && kind != OUTPUT_EXECUTABLE)
        fchmod(descriptor, old->st_mode & 0777);
    return descriptor;
}

static int open_descriptor(OutputFile *file, const char *path, OutputKind kind) {
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        file->name = "to standard output";
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    }
    struct stat old;
    if (stat(path, &old) != 0)
        return errno == ENOENT ? open_replacement(file, path, kind, NULL) : -1;
    return S_ISREG(old.st_mode) ? open_replacement(file, path, kind, &old) : open(path, O_WRONLY | O_CLOEXEC);
}

static bool open_stream(OutputFile *file, const char *path, OutputKind kind) {
    const int descriptor = open_descriptor(file, path, kind);
    if (descriptor < 0)
        return false;
    file->stream = fdopen(descriptor, "wb");
    if (!file->stream) {
        close(descriptor);
        return false;
    }
    if (kind == OUTPUT_SEEKABLE && lseek(descriptor, 0, SEEK_CUR) < 0) {
        file->pipe = file->stream;
        file->stream = tmpfile();
    }
    return file->stream && setvbuf(file->stream, file->buffer, _IOFBF, sizeof file->buffer) == 0;
}

OutputFile *output_open(const char *path, OutputKind kind) {
    OutputFile *const file = calloc(1, sizeof *file);
    if (!file) {
        report_no_memory();
        return NULL;
    }
    file->name = path;
    if (open_stream(file, path, kind))
        return file;
    report_failure(file);
    output_close(file);
    return NULL;
}

bool output_seek(OutputFile *file, int64_t position) {
    return fseeko(file->stream, position, SEEK_SET) == 0 || report_failure(file);
}

bool output_write(OutputFile *file, const void *bytes, size_t size) {
    return !file->has_failed && (fwrite(bytes, 1, size, file->stream) == size || report_failure(file));
}

static bool copy_stream(FILE *source, FILE *target) {
    char bytes[BUFSIZ];
    for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, source)) > 0;)
        if (fwrite(bytes, 1, size, target) != size)
            return false;
    return !ferror(source);
}

bool output_copy(OutputFile *file, const char *path) {
    FILE *const source = fopen(path, "rb");
    if (!source)
        return report_error("cannot read %s: %s", path, strerror(errno));
    const bool is_copied = copy_stream(source, file->stream) || report_failure(file);
    fclose(source);
    return is_copied;
}

static bool copy_to_pipe(const OutputFile *file) {
    return fseek(file->stream, 0, SEEK_SET) == 0 && copy_stream(file->stream, file->pipe) &&
           fflush(file->pipe) == 0;
}

static bool write_out(OutputFile *file) {
    if (file->has_failed || ferror(file->stream) || (file->pipe && !copy_to_pipe(file)))
        return report_failure(file);
    const bool is_closed = fclose(file->stream) == 0;
    file->stream = NULL;
    return is_closed || report_failure(file);
}

static bool put_in_place(OutputFile *file) {
    if (file->temporary[0] && rename(file->temporary, file->destination) != 0)
        return report_failure(file);
    file->temporary[0] = '\0';
    return true;
}

bool output_commit(OutputFile *const *files, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (!write_out(files[k]))
            return false;
    bool is_done = true;
    signals_hold();
    for (size_t k = 0; k < count && is_done; k++)
        is_done = put_in_place(files[k]);
    signals_release();
    return is_done;
}

void output_close(OutputFile *file) {
    if (!file)
        return;
    if (file->stream)
        fclose(file->stream);
    if (file->pipe)
        fclose(file->pipe);
    remove_temporary(file);
    cleanup_remove(&file->cleanup);
    free(file);
}

bool is_same_file(const char *first, const char *second) {
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}
