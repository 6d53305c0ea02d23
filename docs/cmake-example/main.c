// Strikes the patch, and prints the peak of each 10 ms as it dies away.
#include "tank.h"

#include <math.h>
#include <stdio.h>

enum { RATE = 48000, FRAMES = RATE / 100, BLOCKS = 3 };

int main(void) {
    static tank circuit;
    if (tank_init(&circuit, RATE) != 0)
        return 1;
    tank_set(&circuit, TANK_PARAM_STRIKE, 1);
    for (int block = 0; block < BLOCKS; block++) {
        tank_sample samples[FRAMES];
        tank_sample *const outputs[TANK_OUTPUTS] = {samples};
        tank_process(&circuit, NULL, outputs, FRAMES);
        float peak = 0;
        for (int n = 0; n < FRAMES; n++)
            peak = fmaxf(peak, fabsf(samples[n]));
        printf("%.2f V\n", (double)peak);
    }
    return 0;
}
