// Events and timelines.
#include "runtime/event.h"

#include "runtime/report.h"

#include <stdlib.h>

Event set_event(int param, double value) {
    return (Event){.kind = EVENT_SET, .set = {.param = param, .value = value}};
}

int midi_message_size(unsigned status) {
    return (status & 0xF0) == MIDI_PROGRAM || (status & 0xF0) == MIDI_PRESSURE ? 2 : 3;
}

ChannelSet midi_channel(unsigned status) {
    return (ChannelSet)(1U << status % MIDI_CHANNELS);
}

Event midi_event(unsigned status, unsigned first, unsigned second) {
    return (Event){.kind = EVENT_MIDI,
                   .midi = {.bytes = {status, first, second}, .size = midi_message_size(status)}};
}

bool timeline_add(Timeline *timeline, int64_t frame, Event event) {
    if (timeline->count == timeline->capacity) {
        const size_t capacity = 2 * timeline->capacity + 16;
        TimedEvent *const grown = realloc(timeline->events, capacity * sizeof *grown);
        if (!grown)
            return report_no_memory();
        timeline->events = grown;
        timeline->capacity = capacity;
    }
    timeline->events[timeline->count] = (TimedEvent){frame, timeline->count, event};
    timeline->count++;
    return true;
}

static int compare_events(const void *first, const void *second) {
    const TimedEvent *const a = first;
    const TimedEvent *const b = second;
    if (a->frame != b->frame)
        return a->frame < b->frame ? -1 : 1;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

void timeline_sort(Timeline *timeline) {
    if (timeline->count)
        qsort(timeline->events, timeline->count, sizeof *timeline->events, compare_events);
}

void timeline_free(Timeline *timeline) {
    free(timeline->events);
    *timeline = (Timeline){0};
}
