// Standard MIDI Files: the tracks are read with their times in ticks, merged, and timed by the tempo map.
#include "runtime/midi_file.h"

#include "runtime/report.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SYSEX = 0xF0, SYSEX_ESCAPE = 0xF7, META = 0xFF, META_END_OF_TRACK = 0x2F, META_TEMPO = 0x51 };
enum { DEFAULT_TEMPO = 500000, MAX_FILE_BYTES = 16 << 20, MAX_HOURS = 24 };

typedef struct Bytes {
    const unsigned char *at, *end;
} Bytes;

typedef struct Reader {
    Score *score;
    const unsigned char *start;
    Timeline tempos; // each `set.value` is microseconds per quarter note
    unsigned track_count, division;
    int64_t last_tick;
} Reader;

typedef struct Track {
    Bytes bytes;
    unsigned number; // from 1
    unsigned running_status;
    int64_t tick;
} Track;

__attribute__((format(printf, 2, 3))) static bool refuse(const Reader *reader, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->score->fault, sizeof reader->score->fault, format, arguments);
    va_end(arguments);
    return false;
}

static bool refuse_track(const Reader *reader, const Track *track, const char *fault) {
    return refuse(reader, "is damaged: track %u %s at byte %td", track->number, fault,
                  track->bytes.at - reader->start);
}

static size_t bytes_left(Bytes bytes) {
    return (size_t)(bytes.end - bytes.at);
}

static bool has_tag(Bytes bytes, size_t offset, const char tag[4]) {
    return bytes_left(bytes) >= offset + 4 && memcmp(bytes.at + offset, tag, 4) == 0;
}

static bool take_bytes(Bytes *bytes, size_t count, Bytes *taken) {
    if (bytes_left(*bytes) < count)
        return false;
    *taken = (Bytes){bytes->at, bytes->at + count};
    bytes->at += count;
    return true;
}

// Big-endian.
static bool take_number(Bytes *bytes, size_t size, unsigned *number) {
    Bytes digits;
    if (!take_bytes(bytes, size, &digits))
        return false;
    for (*number = 0; digits.at < digits.end; digits.at++)
        *number = *number << 8 | *digits.at;
    return true;
}

// Seven bits to a byte, and four bytes at most.
static bool take_quantity(Bytes *bytes, unsigned *number) {
    *number = 0;
    for (unsigned count = 0, byte = 0; count < 4 && take_number(bytes, 1, &byte); count++) {
        *number = *number << 7 | (byte & 0x7F);
        if (byte < 0x80)
            return true;
    }
    return false;
}

static bool take_chunk(Bytes *bytes, Bytes *contents) {
    unsigned tag = 0;
    unsigned size = 0;
    return take_number(bytes, 4, &tag) && take_number(bytes, 4, &size) && take_bytes(bytes, size, contents);
}

static bool add(const Reader *reader, Timeline *timeline, int64_t tick, Event event) {
    return timeline_add(timeline, tick, event) || refuse(reader, "is too large");
}

static bool read_message(Reader *reader, Track *track) {
    const unsigned status = track->running_status;
    unsigned data[2] = {0};
    if (!status)
        return refuse_track(reader, track, "has data without a status byte");
    for (int k = 0; k + 1 < midi_message_size(status); k++)
        if (!take_number(&track->bytes, 1, &data[k]) || data[k] >= 0x80)
            return refuse_track(reader, track, "has a message that is cut short");
    return add(reader, &reader->score->timeline, track->tick, midi_event(status, data[0], data[1]));
}

// A meta event or system exclusive. The standard ends running status here, but some writers carry it on.
static bool read_long_event(Reader *reader, Track *track, unsigned status) {
    unsigned type = 0;
    unsigned size = 0;
    unsigned tempo = 0;
    Bytes data;
    if ((status == META && !take_number(&track->bytes, 1, &type)) || !take_quantity(&track->bytes, &size) ||
        !take_bytes(&track->bytes, size, &data))
        return refuse_track(reader, track, "has an event that is cut short");
    if (type == META_END_OF_TRACK)
        track->bytes.at = track->bytes.end;
    if (type != META_TEMPO)
        return true;
    if (!take_number(&data, 3, &tempo) || tempo == 0)
        return refuse_track(reader, track, "has an impossible tempo");
    return add(reader, &reader->tempos, track->tick, set_event(0, tempo));
}

static bool read_event(Reader *reader, Track *track) {
    unsigned delta = 0;
    if (!take_quantity(&track->bytes, &delta) || !bytes_left(track->bytes))
        return refuse_track(reader, track, "has a time without an event");
    track->tick += delta;
    const unsigned first = *track->bytes.at;
    track->bytes.at += first >= 0x80;
    if (first == META || first == SYSEX || first == SYSEX_ESCAPE)
        return read_long_event(reader, track, first);
    if (first > MIDI_SYSTEM)
        return refuse_track(reader, track, "has a system message, which does not belong in a file,");
    if (first >= 0x80)
        track->running_status = first;
    return read_message(reader, track);
}

// Chunks of other kinds are skipped, as the standard asks.
static bool read_tracks(Reader *reader, Bytes *file) {
    for (unsigned number = 1; number <= reader->track_count;) {
        const bool is_track = has_tag(*file, 0, "MTrk");
        Track track = {.number = number};
        if (!take_chunk(file, &track.bytes))
            return refuse(reader, "is truncated: it ends before track %u of %u does", number,
                          reader->track_count);
        while (is_track && bytes_left(track.bytes))
            if (!read_event(reader, &track))
                return false;
        if (track.tick > reader->last_tick)
            reader->last_tick = track.tick;
        number += is_track;
    }
    return true;
}

// The top bit of the division says that ticks count parts of film frames, not of quarter notes.
static bool counts_film_frames(const Reader *reader) {
    return reader->division >= 0x8000;
}

static long double film_ticks_per_second(unsigned division) {
    const unsigned frames = 256 - (division >> 8);
    const bool is_known = frames == 24 || frames == 25 || frames == 29 || frames == 30;
    return !is_known ? 0 : (frames == 29 ? 30000.0L / 1001 : frames) * (division & 0xFF);
}

static bool read_header(Reader *reader, Bytes *file) {
    enum { RIFF_HEADER_BYTES = 20 };
    if (has_tag(*file, 0, "RIFF") && has_tag(*file, 8, "RMID") && has_tag(*file, RIFF_HEADER_BYTES, "MThd"))
        file->at += RIFF_HEADER_BYTES;
    if (!has_tag(*file, 0, "MThd"))
        return refuse(reader, bytes_left(*file) ? "is not a Standard MIDI File" : "is empty");
    Bytes header;
    unsigned format = 0;
    if (!take_chunk(file, &header) || !take_number(&header, 2, &format) ||
        !take_number(&header, 2, &reader->track_count) || !take_number(&header, 2, &reader->division))
        return refuse(reader, "is truncated: its header is cut short");
    if (format > 1)
        return refuse(reader, "is of MIDI format %u; save it as format 0 or 1", format);
    if (counts_film_frames(reader) ? film_ticks_per_second(reader->division) == 0 : reader->division == 0)
        return refuse(reader, "is damaged: its header gives no valid unit of time");
    return reader->track_count > 0 || refuse(reader, "is empty: it has no tracks");
}

// Walks along the tempo map. Time is summed in whole numbers, so that no rounding builds up.
typedef struct Metronome {
    size_t next_tempo;
    int64_t tick;
    long double tempo, elapsed; // the latter in microseconds, times the division
} Metronome;

static long double seconds_at(const Reader *reader, Metronome *metronome, int64_t tick) {
    if (counts_film_frames(reader))
        return (long double)tick / film_ticks_per_second(reader->division);
    for (; metronome->next_tempo < reader->tempos.count; metronome->next_tempo++) {
        const TimedEvent *const change = &reader->tempos.events[metronome->next_tempo];
        if (change->frame > tick)
            break;
        metronome->elapsed += (long double)(change->frame - metronome->tick) * metronome->tempo;
        metronome->tick = change->frame;
        metronome->tempo = change->event.set.value;
    }
    return (metronome->elapsed + (long double)(tick - metronome->tick) * metronome->tempo) /
           (1e6L * reader->division);
}

// A time that lies midway between two frames goes to the later one, even if it was rounded down on its way.
static int64_t frame_at(long double seconds, double rate) {
    return llroundl(seconds * rate * (1 + 1e-18L));
}

static bool turn_ticks_into_frames(Reader *reader, double rate) {
    Timeline *const timeline = &reader->score->timeline;
    timeline_sort(timeline);
    timeline_sort(&reader->tempos);
    const long double length = seconds_at(reader, &(Metronome){.tempo = DEFAULT_TEMPO}, reader->last_tick);
    if (length > MAX_HOURS * 3600)
        return refuse(reader, "lasts over %d hours, so it is probably damaged", MAX_HOURS);
    reader->score->frames = frame_at(length, rate);
    Metronome metronome = {.tempo = DEFAULT_TEMPO};
    for (size_t k = 0; k < timeline->count; k++) {
        TimedEvent *const event = &timeline->events[k];
        event->frame = frame_at(seconds_at(reader, &metronome, event->frame), rate);
        event->serial = k;
    }
    return true;
}

bool score_parse(Score *score, const unsigned char *bytes, size_t size, double rate) {
    *score = (Score){0};
    Reader reader = {.score = score, .start = bytes};
    Bytes file = {bytes, bytes + size};
    const bool is_read =
        read_header(&reader, &file) && read_tracks(&reader, &file) && turn_ticks_into_frames(&reader, rate);
    timeline_free(&reader.tempos);
    return is_read;
}

static bool parse_stream(Score *score, FILE *stream, const char *path, double rate) {
    unsigned char *const bytes = malloc(MAX_FILE_BYTES + 1);
    if (!bytes)
        return report_no_memory();
    const size_t size = fread(bytes, 1, MAX_FILE_BYTES + 1, stream);
    bool is_read = false;
    if (ferror(stream))
        report_error("cannot read %s: %s", path, strerror(errno));
    else if (size > MAX_FILE_BYTES)
        report_error("%s is over %d MB, too large for a MIDI file", path, MAX_FILE_BYTES >> 20);
    else
        is_read = score_parse(score, bytes, size, rate) || report_error("%s %s", path, score->fault);
    free(bytes);
    return is_read;
}

bool score_read(Score *score, const char *path, double rate) {
    *score = (Score){0};
    FILE *const stream = fopen(path, "rb");
    if (!stream)
        return report_error("cannot read %s: %s", path, strerror(errno));
    const bool is_read = parse_stream(score, stream, path, rate);
    fclose(stream);
    return is_read;
}

ChannelSet score_mute(Score *score, ChannelSet muted) {
    Timeline *const timeline = &score->timeline;
    ChannelSet sounding = 0;
    size_t kept = 0;
    for (size_t k = 0; k < timeline->count; k++) {
        const MidiMessage message = timeline->events[k].event.midi;
        const ChannelSet channel = midi_channel(message.bytes[0]);
        if (channel & muted)
            continue;
        if ((message.bytes[0] & 0xF0) == MIDI_NOTE_ON && message.bytes[2] > 0)
            sounding |= channel;
        timeline->events[kept] = timeline->events[k];
        timeline->events[kept].serial = kept;
        kept++;
    }
    timeline->count = kept;
    return sounding;
}
