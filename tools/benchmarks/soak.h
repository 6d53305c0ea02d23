// Plays a patch at random for a long time.
#ifndef BLOCKC_BENCHMARKS_SOAK_H
#define BLOCKC_BENCHMARKS_SOAK_H

// Prints the peak of the first output, the frames that did not converge, and the per cent of a core while it
// is played and a minute after. Exits with a message if the output stops being finite.
void soak(int seconds, const char *path);

#endif
