// Where signals enter and leave a patch.
#include "blocks/families.h"

enum { LAST_CHANNEL = 1023 };

static size_t channel_argument(Call *call) {
    const Argument channel = argument(call, "channel");
    if (signal_of(channel.value))
        fail_argument(
            call, channel,
            "must be a number, not a signal\nSignals come and go by chains, as in (-> (.ad) (.da)).");
    return as_whole(call, channel, 0, LAST_CHANNEL);
}

static Value build_ad(Call *call) {
    return add_output(call, ir_input(call->ir, channel_argument(call)));
}

// The channels belong to the patch's own clock, wherever they are first named.
static Expr *output_wire(Ir *ir, size_t channel) {
    const Clock *const clock = ir->clock;
    ir->clock = ir->clocks.items[0];
    while (ir->outputs.count <= channel)
        LIST_PUSH(ir->context, ir->outputs, ir_wire(ir));
    ir->clock = clock;
    return ir->outputs.items[channel];
}

static Value build_da(Call *call) {
    Expr *const x = add_input(call);
    ir_connect(call->ir, x, output_wire(call->ir, channel_argument(call)));
    return add_output(call, x);
}

static Value build_probe(Call *call) {
    const Probe probe = {as_text(call, argument(call, "name")), add_input(call)};
    if (!*probe.name)
        fail_argument(call, argument(call, "name"), "must not be empty");
    LIST_PUSH(call->context, call->ir->probes, probe);
    return add_output(call, probe.value);
}

static const Primitive primitives[] = {
    {".ad", "&optional (channel 0)", "An audio input.", .build = build_ad},
    {".da", "&optional (channel 0)",
     "An audio output. All that feed one channel add. It passes its input on.", .build = build_da},
    {".probe", "name", "Passes its input on, and records it as a column of `render`'s CSV output.",
     .build = build_probe},
};

const Family channel_family = {"Inputs and outputs", primitives, COUNT_OF(primitives)};
