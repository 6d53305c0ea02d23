// Joins random elements by junctions or at nodes, and writes down Kirchhoff's laws for them.
#include "specimen.h"

enum { MOST_MEMBERS = 3, MOST_NODES = 6 };

static Terminal take_loose_port(Specimen *specimen) {
    return specimen->loose_ports.items[--specimen->loose_ports.count];
}

static Terminal flipped(Specimen *specimen, Terminal inner) {
    const Terminal port = new_port(specimen, bind_form(specimen, FORMAT("(.flip %s)", inner.name)));
    EQUATE(&specimen->equations, NULL, {port.v, .factor = 1}, {inner.v, .factor = 1});
    EQUATE(&specimen->equations, NULL, {port.i, .factor = 1}, {inner.i, .factor = 1});
    return port;
}

static Terminal junction(Specimen *specimen, const Terminal *members, size_t count, bool is_outermost) {
    const bool is_series = one_in(specimen, 2);
    Text names = {.context = test_context()};
    for (size_t k = 0; k < count; k++)
        text_printf(&names, " %s", members[k].name);
    const Terminal port = new_port(
        specimen, bind_form(specimen, FORMAT("(%s%s)", is_series ? ".ser" : ".par", text_string(&names))));
    Quantity input = {0};
    if (one_in(specimen, 5)) {
        input = random_drive(specimen, is_series ? 1 : 1 / specimen->impedance);
        bind_form(specimen, FORMAT("(-> %s %s)", input.text, port.name));
    }
    Sum *const total = EQUATE(&specimen->equations, input.at, {is_series ? port.v : port.i, .factor = -1});
    for (size_t k = 0; k < count; k++) {
        add_summand(total, (Summand){is_series ? members[k].v : members[k].i, .factor = 1});
        EQUATE(&specimen->equations, NULL, {is_series ? port.i : port.v, .factor = 1},
               {is_series ? members[k].i : members[k].v, .factor = -1});
    }
    if (is_outermost)
        EQUATE(&specimen->equations, NULL, {is_series ? port.v : port.i, .factor = 1});
    return port;
}

static Terminal random_tree(Specimen *specimen, size_t depth) {
    if (specimen->loose_ports.count && one_in(specimen, 4))
        return take_loose_port(specimen);
    if (!depth || one_in(specimen, 3))
        return random_element(specimen);
    if (one_in(specimen, 8))
        return flipped(specimen, random_tree(specimen, depth - 1));
    Terminal members[MOST_MEMBERS];
    const size_t count = one_in(specimen, 10) ? 1 : 2 + one_in(specimen, 3);
    for (size_t k = 0; k < count; k++)
        members[k] = random_tree(specimen, depth - 1);
    return junction(specimen, members, count, false);
}

void add_random_trees(Specimen *specimen) {
    Terminal members[MOST_MEMBERS] = {random_source(specimen, true)};
    for (size_t k = 1; k < MOST_MEMBERS; k++)
        members[k] = random_tree(specimen, 1 + k);
    junction(specimen, members, MOST_MEMBERS, true);
    while (specimen->loose_ports.count) {
        members[0] = take_loose_port(specimen);
        members[1] = random_tree(specimen, 1);
        junction(specimen, members, 2, true);
    }
}

// ---- Netlists. Node 0 is the ground.

typedef struct Netlist {
    Specimen *specimen;
    Sum *balances[MOST_NODES]; // of the flows that leave each node
} Netlist;

static void lay_branch(Netlist *netlist, Terminal port, const size_t *ends, double direction) {
    Sum *const loop = EQUATE(&netlist->specimen->equations, NULL, {port.v, .factor = -1});
    for (size_t k = 0; k < 2; k++)
        if (ends[k]) {
            const double sign = k ? -1 : 1;
            add_summand(loop, (Summand){netlist->specimen->nodes.items[ends[k]].v, .factor = sign});
            add_summand(netlist->balances[ends[k]], (Summand){port.i, .factor = sign * direction});
        }
}

static void wire(Netlist *netlist, Terminal port, size_t plus, size_t minus) {
    Specimen *const specimen = netlist->specimen;
    bind_form(specimen, FORMAT("(wire %s %s %s)", port.name, specimen->nodes.items[plus].name,
                               specimen->nodes.items[minus].name));
    lay_branch(netlist, port, (size_t[]){plus, minus}, 1);
}

// The flow into the port of `.pins` enters the netlist.
static void join_through_pins(Netlist *netlist, Terminal other, size_t plus, size_t minus) {
    Specimen *const specimen = netlist->specimen;
    const char *const form =
        FORMAT("(.pins %s %s)", specimen->nodes.items[plus].name, specimen->nodes.items[minus].name);
    const Terminal pins = new_port(specimen, bind_form(specimen, form));
    lay_branch(netlist, pins, (size_t[]){plus, minus}, -1);
    junction(specimen, (Terminal[]){pins, other}, 2, true);
}

static void wire_anywhere(Netlist *netlist, Terminal port) {
    Specimen *const specimen = netlist->specimen;
    const size_t count = specimen->nodes.count;
    const size_t plus = random_below(&specimen->random, count);
    const size_t minus = (plus + 1 + random_below(&specimen->random, count - 1)) % count;
    (one_in(specimen, 8) ? join_through_pins : wire)(netlist, port, plus, minus);
}

void add_random_netlist(Specimen *specimen) {
    Netlist netlist = {.specimen = specimen};
    const size_t count = 3 + random_below(&specimen->random, MOST_NODES - 2);
    LIST_PUSH(test_context(), specimen->nodes, (Terminal){.name = "gnd"});
    for (size_t k = 1; k < count; k++) {
        const Terminal node = {bind_form(specimen, "(node)"), .v = new_unknown(specimen)};
        LIST_PUSH(test_context(), specimen->nodes, node);
        netlist.balances[k] = add_sum(&specimen->equations, NULL, NULL, 0);
        const size_t older = random_below(&specimen->random, k);
        wire(&netlist, random_passive(specimen), k, older);
    }
    wire_anywhere(&netlist, random_source(specimen, true));
    for (size_t k = 0; k <= count; k++)
        wire_anywhere(&netlist, random_tree(specimen, one_in(specimen, 4)));
    while (specimen->loose_ports.count)
        wire_anywhere(&netlist, take_loose_port(specimen));
}
