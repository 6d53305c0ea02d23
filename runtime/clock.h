// Wall time and processor time.
#ifndef BLOCKC_RUNTIME_CLOCK_H
#define BLOCKC_RUNTIME_CLOCK_H

// Seconds since some moment in the past. It never runs backwards.
double clock_seconds(void);
// How long the calling thread has had a core.
double thread_seconds(void);

#endif
