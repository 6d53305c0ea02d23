// Carries events from one thread to one other without a lock. A zeroed queue is empty.
#ifndef BLOCKC_RUNTIME_EVENT_QUEUE_H
#define BLOCKC_RUNTIME_EVENT_QUEUE_H

#include "runtime/event.h"

#include <stdatomic.h>

enum { EVENT_QUEUE_CAPACITY = 1024 };

typedef struct EventQueue {
    atomic_size_t pushed, popped;
    Event events[EVENT_QUEUE_CAPACITY];
} EventQueue;

// For the thread that pushes: how many events fit now.
size_t event_queue_room(EventQueue *queue);
// False if the queue is full.
bool event_queue_push(EventQueue *queue, Event event);
// False if the queue is empty.
bool event_queue_pop(EventQueue *queue, Event *event);

#endif
