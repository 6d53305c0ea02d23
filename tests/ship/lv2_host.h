// A small LV2 host on lilv. It finds every port by what the plug-in's description says.
#ifndef BLOCKC_TESTS_LV2_HOST_H
#define BLOCKC_TESTS_LV2_HOST_H

#include "plugin.h"

#include <lilv/lilv.h>

enum { MOST_PORTS = 16 };

typedef struct Host {
    LilvWorld *world;
    const LilvPlugin *plugin;
    LilvInstance *instance;
    float controls[MOST_PORTS]; // by the port's index
} Host;

// Reads the description of the one plug-in in a bundle, given by its path within the test's folder.
void host_open(Host *host, const char *bundle);
// Returns whether the plug-in takes the rate.
bool host_instantiate(Host *host, double rate);
void host_close(Host *host);

const LilvPort *host_port(const Host *host, const char *symbol);
float *host_control(Host *host, const char *symbol);

// Activates the plug-in, and runs it in place for FRAMES frames. A change names the symbol of a port, and
// comes before the buffer that starts at its frame.
Sound host_run(Host *host, Setup setup);

#endif
