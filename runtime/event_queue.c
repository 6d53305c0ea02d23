// A ring of events. Each thread writes only its own counter, after it is done with the slot.
#include "runtime/event_queue.h"

size_t event_queue_room(EventQueue *queue) {
    const size_t pushed = atomic_load_explicit(&queue->pushed, memory_order_relaxed);
    return EVENT_QUEUE_CAPACITY - (pushed - atomic_load_explicit(&queue->popped, memory_order_acquire));
}

bool event_queue_push(EventQueue *queue, Event event) {
    if (event_queue_room(queue) == 0)
        return false;
    const size_t pushed = atomic_load_explicit(&queue->pushed, memory_order_relaxed);
    queue->events[pushed % EVENT_QUEUE_CAPACITY] = event;
    atomic_store_explicit(&queue->pushed, pushed + 1, memory_order_release);
    return true;
}

bool event_queue_pop(EventQueue *queue, Event *event) {
    const size_t popped = atomic_load_explicit(&queue->popped, memory_order_relaxed);
    if (popped == atomic_load_explicit(&queue->pushed, memory_order_acquire))
        return false;
    *event = queue->events[popped % EVENT_QUEUE_CAPACITY];
    atomic_store_explicit(&queue->popped, popped + 1, memory_order_release);
    return true;
}
