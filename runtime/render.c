// Streams the input file through the patch into the output file, a buffer at a time.
#include "runtime/render.h"

#include "runtime/csv.h"
#include "runtime/plot.h"
#include "runtime/progress.h"
#include "runtime/session.h"
#include "runtime/sound_output.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct Render {
    Session session;
    OutputFile *file;   // NULL if there is only a plot
    SoundOutput *sound; // NULL for CSV
    OutputFile *plot_file;
    Plot *plot;
    Progress progress;
} Render;

static bool is_csv(const char *path) {
    return strcmp(path, "-") == 0 || strcasecmp(path_ending(path), "csv") == 0;
}

static bool check_spares_inputs(const RunOptions *options, const char *path) {
    if (options->input_path && is_same_file(options->input_path, path))
        return report_error("%s is the input too; give the output another name", path);
    if (options->midi_path && is_same_file(options->midi_path, path))
        return report_error("%s is the MIDI file too; give the output another name", path);
    return true;
}

static bool check_output(const RunOptions *options) {
    const char *const path = options->output_path;
    if (options->plot_path && !check_spares_inputs(options, options->plot_path))
        return false;
    if (!path)
        return options->plot_path || report_error("nowhere to write to: give -o OUT.wav, -o OUT.csv or -o -");
    if (!check_spares_inputs(options, path))
        return false;
    if (is_csv(path))
        return !options->encoding || report_error("--encoding is for sound files, and the output is CSV");
    return sound_format_check_name(path, options->encoding);
}

static bool write_csv_header(OutputFile *file, const Patch *patch) {
    const int columns = patch->output_count + patch->probe_count;
    for (int k = 0; k < columns; k++) {
        char output_name[16];
        snprintf(output_name, sizeof output_name, "out%d", k);
        const int probe = k - patch->output_count;
        if (!csv_write_text(file, probe < 0 ? output_name : patch->probe_names[probe], k == columns - 1))
            return false;
    }
    return true;
}

static bool write_csv_rows(OutputFile *file, const Instance *instance, size_t frames) {
    const int columns = instance->patch->output_count + instance->patch->probe_count;
    for (size_t frame = 0; frame < frames; frame++)
        for (int k = 0; k < columns; k++)
            if (!csv_write_number(file, instance->outputs[k][frame], k == columns - 1))
                return false;
    return true;
}

static bool open_output(Render *job) {
    const RunOptions *const options = job->session.options;
    const Instance *const instance = &job->session.instance;
    const Patch *const patch = instance->patch;
    const bool wants_csv = is_csv(options->output_path);
    if (patch->output_count == 0 && !(wants_csv && patch->probe_count))
        return report_error(NO_OUTPUT_MESSAGE "%s",
                            patch->probe_count ? ", or write its probes to a .csv" : "");
    job->file = output_open(options->output_path, wants_csv ? OUTPUT_STREAM : OUTPUT_SEEKABLE);
    if (!job->file)
        return false;
    if (wants_csv)
        return write_csv_header(job->file, patch);
    const SoundFormat format = {options->output_path, options->encoding, instance->rate, patch->output_count,
                                job->session.frames};
    job->sound = sound_output_open(job->file, &format);
    return job->sound != NULL;
}

static bool open_plot(Render *job) {
    const Instance *const instance = &job->session.instance;
    if (instance->patch->output_count + instance->patch->probe_count == 0)
        return report_error(NO_OUTPUT_MESSAGE);
    job->plot_file = output_open(job->session.options->plot_path, OUTPUT_STREAM);
    job->plot = job->plot_file ? plot_open(instance->patch, job->session.frames, instance->rate) : NULL;
    return job->plot != NULL;
}

static bool report_failure(const Instance *instance) {
    const long long first = instance->failure.frame;
    const long long last = first + (long long)instance->failure.length - 1;
    if (first == last)
        return report_error("a value stopped being finite at %.6g s (frame %lld)\n"
                            "the patch is unstable, or divides by zero",
                            (double)first / instance->rate, first);
    return report_error("a value stopped being finite at about %.4g s (in frames %lld to %lld)\n"
                        "the patch is unstable, or divides by zero; --block 1 finds the exact frame",
                        (double)(first + last) / 2 / instance->rate, first, last);
}

// Faster code can take over only between buffers, and one full buffer of a heavy patch may take far longer
// than compiling it. So the first buffers double in length, from a single frame.
static size_t next_length(const Session *session) {
    const int64_t capacity = (int64_t)session->instance.capacity;
    const int64_t done = session->instance.frame;
    const int64_t left = session->frames - done;
    const int64_t length = done == 0 ? 1 : 2 * done < capacity ? done : capacity - done % capacity;
    return (size_t)(length < left ? length : left);
}

static bool render_buffer(Render *job) {
    Instance *const instance = &job->session.instance;
    const size_t frames = next_length(&job->session);
    if (job->session.input && !sound_input_read(job->session.input, instance->inputs, frames))
        return false;
    if (!instance_run(instance, frames))
        return report_failure(instance);
    if (job->plot)
        plot_add(job->plot, instance->outputs, frames);
    if (!job->file)
        return true;
    return job->sound ? sound_output_write(job->sound, instance->outputs, frames)
                      : write_csv_rows(job->file, instance, frames);
}

static bool render_frames(Render *job) {
    Instance *const instance = &job->session.instance;
    const PatchSource *const source = job->session.source;
    job->progress = progress_start();
    if (job->file && strcmp(job->session.options->output_path, "-") == 0 && isatty(STDOUT_FILENO))
        job->progress.is_on_terminal = false; // the rows show progress enough
    while (instance->frame < job->session.frames) {
        if (!render_buffer(job))
            return false;
        const double share = (double)instance->frame / (double)job->session.frames;
        const double seconds_left = progress_update(&job->progress, share);
        const Patch *const faster = source->improve ? source->improve(source->data, seconds_left) : NULL;
        if (faster)
            instance->patch = faster;
    }
    return true;
}

static bool finish_files(Render *job) {
    if ((job->sound && !sound_output_finish(job->sound)) ||
        (job->plot && !plot_write(job->plot, job->plot_file)))
        return false;
    OutputFile *const files[] = {job->file ? job->file : job->plot_file, job->plot_file};
    return output_commit(files, job->file && job->plot_file ? 2 : 1);
}

static bool render_file(Render *job) {
    const RunOptions *const options = job->session.options;
    if ((options->plot_path && !open_plot(job)) || (options->output_path && !open_output(job)))
        return false;
    if (job->session.instance.patch->input_count && !job->session.input)
        report_note("the patch's input is silent; -i FILE gives it a sound");
    const bool is_rendered = render_frames(job);
    progress_clear(&job->progress);
    if (!is_rendered || !finish_files(job))
        return false;
    report_convergence(&job->session.instance);
    return true;
}

Status render(const RunOptions *options, const PatchSource *source) {
    if (!check_output(options))
        return STATUS_USAGE;
    Render job = {.session = {.options = options, .source = source, .default_rate = DEFAULT_RATE}};
    Status status = session_open(&job.session);
    if (status == STATUS_OK && !render_file(&job))
        status = STATUS_FAULT;
    sound_output_close(job.sound);
    output_close(job.file);
    plot_close(job.plot);
    output_close(job.plot_file);
    session_close(&job.session);
    return status;
}
