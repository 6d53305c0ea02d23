// libsndfile takes a file's length on trust, or guesses it. This checks it, or counts the frames.
#define _GNU_SOURCE // memmem
#include "runtime/input_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_PIPED_GIGABYTES = 4, PIECE_BYTES = 1 << 16 };

__attribute__((format(printf, 2, 3))) static bool refuse(InputFile *file, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(file->fault, sizeof file->fault, format, arguments);
    va_end(arguments);
    return false;
}

static bool refuse_unreadable(InputFile *file, int error) {
    return refuse(file, "cannot read %s: %s", file->name, strerror(error));
}

static bool refuse_uncopied(InputFile *file) {
    return refuse(file, "cannot keep %s in a temporary file: %s", file->name, strerror(errno));
}

static bool copy_all(InputFile *file, FILE *copy) {
    char bytes[PIECE_BYTES];
    for (ssize_t size = 0; (size = read(file->descriptor, bytes, sizeof bytes)) != 0;) {
        if (size < 0)
            return refuse_unreadable(file, errno);
        if (fwrite(bytes, 1, (size_t)size, copy) != (size_t)size)
            return refuse_uncopied(file);
        if (ftello(copy) > (off_t)MOST_PIPED_GIGABYTES << 30)
            return refuse(file, "%s goes on past %d GB; save so long a sound as a file", file->name,
                          MOST_PIPED_GIGABYTES);
    }
    return fflush(copy) == 0 || refuse_uncopied(file);
}

// From a pipe libsndfile reads only some formats, and no stream whose header leaves the length open.
static bool replace_pipe_by_copy(InputFile *file) {
    FILE *const copy = tmpfile();
    if (!copy)
        return refuse_uncopied(file);
    const bool is_copied = copy_all(file, copy);
    close(file->descriptor);
    file->descriptor = fcntl(fileno(copy), F_DUPFD_CLOEXEC, 0);
    fclose(copy);
    return is_copied;
}

static bool open_descriptor(InputFile *file, const char *path) {
    const bool is_standard = strcmp(path, "-") == 0;
    file->name = is_standard ? "standard input" : path;
    file->descriptor =
        is_standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0)
        return refuse_unreadable(file, errno);
    if (isatty(file->descriptor))
        return refuse(file, "%s is a terminal, not a sound", file->name);
    if (lseek(file->descriptor, 0, SEEK_CUR) < 0 && !replace_pipe_by_copy(file))
        return false;
    struct stat status;
    if (fstat(file->descriptor, &status) != 0)
        return refuse_unreadable(file, errno);
    if (S_ISDIR(status.st_mode))
        return refuse_unreadable(file, EISDIR);
    return !S_ISREG(status.st_mode) || status.st_size > 0 || refuse(file, "%s is empty", file->name);
}

static bool open_from_start(InputFile *file) {
    if (file->sound)
        sf_close(file->sound);
    lseek(file->descriptor, 0, SEEK_SET);
    file->info = (SF_INFO){0};
    file->sound = sf_open_fd(file->descriptor, SFM_READ, &file->info, SF_FALSE);
    if (file->sound)
        return true;
    if (sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT)
        return refuse(file, "%s is not a sound file in a known format, such as WAV, FLAC or AIFF",
                      file->name);
    const char *const cause = sf_strerror(NULL);
    return refuse(file, "%s is truncated or damaged: %s", file->name,
                  strstr(cause, "Internal error") ? "its header is not valid" : cause);
}

// What a program writes as the size when it streams a file and cannot go back.
static bool is_placeholder(long long size) {
    return (size >= 0x7F000000 && size <= 0x80000000) || (size >= 0xFFFFFF00 && size <= 0xFFFFFFFF);
}

// Looks for "LABEL : promised (should be present)", and returns by how much the file falls short.
static long long logged_shortfall(const char *log, const char *label) {
    static const char marker[] = " (should be ";
    const char *const line = strstr(log, label);
    if (!line)
        return 0;
    char *end = NULL;
    const long long promised = strtoll(line + strlen(label), &end, 10);
    if (strncmp(end, marker, strlen(marker)) != 0 || is_placeholder(promised))
        return 0;
    return promised - strtoll(end + strlen(marker), NULL, 10);
}

static bool log_shows_shortfall(const char *log, const char *const *labels, long long tolerated) {
    for (; *labels; labels++)
        if (logged_shortfall(log, *labels) > tolerated)
            return true;
    return false;
}

// libsndfile takes a file that is shorter than its header says for a short one, and tells only its log.
// Metadata can fill that before the sound's size is reached. Then the whole file's size must serve, in which
// some writers count its first eight bytes too.
static bool is_truncated(const InputFile *file) {
    static const char *const of_sound[] = {
        "\ndata :", " SSND :", " BODY :", "Data Size   :", "\nriff :", "Riff size :", NULL};
    static const char *const of_file[] = {"\nRIFF :", "\nRIFX :", "\nFORM :", NULL};
    enum { FULL_LOG_BYTES = 2000 };
    char log[16384] = "\n";
    sf_command(file->sound, SFC_GET_LOG_INFO, log + 1, sizeof log - 2);
    return log_shows_shortfall(log, of_sound, 0) || strstr(log, "lacks an end-of-stream") ||
           (strlen(log) > FULL_LOG_BYTES && log_shows_shortfall(log, of_file, 8));
}

// An MP3 tells its length only if its first frame, after any ID3 tag, is a Xing or Info header.
static bool mp3_tells_length(const InputFile *file) {
    enum { TAG_HEADER_BYTES = 10, HEADER_REACH = 64 };
    unsigned char bytes[HEADER_REACH] = {0};
    if (pread(file->descriptor, bytes, sizeof bytes, 0) > 0 && memcmp(bytes, "ID3", 3) == 0) {
        const off_t tag_bytes = (off_t)bytes[6] << 21 | bytes[7] << 14 | bytes[8] << 7 | bytes[9];
        if (pread(file->descriptor, bytes, sizeof bytes, TAG_HEADER_BYTES + tag_bytes) < 0)
            return false;
    }
    return memmem(bytes, sizeof bytes, "Xing", 4) || memmem(bytes, sizeof bytes, "Info", 4);
}

static bool needs_counting(const InputFile *file) {
    const int format = file->info.format & SF_FORMAT_TYPEMASK;
    return format == SF_FORMAT_MPEG ? !mp3_tells_length(file)
                                    : format == SF_FORMAT_FLAC && file->info.frames == SF_COUNT_MAX;
}

// libsndfile stops at the length that it guessed from the first frame, even if more sound follows.
static bool has_stopped_early(const InputFile *file, sf_count_t frames) {
    enum { CLOSING_TAG_BYTES = 1024 };
    const off_t position = lseek(file->descriptor, 0, SEEK_CUR);
    return frames == file->info.frames && lseek(file->descriptor, 0, SEEK_END) > position + CLOSING_TAG_BYTES;
}

static bool count_frames(InputFile *file) {
    short samples[PIECE_BYTES / sizeof(short)];
    const sf_count_t room = (sf_count_t)(sizeof samples / sizeof samples[0]) / file->info.channels;
    sf_count_t frames = 0;
    for (sf_count_t got = 1; got > 0 && !sf_error(file->sound); frames += got)
        got = sf_readf_short(file->sound, samples, room);
    if (sf_error(file->sound))
        return refuse(file, "%s is truncated or damaged: %s", file->name, sf_strerror(file->sound));
    if (has_stopped_early(file, frames))
        return refuse(file, "%s has a varying bit rate and does not tell its length; convert it to WAV",
                      file->name);
    const bool is_open = open_from_start(file);
    file->info.frames = frames;
    return is_open;
}

// Some programs write on past the size that the header can count, and libsndfile would read only a part.
static bool has_outgrown_header(const InputFile *file) {
    const int format = file->info.format & SF_FORMAT_TYPEMASK;
    struct stat status;
    return (format == SF_FORMAT_WAV || format == SF_FORMAT_WAVEX || format == SF_FORMAT_AIFF) &&
           fstat(file->descriptor, &status) == 0 && status.st_size > (off_t)UINT32_MAX + 8;
}

// A recorder writes the length last.
static bool refuse_empty(InputFile *file) {
    enum { USUAL_HEADER_BYTES = 4096 };
    if (lseek(file->descriptor, 0, SEEK_END) <= USUAL_HEADER_BYTES)
        return refuse(file, "%s is empty: it holds no frames", file->name);
    return refuse(file, "%s has a length of 0 in its header; the recording was probably never finished",
                  file->name);
}

static bool check_length(InputFile *file) {
    if (is_truncated(file))
        return refuse(file, "%s is truncated: it ends before the sound that it announces", file->name);
    if (has_outgrown_header(file))
        return refuse(file, "%s is over 4 GB, which its header cannot count; convert it to RF64 or CAF",
                      file->name);
    if (needs_counting(file) && !count_frames(file))
        return false;
    if (file->info.frames == SF_COUNT_MAX)
        return refuse(file, "%s is truncated: it does not tell its length", file->name);
    return file->info.frames > 0 || refuse_empty(file);
}

bool input_file_open(InputFile *file, const char *path) {
    *file = (InputFile){0};
    return open_descriptor(file, path) && open_from_start(file) && check_length(file);
}

void input_file_close(InputFile *file) {
    if (file->sound)
        sf_close(file->sound);
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->sound = NULL;
    file->descriptor = -1;
}
