// Reads Standard MIDI Files of formats 0 and 1.
#ifndef BLOCKC_RUNTIME_MIDI_FILE_H
#define BLOCKC_RUNTIME_MIDI_FILE_H

#include "runtime/event.h"

typedef struct Score {
    Timeline timeline; // the channel messages of all tracks, in order
    int64_t frames;    // to the end of the longest track
    char fault[160];   // after a failure: what is wrong, to follow the file's name
} Score;

// Each message lands on the frame nearest to its time. Free the score's timeline whatever these return.
bool score_parse(Score *score, const unsigned char *bytes, size_t size, double rate);
// Also reports the fault.
bool score_read(Score *score, const char *path, double rate);
// Drops the messages of the muted channels, and returns the channels that still have notes.
ChannelSet score_mute(Score *score, ChannelSet muted);

#endif
